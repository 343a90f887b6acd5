import { join } from "node:path";
import { setImmediate } from "node:timers/promises";
import type { ProgressOptions } from "../base/progress.js";
import { readWhole, walkFolder } from "./folder.js";
import type { Input } from "./input.js";
import type { PackedFiles } from "./packed.js";

/** Files from a folder, an archive or git. No job needs to know which. */
export interface Source {
  /** As the user gave it. */
  name: string;
  /** Where the paths start on disk, if they are on disk. */
  folder?: string;
  /** Sorted, with `/` between their parts. */
  paths: string[];
  /** Symbolic links and git submodules, which are never followed. */
  links: string[];
  read(path: string): Buffer;
}

/** Pass the folder's paths as `known` if they have been listed already. */
export function folderSource(folder: string, known?: string[]): Source {
  const links: string[] = [];
  const paths = known ?? [...walkFolder(folder, (link) => links.push(link))].sort();
  return { name: folder, folder, paths, links, read: (path) => readWhole(`${folder}/${path}`) };
}

export function packedSource(name: string, files: PackedFiles, links: string[] = []): Source {
  return { name, paths: files.paths, links, read: (path) => files.read(path) };
}

/** The part of a source below `prefix`, which is empty or ends in `/`. */
export function below(source: Source, prefix: string): Source {
  if (prefix === "") return source;
  const inside = (paths: string[]): string[] =>
    paths.filter((path) => path.startsWith(prefix)).map((path) => path.slice(prefix.length));
  return {
    name: source.name,
    folder: source.folder && join(source.folder, prefix.slice(0, -1)),
    paths: inside(source.paths),
    links: inside(source.links),
    read: (path) => source.read(prefix + path),
  };
}

export function hasSameFiles(first: Source, second: Source): boolean {
  const isSame = (path: string, index: number): boolean =>
    path === second.paths[index] && first.read(path).equals(second.read(path));
  return first === second || (first.paths.length === second.paths.length && first.paths.every(isSame));
}

/** How to name one of a source's files in a message. */
export function locate({ name, folder }: Source, path: string): string {
  return folder === undefined ? `${path} in ${name}` : join(folder, path);
}

export function isSource(opened: Source | Input): opened is Source {
  return "paths" in opened;
}

const FILES_BETWEEN_PAUSES = 500;

/** Visits many items, and pauses now and then to report progress and to let signals such as Ctrl-C be handled. */
export async function forEachFile<T>(
  items: readonly T[],
  task: string,
  { onProgress }: ProgressOptions,
  visit: (item: T) => void,
): Promise<void> {
  for (const [done, item] of items.entries()) {
    if (done % FILES_BETWEEN_PAUSES === FILES_BETWEEN_PAUSES - 1) {
      onProgress?.({ task, done, total: items.length, unit: "files" });
      await setImmediate();
    }
    visit(item);
  }
}
