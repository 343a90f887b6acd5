import { closeSync, openSync, readdirSync, readFileSync, readSync, statSync } from "node:fs";
import { compareText } from "../base/data.js";
import { TEMPORARY_PREFIX } from "./temporary.js";

/** The paths of the regular files below `root`, with `/` between their parts. Links are not followed. */
export function* walkFolder(root: string, onLink?: (path: string) => void, prefix = ""): Generator<string> {
  const entries = readdirSync(`${root}/${prefix}`, { withFileTypes: true }).sort((a, b) => compareText(a.name, b.name));
  for (const entry of entries) {
    const path = prefix + entry.name;
    if (entry.name === ".git" || path === "node_modules" || entry.name.startsWith(TEMPORARY_PREFIX)) continue;
    if (entry.isDirectory()) {
      yield* walkFolder(root, onLink, `${path}/`);
    } else if (entry.isFile()) {
      yield path;
    } else if (entry.isSymbolicLink()) {
      onLink?.(path);
    }
  }
}

const scratch = Buffer.allocUnsafe(256 << 10);

/** Like `readFileSync`, but with one system call less for a small file, which adds up in a large tree. */
export function readWhole(file: string): Buffer {
  const descriptor = openSync(file, "r");
  try {
    const length = readSync(descriptor, scratch, 0, scratch.length, 0);
    return length < scratch.length ? Buffer.from(scratch.subarray(0, length)) : readFileSync(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

export function isFolder(path: string): boolean {
  return statSync(path, { throwIfNoEntry: false })?.isDirectory() === true;
}
