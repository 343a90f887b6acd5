import { foldName } from "./text.js";

// Natural keys identify a database, a table or a field by names instead of by a numeric id.

/** A natural key: `[database, schema or null, table, ...field names]`, or the start of one. */
export type Key = readonly (string | null)[];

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

/** The name of a field as a column: `address.city` for a nested one. */
export function fieldName(key: Key): string {
  return fieldNames(key).join(".");
}

/** Whether a value from a file is the key of a table or a field. */
export function isKey(value: unknown): value is TableKey | FieldKey {
  return (
    Array.isArray(value) &&
    value.length >= 3 &&
    value.every((part, index) => typeof part === "string" || (index === 1 && part === null))
  );
}

/** A key as text, for use in maps. An empty schema and no schema are the same thing. */
export function keyText(key: Key): string {
  return JSON.stringify(key[1] === "" ? key.with(1, null) : key);
}

/** The `keyText` of the table that a field is in. */
export function tableText(key: Key): string {
  return keyText(tableOf(key));
}

/** Like `tableText`, but ignoring case and Unicode form, which an engine may change. */
export function foldedTable(key: Key): string {
  return foldName(tableText(key));
}

/** A key as people write it: `Shop.public.orders`, with quotes around a part that holds a dot. */
export function dotted(key: Key): string {
  return key
    .filter((part, index): part is string => part !== null && (index !== 1 || part !== ""))
    .map((part) => (/[."=]/.test(part) ? `"${part.replaceAll('"', '""')}"` : part))
    .join(".");
}
