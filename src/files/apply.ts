import fs from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { ByteWriter } from "../base/bytes.js";
import { compareText } from "../base/data.js";
import { MbtreeError } from "../base/errors.js";
import type { ProgressOptions } from "../base/progress.js";
import { mapInParallel } from "../base/threads.js";
import { Inspector } from "./inspector.js";
import { commit, isUnfinished, type Operation } from "./journal.js";
import { convertedByGit } from "./line-ends.js";
import { Lock, writersIn } from "./lock.js";
import { needsUndo, recover } from "./recover.js";
import { type Batch, type Destination, STAGE } from "./stage.js";
import { workingIn } from "./temporary.js";

/** A file that a folder should hold, or with `null` should not. */
export interface Step {
  path: string;
  content: Uint8Array | string | null;
  /** Where the file has been so far, if it moves. It keeps that one's mode. */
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

/** Says what a file is, if it is of a kind that the job must not replace. */
export type OtherKind = (path: string, bytes: Buffer) => string | undefined;

const BATCH_BYTES = 512 << 10;
const BATCH_FILES = 256;

/** Collects what plans would change in a folder. Files that differ wait aside. */
export class Writer {
  readonly operations = new Map<string, Operation>();
  private files = 0;

  constructor(
    private readonly destination: Destination,
    private readonly options: ApplyOptions,
  ) {}

  async stage(plan: Plan, otherKind?: OtherKind): Promise<FileChange[]> {
    const { root, isNew } = this.destination;
    const { dryRun, onProgress } = this.options;
    const changes: FileChange[] = [];
    const removals: string[] = [];
    const note = (operation: Operation): void => {
      changes.push({ path: operation.path, action: operation.action });
      // A new folder is moved as a whole.
      if (!isNew || this.operations.size === 0) this.operations.set(operation.path, operation);
    };
    let converted: Set<string> | undefined;
    for await (const { done, differing } of mapInParallel(this.batches(plan, removals), STAGE)) {
      for (const { isOnlyCrlf, ...operation } of differing) {
        if (isOnlyCrlf) {
          converted ??= convertedByGit(root);
        }
        if (!isOnlyCrlf || !converted?.has(operation.path)) {
          this.requireKind(operation, otherKind);
          note(operation);
        }
      }
      onProgress?.({ task: dryRun ? "Comparing" : "Writing", done, unit: "files" });
    }
    const inspector = new Inspector(root);
    for (const path of removals.filter((removal) => !this.operations.has(removal) && inspector.file(removal))) {
      note({ path, action: "remove", number: this.files++ });
    }
    return changes.sort((a, b) => compareText(a.path, b.path));
  }

  private requireKind({ path, action }: Operation, otherKind: OtherKind | undefined): void {
    const file = join(this.destination.root, path);
    const kind = action === "change" && otherKind?.(path, fs.readFileSync(file));
    if (kind) {
      throw new MbtreeError(`${file} is ${kind}, and would be replaced. Nothing was written: name another folder.`);
    }
  }

  private *batches(plan: Plan, removals: string[]): Generator<Batch> {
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
        removals.push(path);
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

async function underLock<T extends Outcome>(
  root: string,
  lock: Lock,
  isNew: boolean,
  options: ApplyOptions,
  job: (writer: Writer) => Promise<T>,
): Promise<T> {
  const warnings = lock.abandoned.flatMap((staging) => recover({ root, staging }));
  const staging = join(lock.folder, "staged");
  fs.mkdirSync(staging);
  // The file system's clock need not be ours.
  const since = fs.statSync(staging).ctimeMs;
  const writer = new Writer({ root, staging: isNew ? staging : lock.folder, isNew }, options);
  const result = await job(writer);
  const operations = [...writer.operations.values()];
  if (operations.length > 0 && isNew) {
    fs.renameSync(staging, root);
  } else if (operations.length > 0) {
    commit({ root, staging: lock.folder }, operations, { since, beat: lock.beat });
  }
  return { ...result, warnings: [...warnings, ...result.warnings] };
}

/**
 * Runs a job as a folder's only writer, from its first read on. What it stages takes effect when it has ended:
 * all of it or, after an error or a kill, none.
 */
export async function changeFolder<T extends Outcome>(
  root: string,
  options: ApplyOptions,
  job: (writer: Writer) => Promise<T>,
): Promise<T> {
  const existing = fs.statSync(root, { throwIfNoEntry: false });
  if (existing?.isDirectory() === false) throw new MbtreeError(`${root} is a file, but a folder is needed.`);
  if (options.dryRun) {
    const result = await job(new Writer({ root, staging: undefined, isNew: false }, options));
    return { ...result, warnings: [...halfChanged(root), ...result.warnings] };
  }
  const home = existing ? root : dirname(resolve(root));
  const lock = new Lock(home, existing ? "." : basename(resolve(root)));
  const locked = async (): Promise<T | undefined> => {
    await lock.acquire(root, options);
    const wasMadeMeanwhile = !existing && fs.existsSync(root);
    return wasMadeMeanwhile ? undefined : underLock(root, lock, !existing, options, job);
  };
  const result = await workingIn(home, root, locked, () => lock.release(isUnfinished(lock.folder)));
  return result ?? changeFolder(root, options, job);
}
