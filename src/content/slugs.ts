import { cutToBytes, foldName } from "../base/text.js";

// How Metabase turns names into parts of paths.

export function escapeSlashes(name: string): string {
  return name.replaceAll("\\", "__BACKSLASH__").replaceAll("/", "__SLASH__");
}

export function cutSlug(slug: string): string {
  return cutToBytes(slug, 200)
    .slice(0, 100)
    .replace(/[\ud800-\udbff]$/, "");
}

/** A file or folder name from Metabase 60 on. */
export function fileSlug(name: string): string {
  return cutSlug(escapeSlashes(name.toLowerCase()).replace(/[^\p{L}\p{N}_.]/gu, "_"));
}

/** The `label` in `serdes/meta`, which up to Metabase 59 is also in file names. */
export function labelSlug(name: string): string {
  return name
    .toLowerCase()
    .normalize("NFD")
    .replace(/[\u0300-\u036f]/g, "")
    .replace(/[^a-z0-9_\x80-\uffff]/g, "_");
}

/** Hands out file paths that are not yet in use in a tree. */
export class TakenPaths {
  private readonly taken: Set<string>;

  constructor(paths: Iterable<string>) {
    this.taken = new Set(Array.from(paths, foldName));
  }

  /** The path itself if it is free, else with `_2`, `_3` and so on, as Metabase does. */
  claim(path: string): string {
    let free = path;
    for (let number = 2; this.taken.has(foldName(free)); number++) free = path.replace(/(?=\.yaml$)/, `_${number}`);
    this.taken.add(foldName(free));
    return free;
  }
}
