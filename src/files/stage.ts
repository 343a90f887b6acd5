import fs from "node:fs";
import { posix } from "node:path";
import type { Task } from "../base/threads.js";
import { checkPath, Inspector } from "./inspector.js";
import { digestOf, type Operation } from "./journal.js";
import { isCrlfForm } from "./line-ends.js";
import { naming } from "./temporary.js";

const MAX_REMEMBERED_FOLDERS = 10_000;

export interface Destination {
  root: string;
  /** Where files that differ wait, named by number. Absent on a dry run. */
  staging: string | undefined;
  /** Whether the root is yet to be made. Then `staging` becomes it, and files go straight to their place in that. */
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

/** Never makes the root itself, which is gone for good once Ctrl-C has removed it. */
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

function addFile(root: string, path: string, content: Uint8Array): void {
  checkPath(path);
  if (made.root !== root || made.folders.size > MAX_REMEMBERED_FOLDERS) made = { root, folders: new Set() };
  makeFolder(root, posix.dirname(path));
  fs.writeFileSync(`${root}/${path}`, content);
}

export function stageBatch({ root, staging, isNew, firstNumber, files, bytes }: Batch): StagedBatch {
  const inspector = new Inspector(root);
  const stage = ({ path, from, end }: Batch["files"][number], index: number): Difference | undefined => {
    const content = bytes.subarray(files[index - 1]?.end ?? 0, end);
    const number = firstNumber + index;
    if (staging && isNew) {
      addFile(staging, path, content);
      return { path, action: "add", number };
    }
    const old = inspector.file(path);
    const oldBytes = old && old.size >= content.length ? fs.readFileSync(`${root}/${path}`) : undefined;
    if (oldBytes?.equals(content)) return undefined;
    if (staging) {
      const mode = (from === undefined ? old : inspector.file(from))?.mode;
      fs.writeFileSync(`${staging}/${number}`, content);
      if (mode !== undefined) fs.chmodSync(`${staging}/${number}`, mode);
    }
    const isOnlyCrlf = oldBytes && isCrlfForm(oldBytes, content);
    return { path, action: old ? "change" : "add", number, digest: staging && digestOf(content), isOnlyCrlf };
  };
  const differing = files.flatMap((file, index) => naming(`${root}/${file.path}`, () => stage(file, index)) ?? []);
  return { done: firstNumber + files.length, differing };
}

export const STAGE: Task<Batch, StagedBatch> = { module: import.meta.url, run: stageBatch };
