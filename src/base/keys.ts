import type { Key } from "./data.js";

// The three kinds of natural key, and the way from one to another.

export type DatabaseKey = readonly [database: string];

/** The schema is null on an engine that has none. */
export type TableKey = readonly [database: string, schema: string | null, table: string];

/** A nested field has the names of its parents before its own. */
export type FieldKey = readonly [...TableKey, name: string, ...nested: string[]];

export function isTableKey(key: Key): key is TableKey {
  return key.length === 3;
}

export function isFieldKey(key: Key): key is FieldKey {
  return key.length > 3;
}

export function databaseOf(key: Key): DatabaseKey {
  return [key[0] ?? ""];
}

/** The table of a field. A table's key gives itself. */
export function tableOf(key: Key): TableKey {
  return key.slice(0, 3) as Key as TableKey;
}

/** The names of a field within its table, from the outermost parent down. */
export function fieldNames(key: Key): string[] {
  return key.slice(3) as string[];
}
