import { createHash } from "node:crypto";
import fs from "node:fs";
import { dirname, join, posix } from "node:path";
import { MbtreeError } from "../base/errors.js";
import { foldName } from "../base/text.js";
import { Inspector } from "./inspector.js";
import { naming, removeEmptyFolders } from "./temporary.js";

// The one place where files of an existing tree change. The operations are first written to a journal, and every
// replaced or removed file is kept until the journal is deleted, so a later run can put the tree back.

export const JOURNAL = "journal.json";
/** The subfolder of the staging folder where new files wait, under the paths that they will have. */
export const STAGED = "staged";

const JOURNAL_PIECE = 1000;

export interface Operation {
  path: string;
  action: "add" | "change" | "remove";
  /** Names a changed file's new content and the kept old file in the writer's folder. */
  number: number;
  /** The hash of the new content. */
  digest?: string;
}

interface Journal {
  /** The folders to create, parents first. */
  folders: string[];
  operations: Operation[];
}

export interface Operations {
  /** Read more than once, and never held in memory all together. */
  writes: Iterable<Operation>;
  removals: Operation[];
}

export interface Workplace {
  root: string;
  /** The writer's staging folder. */
  staging: string;
}

export function digestOf(content: Uint8Array): string {
  return createHash("sha1").update(content).digest("base64");
}

export function placesOf(
  { root, staging }: Workplace,
  { path, number }: Operation,
): Record<"file" | "fresh" | "kept", string> {
  const fresh = join(staging, `${Number(number)}`);
  return { file: join(root, path), fresh, kept: `${fresh}.old` };
}

/** Whether the new content is still in the writer's folder, or has been taken back there. */
export function isWaiting(workplace: Workplace, operation: Operation): boolean {
  const isStaged = operation.action === "add" && fs.existsSync(join(workplace.staging, STAGED, operation.path));
  return isStaged || fs.existsSync(placesOf(workplace, operation).fresh);
}

/** Parents come first. */
function missingFolders(root: string, writes: Iterable<Operation>): Set<string> {
  const existing = new Set(["."]);
  const missing = new Set<string>();
  const visit = (folder: string): void => {
    if (existing.has(folder) || missing.has(folder)) return;
    visit(posix.dirname(folder));
    (fs.existsSync(`${root}/${folder}`) ? existing : missing).add(folder);
  };
  for (const { path, action } of writes) if (action === "add") visit(posix.dirname(path));
  return missing;
}

/**
 * Removals come last, so that a moved file is never absent. The exception is a path that differs from a written one
 * only in case, since the two may be one file.
 */
function* inOrder({ writes, removals }: Operations): Generator<Operation> {
  const unwritten = new Set(removals.map(({ path }) => foldName(path)));
  if (removals.length > 0) for (const { path } of writes) unwritten.delete(foldName(path));
  yield* removals.filter(({ path }) => !unwritten.has(foldName(path)));
  yield* writes;
  yield* removals.filter(({ path }) => unwritten.has(foldName(path)));
}

function changedMeanwhile(path: string): MbtreeError {
  return new MbtreeError(`${path} changed while mbtree was running, so nothing was written. Run the command again.`);
}

function requireUntouched(file: string, { action }: Operation, since: number): void {
  const stats = fs.lstatSync(file, { throwIfNoEntry: false });
  // Backing up a file that has several hard links changes the ctime of them all, so their mtime decides.
  const isTouched = stats && stats.ctimeMs > since && (stats.nlink === 1 || stats.mtimeMs > since);
  if (isTouched || (stats && action === "add")) throw changedMeanwhile(file);
}

function keep(file: string, kept: string): void {
  try {
    fs.linkSync(file, kept);
  } catch {
    // Not every file system has links.
    fs.copyFileSync(file, `${kept}.part`);
    fs.renameSync(`${kept}.part`, kept);
  }
}

function perform(workplace: Workplace, operation: Operation, since: number): void {
  const { file, fresh, kept } = placesOf(workplace, operation);
  naming(file, () => {
    requireUntouched(file, operation, since);
    if (operation.action === "remove") {
      fs.renameSync(file, kept);
      return;
    }
    if (operation.action === "change" && fs.existsSync(file)) {
      keep(file, kept);
    }
    fs.renameSync(operation.action === "add" ? join(workplace.staging, STAGED, operation.path) : fresh, file);
  });
}

/** Moves a new folder with all its files. The system refuses if someone has put something there meanwhile. */
function addFolder({ root, staging }: Workplace, folder: string): void {
  const staged = `${staging}/${STAGED}/${folder}`;
  const target = `${root}/${folder}`;
  try {
    naming(target, () => fs.renameSync(staged, target));
  } catch (error) {
    if (!fs.existsSync(target)) throw error;
    // Where case is ignored, the folder has already moved if another's name differs only in case.
    if (fs.existsSync(staged)) throw changedMeanwhile(target);
  }
}

/** Safe to repeat. A file that someone edited during the run is theirs, and stays. */
function revert(workplace: Workplace, operation: Operation): void {
  const { file, fresh, kept } = placesOf(workplace, operation);
  naming(file, () => {
    const isWritten = operation.action !== "remove" && !isWaiting(workplace, operation) && fs.existsSync(file);
    const isOurs = isWritten && digestOf(fs.readFileSync(file)) === operation.digest;
    if (fs.existsSync(kept) && (isOurs || !fs.existsSync(file))) {
      fs.mkdirSync(dirname(file), { recursive: true });
      fs.renameSync(kept, file);
    } else if (isOurs && operation.action === "add") {
      fs.renameSync(file, fresh);
    }
  });
}

/** Writes a `Journal` in pieces, because its whole text can be larger than all else that a run holds. */
function writeJournal(file: string, folders: Iterable<string>, operations: Iterable<Operation>): void {
  const append = (before: string, items: Iterable<unknown>, after: string): void => {
    let piece = [before];
    let comma = "";
    for (const item of items) {
      piece.push(comma + JSON.stringify(item));
      comma = ",";
      if (piece.length < JOURNAL_PIECE) continue;
      fs.appendFileSync(`${file}.part`, piece.join(""));
      piece = [];
    }
    fs.appendFileSync(`${file}.part`, piece.join("") + after);
  };
  append('{"folders":[', folders, "],");
  append('"operations":[', operations, "]}");
  fs.renameSync(`${file}.part`, file);
}

export function readJournal({ root, staging }: Workplace): Journal {
  const journal: Journal = JSON.parse(fs.readFileSync(join(staging, JOURNAL), "utf8"));
  // A journal can arrive with a checkout, so its paths get the same care as a plan's.
  const inspector = new Inspector(root);
  for (const path of [
    ...journal.folders.map((folder) => `${folder}/x`),
    ...journal.operations.map(({ path }) => path),
  ]) {
    inspector.file(path);
  }
  return journal;
}

export function isUnfinished(staging: string): boolean {
  return fs.existsSync(join(staging, JOURNAL));
}

/** Puts the tree back as it was before an unfinished change. */
export function undo(workplace: Workplace): void {
  const { folders, operations } = readJournal(workplace);
  for (const operation of operations.toReversed()) {
    revert(workplace, operation);
  }
  for (const folder of folders.toReversed().map((path) => join(workplace.root, path))) {
    removeEmptyFolders(folder, dirname(folder));
  }
  fs.unlinkSync(join(workplace.staging, JOURNAL));
}

export interface Watch {
  /** A file that changed after this time of the file system is someone else's work. */
  since: number;
  /** Keeps the write lock alive. A commit is synchronous, so the lock's timer cannot fire during it. */
  heartbeat(): void;
}

/** Carries out all the operations or, after an error, none. */
export function commit(workplace: Workplace, operations: Operations, { since, heartbeat }: Watch): void {
  const { root, staging } = workplace;
  const folders = missingFolders(root, operations.writes);
  const isInNewFolder = (path: string): boolean => folders.has(posix.dirname(path));
  const journal = join(staging, JOURNAL);
  writeJournal(journal, folders, inOrder(operations));
  try {
    for (const folder of folders) {
      if (!isInNewFolder(folder)) addFolder(workplace, folder);
      heartbeat();
    }
    for (const operation of inOrder(operations)) {
      if (operation.action !== "add" || !isInNewFolder(operation.path)) perform(workplace, operation, since);
      heartbeat();
    }
    for (const { path } of operations.removals) {
      removeEmptyFolders(dirname(join(root, path)), root);
    }
    fs.unlinkSync(journal);
  } catch (error) {
    try {
      undo(workplace);
    } catch (cause) {
      const advice = "Nothing is lost: the next command that writes to it puts it back.";
      throw new MbtreeError(`${root} is half changed, and the change cannot be undone now. ${advice}`, { cause });
    }
    throw error;
  }
}
