import type { ProgressOptions } from "../base/progress.js";
import { isFolder } from "./folder.js";
import { type Input, isTar, openInput } from "./input.js";
import { folderSource, isSource, type Source } from "./source.js";

export interface OpenOptions extends ProgressOptions {
  /** An open source with mostly the same files, which a git revision then need not load. */
  similar?: Source;
}

/** Opens a folder, an archive or `git:<ref>[:<path>]`. Any other file comes back as a stream. */
export async function openSource(name: string, options: OpenOptions = {}): Promise<Source | Input> {
  const isGit = name.startsWith("git:");
  if (!isGit && name !== "-" && isFolder(name)) return folderSource(name);
  const opened = isGit
    ? await (await import("./git.js")).openGit(name, options.similar)
    : await openInput(name, options);
  if (isSource(opened)) return opened;
  return isTar(opened.head) ? (await import("./read-archive.js")).readArchive(opened) : opened;
}
