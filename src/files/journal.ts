import { createHash } from "node:crypto";
import fs from "node:fs";
import { dirname, join, posix } from "node:path";
import { MbtreeError } from "../base/errors.js";
import { foldName } from "../base/text.js";
import { Inspector } from "./inspector.js";
import { naming, removeEmptyFolders } from "./temporary.js";

// The one place where files of an existing tree change. What is to be done is written down first, and every file
// that goes is kept until the note is removed, so whoever finds the note can put the tree back.

export const JOURNAL = "journal.json";

export interface Operation {
  path: string;
  action: "add" | "change" | "remove";
  /** Names the new file and the kept old one in the writer's folder. */
  number: number;
  /** Of the new content. */
  digest?: string;
}

interface Journal {
  /** Those that have to be made, parents first. */
  folders: string[];
  operations: Operation[];
}

export interface Workplace {
  root: string;
  /** The writer's own folder. */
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

function missingFolders(root: string, operations: Operation[]): string[] {
  const seen = new Set(["."]);
  for (const { path } of operations.filter(({ action }) => action === "add")) {
    for (let folder = posix.dirname(path); !seen.has(folder); folder = posix.dirname(folder)) {
      seen.add(folder);
    }
  }
  return [...seen].filter((folder) => !fs.existsSync(join(root, folder))).sort();
}

/** Removals come last, so that nothing is ever absent. Where case is ignored, one may have to clear a path first. */
function inOrder(operations: Operation[]): Operation[] {
  const writes = operations.filter(({ action }) => action !== "remove");
  const removals = operations.filter(({ action }) => action === "remove");
  const written = new Set(removals.length > 0 ? writes.map(({ path }) => foldName(path)) : []);
  const isInTheWay = ({ path }: Operation): boolean => written.has(foldName(path));
  return [...removals.filter(isInTheWay), ...writes, ...removals.filter((removal) => !isInTheWay(removal))];
}

function requireUntouched(file: string, { action }: Operation, since: number): void {
  const stats = fs.lstatSync(file, { throwIfNoEntry: false });
  // Keeping one name of a file with several touches them all, but not their content.
  const isTouched = stats && stats.ctimeMs > since && (stats.nlink === 1 || stats.mtimeMs > since);
  if (isTouched || (stats && action === "add")) {
    throw new MbtreeError(`${file} changed while mbtree was running, so nothing was written. Run the command again.`);
  }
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
    fs.renameSync(fresh, file);
  });
}

/** Safe to repeat. A file that someone edited during the run is theirs, and stays. */
function revert(workplace: Workplace, operation: Operation): void {
  const { file, fresh, kept } = placesOf(workplace, operation);
  naming(file, () => {
    const isWritten = operation.action !== "remove" && !fs.existsSync(fresh) && fs.existsSync(file);
    const isOurs = isWritten && digestOf(fs.readFileSync(file)) === operation.digest;
    if (fs.existsSync(kept) && (isOurs || !fs.existsSync(file))) {
      fs.mkdirSync(dirname(file), { recursive: true });
      fs.renameSync(kept, file);
    } else if (isOurs && operation.action === "add") {
      fs.renameSync(file, fresh);
    }
  });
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
  /** Called often, because nothing in a commit waits. */
  beat(): void;
}

/** Carries out all the operations or, after an error, none. */
export function commit(workplace: Workplace, given: Operation[], { since, beat }: Watch): void {
  const { root, staging } = workplace;
  const operations = inOrder(given);
  const folders = missingFolders(root, operations);
  const journal = join(staging, JOURNAL);
  fs.writeFileSync(`${journal}.part`, JSON.stringify({ folders, operations } satisfies Journal));
  fs.renameSync(`${journal}.part`, journal);
  try {
    for (const folder of folders) {
      fs.mkdirSync(join(root, folder), { recursive: true });
    }
    for (const operation of operations) {
      perform(workplace, operation, since);
      beat();
    }
    for (const { path } of operations.filter(({ action }) => action === "remove")) {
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
