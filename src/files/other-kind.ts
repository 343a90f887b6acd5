import { closeSync, openSync, readSync, statSync } from "node:fs";
import { gunzipSync, constants as zlib } from "node:zlib";
import { MbtreeError } from "../base/errors.js";
import { isTar } from "./input.js";

// Guards against overwriting a file of another kind, as when the user swaps two arguments.

const HEAD_BYTES = 4096;

export function isArchiveName(name: string): boolean {
  return /\.(?:tgz|tar\.gz|tar)$/i.test(name);
}

function headOf(file: string): Buffer {
  const head = Buffer.alloc(HEAD_BYTES);
  const descriptor = openSync(file, "r");
  readSync(descriptor, head);
  closeSync(descriptor);
  try {
    return gunzipSync(head, { finishFlush: zlib.Z_SYNC_FLUSH });
  } catch {
    return head;
  }
}

/** Refuses to replace an existing file, unless it is empty or `isOfKind` accepts its first bytes. */
export function requireKind(file: string, kind: string, isOfKind: (head: Buffer) => boolean): void {
  const stats = statSync(file, { throwIfNoEntry: false });
  if (stats && !(stats.isFile() && (stats.size === 0 || isOfKind(headOf(file))))) {
    throw new MbtreeError(`${file} is not ${kind}, and would be replaced. Name another file.`);
  }
}

export function requireArchiveTarget(file: string): void {
  requireKind(file, "an archive", (head) => isArchiveName(file) || isTar(head));
  if (/\.(?:ya?ml|json)$/i.test(file)) {
    throw new MbtreeError(`${file} cannot be the name of an archive. Use a name that ends in .tgz.`);
  }
}
