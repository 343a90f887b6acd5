import type { Key } from "../base/keys.js";

/** Globs on names: `*`, `?`, `[abc]`, `[!abc]` and `{a,b}`. A name passes if it matches any glob of its level. */
export interface Filters {
  database?: string[];
  schema?: string[];
  table?: string[];
}

function toPattern(glob: string): string {
  return glob.replace(/\[(!?)([\w-]+)\]|\{([^{}]*,[^{}]*)\}|[\\^$.*+?()[\]{}|]/g, (token, not, set, choices) => {
    if (choices !== undefined) return `(?:${choices.split(",").map(toPattern).join("|")})`;
    if (set !== undefined) return `[${not ? "^" : ""}${set.replace(/(.)-(.)/g, inOrder)}]`;
    if (token === "*") return ".*";
    return token === "?" ? "." : `\\${token}`;
  });
}

function inOrder(range: string, from: string, to: string): string {
  return from <= to ? range : `${to}-${from}`;
}

function matcher(globs: string[] = []): (name: string) => boolean {
  const pattern = new RegExp(`^(?:${globs.map(toPattern).join("|")})$`, "su");
  return (name) => globs.length === 0 || globs.includes(name) || pattern.test(name);
}

/** The key of a database passes only if there is no filter on schemas or tables. */
export function keyFilter({ database, schema, table }: Filters): (key: Key) => boolean {
  const isPartial = Boolean(schema?.length || table?.length);
  if (!isPartial && !database?.length) return () => true;
  const levels = [database, schema, table].map(matcher);
  return (key) => (key.length > 1 || !isPartial) && levels.every((passes, level) => passes(key[level] ?? ""));
}
