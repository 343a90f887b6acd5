import {
  accessSync,
  chmodSync,
  constants,
  lstatSync,
  mkdirSync,
  readFileSync,
  type Stats,
  writeFileSync,
} from "node:fs";
import { join, posix } from "node:path";
import { MbtreeError } from "../base/errors.js";
import type { Task } from "../base/threads.js";

const MAX_NAME_BYTES = 255;
const MAX_REMEMBERED_FOLDERS = 10_000;

/** Files to compare with a folder, their contents end to end in `bytes`. */
export interface Batch {
  root: string;
  /** Where files that differ wait, named by number. Absent on a dry run. */
  staging: string | undefined;
  /** Whether the root is itself a new folder that is being built aside, where files go straight to their place. */
  isAside: boolean;
  firstNumber: number;
  paths: string[];
  ends: number[];
  bytes: Uint8Array;
}

export interface StagedBatch {
  firstNumber: number;
  paths: string[];
  actions: ("add" | "change" | undefined)[];
}

function checkPath(path: string): void {
  if (/(?:^|\/)(?:\.\.?|\.git|)(?:\/|$)/i.test(path)) throw new MbtreeError(`Refusing to write to the path ${path}`);
  if (path.length > MAX_NAME_BYTES / 3 && path.split("/").some((name) => Buffer.byteLength(name) > MAX_NAME_BYTES)) {
    throw new MbtreeError(`Cannot write ${path}: a name in it is longer than ${MAX_NAME_BYTES} bytes.`);
  }
}

/** Looks at paths below a root without ever passing through a link. */
export class Inspector {
  private readonly folders = new Map<string, boolean>();

  constructor(private readonly root: string) {}

  file(path: string): Stats | undefined {
    checkPath(path);
    return this.hasFolder(posix.dirname(path)) ? this.expect(path, "file") : undefined;
  }

  private hasFolder(path: string): boolean {
    let exists = path === "." || this.folders.get(path);
    if (exists === undefined) {
      exists = this.hasFolder(posix.dirname(path)) && this.expect(path, "folder") !== undefined;
      this.folders.set(path, exists);
    }
    return exists;
  }

  private expect(path: string, kind: "file" | "folder"): Stats | undefined {
    const location = join(this.root, path);
    const stats = lstatSync(location, { throwIfNoEntry: false });
    if (!stats || (kind === "file" ? stats.isFile() : stats.isDirectory())) return stats;
    const found = stats.isSymbolicLink() ? "a symbolic link, which is never written through" : `not a ${kind}`;
    throw new MbtreeError(`${location} is ${found}. Move it away and run again.`);
  }
}

let made = { root: "", folders: new Set<string>() };

/** Never makes the root itself, which is gone for good once Ctrl-C has removed it. */
function makeFolder(root: string, folder: string): void {
  if (folder === "." || made.folders.has(folder)) return;
  makeFolder(root, posix.dirname(folder));
  try {
    mkdirSync(`${root}/${folder}`);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "EEXIST") throw error;
  }
  made.folders.add(folder);
}

function addFile(root: string, path: string, content: Uint8Array): "add" {
  checkPath(path);
  if (made.root !== root || made.folders.size > MAX_REMEMBERED_FOLDERS) made = { root, folders: new Set() };
  makeFolder(root, posix.dirname(path));
  writeFileSync(`${root}/${path}`, content);
  return "add";
}

export function stageBatch({ root, staging, isAside, firstNumber, paths, ends, bytes }: Batch): StagedBatch {
  const inspector = new Inspector(root);
  const actions = paths.map((path, index) => {
    const content = bytes.subarray(ends[index - 1] ?? 0, ends[index]);
    if (isAside) return addFile(root, path, content);
    const old = inspector.file(path);
    if (old?.size === content.length && readFileSync(`${root}/${path}`).equals(content)) return undefined;
    if (staging) {
      const staged = `${staging}/${firstNumber + index}`;
      writeFileSync(staged, content);
      if (old) {
        chmodSync(staged, old.mode);
        accessSync(join(root, path, ".."), constants.W_OK);
      }
    }
    return old ? "change" : "add";
  });
  return { firstNumber, paths, actions };
}

export const STAGE: Task<Batch, StagedBatch> = { module: import.meta.url, run: stageBatch };
