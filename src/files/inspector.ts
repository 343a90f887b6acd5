import fs, { type Stats } from "node:fs";
import { join, posix } from "node:path";
import { MbtreeError } from "../base/errors.js";

const MAX_NAME_BYTES = 255;

export function checkPath(path: string): void {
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
    const stats = fs.lstatSync(`${this.root}/${path}`, { throwIfNoEntry: false });
    if (!stats || (kind === "file" ? stats.isFile() : stats.isDirectory())) return stats;
    const found = stats.isSymbolicLink() ? "a symbolic link, which is never written through" : `not a ${kind}`;
    throw new MbtreeError(`${join(this.root, path)} is ${found}. Move it away and run again.`);
  }
}
