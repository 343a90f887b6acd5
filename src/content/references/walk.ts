import { type Data, isMap, type Path } from "../../base/data.js";
import type { Key } from "../../base/keys.js";
import type { ModelName } from "../model-name.js";

// The pieces from which every walk is put together. A walk visits the references in a value and returns the
// value with any that the visitor replaced; what did not change is the same object as before.

/** An entity id, a name, or the natural key of a database, table or field. */
export type Id = string | Key;

export type Role =
  /** The entity's own identity, or that of something inlined in it. */
  | "self"
  /** What the entity lives in. */
  | "container"
  /** What it is built on or shows. */
  | "use"
  /** The table that a transform writes. */
  | "output"
  /** Something that the entity only points at, such as the target of a click or of a foreign key. */
  | "link"
  /** Part of cached results, which the server refreshes. */
  | "cache"
  /** Left in the file but never looked up on import. */
  | "idle";

export interface Reference {
  model: ModelName;
  /** A number is a raw id of the source instance, which means nothing elsewhere. */
  id: Id | number;
  role: Role;
  /** Valid only during the visit: copy it to keep it. */
  path: Path;
  /** The type that a card must have. */
  cardType?: string;
}

export interface Cursor {
  /** The whole entity, as it was before the walk. */
  root: Data;
  path: (string | number)[];
  role: Role;
  /** Returns the id to put in the reference's place, or nothing to keep it. */
  visit: (reference: Reference) => Id | undefined;
}

export type Walk = (value: unknown, at: Cursor) => unknown;

export const skip: Walk = (value) => value;

export function step(walk: Walk, value: unknown, name: string | number, at: Cursor): unknown {
  if (value === null || value === undefined) return value;
  at.path.push(name);
  const result = walk(value, at);
  at.path.pop();
  return result;
}

export function walkItems(list: unknown[], at: Cursor, choose: (index: number) => Walk): unknown[] {
  let result = list;
  for (let index = 0; index < list.length; index++) {
    const item = step(choose(index), list[index], index, at);
    if (!Object.is(item, list[index])) result = result.with(index, item);
  }
  return result;
}

function walkEntries(map: Data, at: Cursor, choose: (key: string) => Walk | undefined): Data {
  let result = map;
  for (const key in map) {
    const walk = choose(key);
    if (!walk) continue;
    const old = map[key];
    const item = step(walk, old, key, at);
    if (!Object.is(item, old)) result = { ...result, [key]: item };
  }
  return result;
}

/** Every item of a list or value of a map. */
export function each(walk: Walk): Walk {
  const choose = (): Walk => walk;
  return (value, at) => {
    if (Array.isArray(value)) return walkItems(value, at, choose);
    return isMap(value) ? walkEntries(value, at, choose) : value;
  };
}

/** The named keys of a map, and the other keys with `rest`. */
export function keys(walks: Record<string, Walk>, rest?: Walk): Walk {
  const byKey = new Map(Object.entries(walks));
  const choose = (key: string): Walk | undefined => byKey.get(key) ?? rest;
  return (value, at) => (isMap(value) ? walkEntries(value, at, choose) : value);
}

export function tuple(...walks: Walk[]): Walk {
  return (value, at) => (Array.isArray(value) ? walkItems(value, at, (index) => walks[index] ?? skip) : value);
}

/** A map whose references depend on what else it says. */
export function depending(choose: (map: Data) => Walk | undefined): Walk {
  return (value, at) => (isMap(value) ? (choose(value) ?? skip)(value, at) : value);
}

export function all(...walks: Walk[]): Walk {
  return (value, at) => walks.reduce((result, walk) => walk(result, at), value);
}

export function as(role: Role, walk: Walk): Walk {
  return (value, at) => walk(value, { ...at, role });
}

/** The keys of a map, not its values. */
export function eachKey(walk: Walk): Walk {
  return (value, at) => {
    if (!isMap(value)) return value;
    const entries = Object.entries(value).map(([key, item]) => [step(walk, key, key, at) as string, item] as const);
    const original = Object.keys(value);
    return entries.some(([key], index) => key !== original[index]) ? Object.fromEntries(entries) : value;
  };
}

/** A list written as JSON inside a string. */
export function inJson(walk: Walk): Walk {
  return (value, at) => {
    if (typeof value !== "string" || !value.startsWith('["')) return value;
    let parsed: unknown;
    try {
      parsed = JSON.parse(value);
    } catch {
      return value;
    }
    const result = walk(parsed, at);
    return result === parsed ? value : JSON.stringify(result);
  };
}

/** The middle of the three groups of `pattern`, in a string. */
export function inText(pattern: RegExp, walk: Walk): Walk {
  return (value, at) => {
    const [, start, id, end] = (typeof value === "string" && pattern.exec(value)) || [];
    if (id === undefined) return value;
    const result = walk(/^\d{1,15}$/.test(id) ? Number(id) : id, at);
    return typeof result === "string" ? start + result + end : value;
  };
}
