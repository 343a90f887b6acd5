import { mkdirSync, renameSync, rmSync, statSync } from "node:fs";
import { dirname, join, posix, resolve } from "node:path";
import { ByteWriter } from "../base/bytes.js";
import { compareText } from "../base/data.js";
import { MbtreeError } from "../base/errors.js";
import type { ProgressOptions } from "../base/progress.js";
import { mapInParallel } from "../base/threads.js";
import { type Batch, Inspector, STAGE } from "./stage.js";
import { removeEmptyFolders, withTemporaryFolder } from "./temporary.js";

/** A file that a folder should hold, or with `null` should not. */
export interface Step {
  path: string;
  content: Uint8Array | string | null;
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

const BATCH_BYTES = 512 << 10;
const BATCH_FILES = 256;

type Destination = Pick<Batch, "root" | "staging" | "isAside">;

function* batches(destination: Destination, plan: Plan, removals: string[]): Generator<Batch> {
  const writer = new ByteWriter();
  let batch = { firstNumber: 0, paths: [] as string[], ends: [] as number[] };
  for (const { path, content } of plan) {
    if (content === null) {
      removals.push(path);
      continue;
    }
    if (typeof content === "string") writer.text(content);
    else writer.copy(content);
    batch.paths.push(path);
    batch.ends.push(writer.length);
    if (writer.length >= BATCH_BYTES || batch.paths.length >= BATCH_FILES) {
      yield { ...destination, ...batch, bytes: writer.take() };
      batch = { firstNumber: batch.firstNumber + batch.paths.length, paths: [], ends: [] };
    }
  }
  yield { ...destination, ...batch, bytes: writer.take() };
}

/** Nothing here waits, so a signal is handled before the first change or after the last. */
function commit(root: string, staging: string, writes: FileChange[], numbers: number[], removals: string[]): void {
  const folders = new Set(writes.map(({ path }) => posix.dirname(path)));
  for (const folder of folders) mkdirSync(join(root, folder), { recursive: true });
  // Removals go first: where case is ignored, a removed path may also be a written one.
  for (const path of removals) rmSync(join(root, path), { force: true });
  for (const [index, { path }] of writes.entries()) renameSync(`${staging}/${numbers[index]}`, `${root}/${path}`);
  for (const path of removals) removeEmptyFolders(dirname(join(root, path)), root);
}

async function carryOut(
  destination: Destination,
  plan: Plan,
  { dryRun, onProgress }: ApplyOptions,
): Promise<FileChange[]> {
  const { root, staging } = destination;
  const changes: FileChange[] = [];
  const numbers: number[] = [];
  const planned: string[] = [];
  for await (const { firstNumber, paths, actions } of mapInParallel(batches(destination, plan, planned), STAGE)) {
    actions.forEach((action, index) => {
      if (!action) return;
      changes.push({ path: paths[index] as string, action });
      if (staging) numbers.push(firstNumber + index);
    });
    onProgress?.({ task: dryRun ? "Comparing" : "Writing", done: firstNumber + paths.length, unit: "files" });
  }
  const inspector = new Inspector(root);
  const removals = planned.filter((path) => inspector.file(path));
  if (staging) commit(root, staging, changes, numbers, removals);
  for (const path of removals) changes.push({ path, action: "remove" });
  return changes.sort((a, b) => compareText(a.path, b.path));
}

/**
 * Brings a folder in line with a plan and returns what that changed. Files that differ are first written aside,
 * and moved into place only when the whole plan has been read, so a failure leaves the folder as it was.
 */
export async function applyPlan(root: string, plan: Plan, options: ApplyOptions = {}): Promise<FileChange[]> {
  const existing = statSync(root, { throwIfNoEntry: false });
  if (existing?.isDirectory() === false) throw new MbtreeError(`${root} is a file, but a folder is needed.`);
  if (options.dryRun) return carryOut({ root, staging: undefined, isAside: false }, plan, options);
  if (existing)
    return withTemporaryFolder(root, (staging) => carryOut({ root, staging, isAside: false }, plan, options));
  // A new folder takes one rename instead of one for each file.
  return withTemporaryFolder(dirname(resolve(root)), async (temporary) => {
    const aside = join(temporary, "tree");
    mkdirSync(aside);
    const changes = await carryOut({ root: aside, staging: undefined, isAside: true }, plan, options);
    if (changes.length > 0) renameSync(aside, root);
    return changes;
  });
}
