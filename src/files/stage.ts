import fs from "node:fs";
import { posix } from "node:path";
import type { Task } from "../base/threads.js";
import { readWhole } from "./folder.js";
import { checkPath, Inspector } from "./inspector.js";
import { digestOf, type Operation, STAGED } from "./journal.js";
import { isCrlfForm } from "./line-ends.js";
import { naming } from "./temporary.js";

const MAX_REMEMBERED_FOLDERS = 10_000;

export interface Destination {
  root: string;
  /** The folder where files that differ wait. Absent on a dry run. */
  staging: string | undefined;
  /** Whether the root does not exist yet, so that there is nothing to compare the files with. */
  isNew: boolean;
}

/** Files to compare with a folder, their contents end to end in `bytes`. */
export interface Batch extends Destination {
  firstNumber: number;
  files: { path: string; from: string | undefined; end: number }[];
  bytes: Uint8Array;
}

type Difference = Operation & { isOnlyCrlf?: boolean };

export interface StagedBatch {
  done: number;
  differing: Difference[];
}

let made = { root: "", folders: new Set<string>() };

/** Never creates `root` itself, so that a worker thread cannot bring it back after Ctrl-C has removed it. */
function makeFolder(root: string, folder: string): void {
  if (folder === "." || made.folders.has(folder)) return;
  makeFolder(root, posix.dirname(folder));
  try {
    fs.mkdirSync(`${root}/${folder}`);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "EEXIST") throw error;
  }
  made.folders.add(folder);
}

/** A new file waits under its own path, so that a new folder can be moved as a whole. */
function placeForNew(staging: string, path: string): string {
  const root = `${staging}/${STAGED}`;
  if (made.root !== root || made.folders.size > MAX_REMEMBERED_FOLDERS) made = { root, folders: new Set() };
  makeFolder(root, posix.dirname(path));
  return `${root}/${path}`;
}

export function stageBatch({ root, staging, isNew, firstNumber, files, bytes }: Batch): StagedBatch {
  const inspector = new Inspector(root);
  const stage = ({ path, from, end }: Batch["files"][number], index: number): Difference | undefined => {
    const content = bytes.subarray(files[index - 1]?.end ?? 0, end);
    const number = firstNumber + index;
    if (staging && isNew) {
      checkPath(path);
      fs.writeFileSync(placeForNew(staging, path), content);
      return { path, action: "add", number };
    }
    const old = inspector.file(path);
    const oldBytes = old && old.size >= content.length ? readWhole(`${root}/${path}`) : undefined;
    if (oldBytes?.equals(content)) return undefined;
    if (staging) {
      const mode = (from === undefined ? old : inspector.file(from))?.mode;
      const fresh = old ? `${staging}/${number}` : placeForNew(staging, path);
      fs.writeFileSync(fresh, content);
      if (mode !== undefined) fs.chmodSync(fresh, mode);
    }
    const isOnlyCrlf = (oldBytes && isCrlfForm(oldBytes, content)) || undefined;
    return { path, action: old ? "change" : "add", number, digest: staging && digestOf(content), isOnlyCrlf };
  };
  const differing = files.flatMap((file, index) => naming(`${root}/${file.path}`, () => stage(file, index)) ?? []);
  return { done: firstNumber + files.length, differing };
}

export const STAGE: Task<Batch, StagedBatch> = { module: import.meta.url, run: stageBatch };
