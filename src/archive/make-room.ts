import { statSync } from "node:fs";
import { foldName } from "../base/text.js";
import { TakenPaths } from "../content/slugs.js";
import type { Plan } from "../files/apply.js";
import type { Source } from "../files/source.js";

/** Where case is ignored, two paths may be one file. */
function isSameFile(folder: string, first: string, second: string): boolean {
  const [a, b] = [first, second].map((path) => statSync(`${folder}/${path}`, { throwIfNoEntry: false }));
  return a !== undefined && a.ino === b?.ino;
}

/**
 * The steps for a folder's old files when `incoming` ones are written. Those that are `gone` are removed.
 * Any other that is in the way and is not `replaceable` survives under another name.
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
