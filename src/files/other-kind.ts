import { closeSync, openSync, readSync, statSync } from "node:fs";
import { gunzipSync, constants as zlib } from "node:zlib";
import { MbtreeError } from "../base/errors.js";
import { isTar } from "./input.js";

// A slip in the order of two arguments must not cost a file.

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

/** Refuses a file that holds something, unless its name or its start shows it to be of the kind to be written. */
export function requireKind(file: string, kind: string, isOfKind: (head: Buffer) => boolean): void {
  const stats = statSync(file, { throwIfNoEntry: false });
  if (stats && !(stats.isFile() && (stats.size === 0 || isOfKind(headOf(file))))) {
    throw new MbtreeError(`${file} is not ${kind}, and would be replaced. Name another file.`);
  }
}

export function requireArchiveTarget(file: string): void {
  requireKind(file, "an archive", (head) => isArchiveName(file) || isTar(head));
  if (/\.(?:ya?ml|json)$/i.test(file)) {
    throw new MbtreeError(`${file} is no name for an archive. End it in .tgz.`);
  }
}
