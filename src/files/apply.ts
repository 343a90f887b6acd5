import fs from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { ByteWriter } from "../base/bytes.js";
import { compareText, lazy } from "../base/data.js";
import { MbtreeError } from "../base/errors.js";
import type { ProgressOptions } from "../base/progress.js";
import { mapInParallel } from "../base/threads.js";
import { Inspector } from "./inspector.js";
import { commit, isUnfinished, type Operation, STAGED } from "./journal.js";
import { convertedByGit } from "./line-ends.js";
import { WriteLock, writersIn } from "./lock.js";
import { OperationList } from "./operation-list.js";
import { needsUndo, recover } from "./recover.js";
import { type Batch, type Destination, STAGE } from "./stage.js";
import { workingIn } from "./temporary.js";

/** A file to write, or to remove if `content` is null. */
export interface Step {
  path: string;
  content: Uint8Array | string | null;
  /** The old path, if the file moves. The file keeps its permissions. */
  from?: string;
}

/** A plan is consumed step by step, so a generator can describe more than fits in memory. */
export type Plan = Iterable<Step>;

export interface FileChange {
  path: string;
  action: "add" | "change" | "remove";
}

export interface ApplyOptions extends ProgressOptions {
  /** Report the changes without making them. */
  dryRun?: boolean;
}

/** Describes an existing file, such as "not a JSON Schema", if the job must not replace it. Otherwise undefined. */
export type OtherKind = (path: string, bytes: Buffer) => string | undefined;

const BATCH_BYTES = 512 << 10;
const BATCH_FILES = 256;

/** Collects what plans would change in a folder. Files that differ wait in a staging folder until the job ends. */
export class Writer {
  readonly writes = new OperationList();
  readonly removals = new Map<string, Operation>();
  /** How many of the writes, and which removals, `takeChanges` has yet to report. */
  private unreported = { writes: 0, removals: [] as string[] };
  private files = 0;

  constructor(
    private readonly destination: Destination,
    private readonly options: ApplyOptions,
  ) {}

  async stage(plan: Plan, otherKind?: OtherKind): Promise<FileChange[]> {
    await this.include(plan, otherKind);
    return this.takeChanges();
  }

  /**
   * The first half of `stage`, for a large job that wants to free its memory before the changes are listed.
   * Returns the number of files that the plan adds.
   */
  async include(plan: Plan, otherKind?: OtherKind): Promise<number> {
    const { root } = this.destination;
    const { dryRun, onProgress } = this.options;
    const removals = new Set<string>();
    const converted = lazy(() => convertedByGit(root));
    let added = 0;
    for await (const { done, differing } of mapInParallel(this.batches(plan, removals), STAGE)) {
      const writes = differing.filter(({ path, isOnlyCrlf }) => !isOnlyCrlf || !converted().has(path));
      for (const write of writes) {
        this.requireKind(write, otherKind);
        this.removals.delete(write.path);
        if (write.action === "add") added++;
      }
      this.writes.add(writes);
      this.unreported.writes += writes.length;
      onProgress?.({ task: dryRun ? "Comparing" : "Writing", done, unit: "files" });
    }
    if (removals.size > 0) this.includeRemovals(removals);
    return added;
  }

  /** The changes that have been included since the last call. */
  takeChanges(): FileChange[] {
    const changes = this.unreported.removals.map((path): FileChange => ({ path, action: "remove" }));
    let toSkip = this.writes.length - this.unreported.writes;
    for (const { path, action } of this.writes) if (toSkip-- <= 0) changes.push({ path, action });
    this.unreported = { writes: 0, removals: [] };
    return changes.sort((a, b) => compareText(a.path, b.path));
  }

  /** A file that any plan writes is not removed. */
  private includeRemovals(paths: Set<string>): void {
    for (const { path } of this.writes) paths.delete(path);
    const inspector = new Inspector(this.destination.root);
    for (const path of paths) {
      if (this.removals.has(path) || !inspector.file(path)) continue;
      this.removals.set(path, { path, action: "remove", number: this.files++ });
      this.unreported.removals.push(path);
    }
  }

  private requireKind({ path, action }: Operation, otherKind: OtherKind | undefined): void {
    if (action !== "change") return;
    const file = join(this.destination.root, path);
    const kind = otherKind?.(path, fs.readFileSync(file));
    if (kind) {
      throw new MbtreeError(`${file} is ${kind}, and would be replaced. Nothing was written: name another folder.`);
    }
  }

  private *batches(plan: Plan, removals: Set<string>): Generator<Batch> {
    const writer = new ByteWriter();
    let files: Batch["files"] = [];
    const take = (): Batch => {
      const batch = { ...this.destination, firstNumber: this.files, files, bytes: writer.take() };
      this.files += files.length;
      files = [];
      return batch;
    };
    for (const { path, content, from } of plan) {
      if (content === null) {
        removals.add(path);
        continue;
      }
      if (typeof content === "string") {
        writer.text(content);
      } else {
        writer.copy(content);
      }
      files.push({ path, from, end: writer.length });
      if (writer.length >= BATCH_BYTES || files.length >= BATCH_FILES) yield take();
    }
    yield take();
  }
}

/** A warning, if a killed run has left its change half made. */
export function halfChanged(root: string | undefined): string[] {
  const isHalfChanged =
    root !== undefined && fs.existsSync(root) && writersIn(root).some((staging) => needsUndo({ root, staging }));
  const advice = "The next command that writes to it, such as mbtree fmt, puts it back or says what to do.";
  return isHalfChanged ? [`${root} is half changed, by a run that has not finished. ${advice}`] : [];
}

interface Outcome {
  warnings: string[];
}

async function withWriter<T>(
  destination: Destination,
  options: ApplyOptions,
  job: (writer: Writer) => Promise<T>,
): Promise<T> {
  const writer = new Writer(destination, options);
  try {
    return await job(writer);
  } finally {
    writer.writes.close();
  }
}

async function underWriteLock<T extends Outcome>(
  root: string,
  lock: WriteLock,
  isNew: boolean,
  options: ApplyOptions,
  job: (writer: Writer) => Promise<T>,
): Promise<T> {
  const warnings = lock.abandoned.flatMap((staging) => recover({ root, staging }));
  const staged = join(lock.folder, STAGED);
  fs.mkdirSync(staged);
  // The start time comes from the file system, whose clock may differ from this machine's.
  const since = fs.statSync(staged).ctimeMs;
  return withWriter({ root, staging: lock.folder, isNew }, options, async (writer) => {
    const result = await job(writer);
    const { writes, removals } = writer;
    const hasChanges = writes.length + removals.size > 0;
    if (hasChanges && isNew) {
      fs.renameSync(staged, root);
    } else if (hasChanges) {
      commit(
        { root, staging: lock.folder },
        { writes, removals: [...removals.values()] },
        { since, heartbeat: lock.heartbeat },
      );
    }
    return { ...result, warnings: [...warnings, ...result.warnings] };
  });
}

/**
 * Runs a job under the folder's write lock, which is taken before the job reads anything. What the job stages takes
 * effect when it ends: all of it or, after an error or a kill, none.
 */
export async function changeFolder<T extends Outcome>(
  root: string,
  options: ApplyOptions,
  job: (writer: Writer) => Promise<T>,
): Promise<T> {
  const existing = fs.statSync(root, { throwIfNoEntry: false });
  if (existing?.isDirectory() === false) throw new MbtreeError(`${root} is a file, but a folder is needed.`);
  if (options.dryRun) {
    const result = await withWriter({ root, staging: undefined, isNew: false }, options, job);
    return { ...result, warnings: [...halfChanged(root), ...result.warnings] };
  }
  const home = existing ? root : dirname(resolve(root));
  const lock = new WriteLock(home, existing ? "." : basename(resolve(root)));
  const locked = async (): Promise<T | undefined> => {
    await lock.acquire(root, options);
    const wasMadeMeanwhile = !existing && fs.existsSync(root);
    return wasMadeMeanwhile ? undefined : underWriteLock(root, lock, !existing, options, job);
  };
  const result = await workingIn(home, root, locked, () => lock.release(isUnfinished(lock.folder)));
  return result ?? changeFolder(root, options, job);
}
