import { statSync } from "node:fs";
import { foldName } from "../base/text.js";
import { TakenPaths } from "../content/slugs.js";
import type { Plan } from "../files/apply.js";
import type { Source } from "../files/source.js";

/** On a file system that ignores case, two paths may be one file. */
function isSameFile(folder: string, first: string, second: string): boolean {
  const [a, b] = [first, second].map((path) => statSync(`${folder}/${path}`, { throwIfNoEntry: false }));
  return a !== undefined && a.ino === b?.ino;
}

/**
 * Plans what happens to a folder's existing files when the `incoming` paths are written. The paths in `gone` are
 * removed. Any other file that would be overwritten is renamed, unless it is `replaceable` or empty.
 */
export function* makeRoom(
  existing: Source,
  incoming: string[],
  gone: string[],
  replaceable: Set<string>,
  warnings: string[],
): Plan {
  const written = new Map(incoming.map((path) => [foldName(path), path]));
  const exact = new Set(incoming);
  const leaving = new Set(gone);
  let taken: TakenPaths | undefined;
  for (const path of existing.paths) {
    const rival = written.get(foldName(path));
    const isOverwritten = exact.has(path) || (rival !== undefined && isSameFile(existing.name, path, rival));
    if (leaving.has(path)) {
      if (!isOverwritten) yield { path, content: null };
    } else if (isOverwritten && !replaceable.has(path) && existing.read(path).length > 0) {
      taken ??= new TakenPaths([...existing.paths, ...incoming]);
      const aside = taken.claim(path);
      warnings.push(`${path} held something else, which is now in ${aside}.`);
      yield { path: aside, from: path, content: existing.read(path) };
    }
  }
}
