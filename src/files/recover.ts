import fs from "node:fs";
import { basename, join, resolve } from "node:path";
import { MbtreeError } from "../base/errors.js";
import { askGit } from "./ask-git.js";
import { walkFolder } from "./folder.js";
import {
  digestOf,
  isUnfinished,
  isWaiting,
  JOURNAL,
  type Operation,
  placesOf,
  readJournal,
  undo,
  type Workplace,
} from "./journal.js";
import { hideFromGit, removeFolder } from "./temporary.js";

// A killed run's journal can be found weeks later, after resets, merges and edits. Undoing it then would take back
// other work, so it is undone only while the tree is as that run left it.

function digestAt(file: string): string | undefined {
  return fs.existsSync(file) ? digestOf(fs.readFileSync(file)) : undefined;
}

/** Whether the run got as far as this operation, and the file has not been put back since. */
function isInEffect(workplace: Workplace, operation: Operation): boolean {
  const { file, kept } = placesOf(workplace, operation);
  if (isWaiting(workplace, operation)) return false;
  if (operation.action === "add") return fs.existsSync(file);
  return fs.existsSync(kept) && digestAt(file) !== digestAt(kept);
}

/** Whether a writer's folder has a journal, and the tree still differs from what it was before that run. */
export function needsUndo(workplace: Workplace): boolean {
  try {
    return readJournal(workplace).operations.some((operation) => isInEffect(workplace, operation));
  } catch {
    // There is no journal, or a damaged one.
    return isUnfinished(workplace.staging);
  }
}

/** A file that was written or deleted after the kill. */
function findEdited(workplace: Workplace, operations: Operation[], killedAt: number): string | undefined {
  const written = new Set<string>();
  for (const operation of operations) {
    const { path, action, digest } = operation;
    const { file, kept } = placesOf(workplace, operation);
    if (action !== "remove" && isInEffect(workplace, operation)) {
      if (digestAt(file) !== digest) return path;
      written.add(path);
    } else if (action !== "add" && !fs.existsSync(file) && !fs.existsSync(kept)) {
      return path;
    }
  }
  for (const path of walkFolder(workplace.root)) {
    if (written.has(path) || !/\.ya?ml$/.test(path)) continue;
    const { mtimeMs, ctimeMs } = fs.statSync(join(workplace.root, path));
    // Both times must be later: an unpacked file can have an mtime in the future, and chmod changes only the ctime.
    if (mtimeMs > killedAt && ctimeMs > killedAt) return path;
  }
  return undefined;
}

/** A file whose change has been committed since the kill, which leaves no trace on the file itself. */
function findCommitted({ root, staging }: Workplace, changed: Operation[], killedAt: number): string | undefined {
  const differing = askGit(root, "diff", "HEAD", "--name-only", "--no-renames", "--relative", "-z", "--");
  if (differing === undefined) return undefined;
  const reflog = resolve(root, `${askGit(root, "rev-parse", "--git-path", "logs/HEAD")}`);
  const hasHeadMoved = !fs.existsSync(reflog) || fs.statSync(reflog).mtimeMs > killedAt;
  // Earlier releases let git add the journal, so it may have come with a clone.
  if (!hasHeadMoved && !askGit(root, "ls-tree", "HEAD", basename(staging))) return undefined;
  const uncommitted = new Set(`${differing}${askGit(root, "ls-files", "--others", "-z")}`.split("\0"));
  return changed.find(({ path }) => !uncommitted.has(path))?.path;
}

function reasonNotToUndo(workplace: Workplace): string | undefined {
  let operations: Operation[];
  try {
    operations = readJournal(workplace).operations;
  } catch {
    return "its journal is damaged or no longer fits the tree";
  }
  const killedAt = fs.statSync(join(workplace.staging, JOURNAL)).mtimeMs;
  const edited = findEdited(workplace, operations, killedAt);
  if (edited) return `${edited} has changed since`;
  const changed = operations.filter((operation) => isInEffect(workplace, operation));
  const committed = findCommitted(workplace, changed, killedAt);
  return committed && `its change to ${committed} has been committed since`;
}

/** Undoes what a dead writer left half done, and removes its folder. Returns warnings, or throws if undoing is unsafe. */
export function recover(workplace: Workplace): string[] {
  const { root, staging } = workplace;
  const cutOff = `An earlier run was cut off while changing ${root}`;
  const isNeeded = needsUndo(workplace);
  const reason = isNeeded && reasonNotToUndo(workplace);
  if (reason) {
    hideFromGit(staging);
    throw new MbtreeError(
      `${cutOff}. It cannot be undone safely, because ${reason}, so nothing was written. ` +
        "Check that the tree is as you want it (git status, git diff, mbtree validate). " +
        `Then delete the folder ${staging} and run the command again. ` +
        `That folder keeps each replaced file as <number>.old, and its ${JOURNAL} gives the path of each number.`,
    );
  }
  const wasUnfinished = isUnfinished(staging);
  if (isNeeded) undo(workplace);
  removeFolder(staging);
  return wasUnfinished ? [`${cutOff}. Its change ${isNeeded ? "was" : "was already"} undone.`] : [];
}
