import { isDeepStrictEqual } from "node:util";
import { asMap, asText, type Data, isMap } from "../base/data.js";
import type { Key } from "../base/keys.js";
import { keysOf } from "../content/identity.js";
import type { Outline, Summary } from "../content/outline.js";

// A transform's test names tables without their database, and columns without their table.

function renameColumns(sample: Data, table: Key, map: (key: Key) => Key): Data {
  const rename = (name: unknown): string => `${map([...table, `${name}`]).at(-1)}`;
  const renameRow = (row: unknown): unknown =>
    isMap(row) ? Object.fromEntries(Object.entries(row).map(([name, value]) => [rename(name), value])) : row;
  const renameColumn = (column: unknown): unknown =>
    isMap(column) && "name" in column ? { ...column, name: rename(column.name) } : column;
  return {
    ...sample,
    ...(Array.isArray(sample.columns) && { columns: sample.columns.map(renameColumn) }),
    ...(Array.isArray(sample.rows) && { rows: sample.rows.map(renameRow) }),
  };
}

/** Returns the remapped test, or the same object if nothing changes. */
export function remapTest(outline: Outline, test: Summary, data: Data, map: (key: Key) => Key): Data {
  const outputs = outline.containers(test).flatMap(({ links }) => links.filter(({ role }) => role === "output"));
  const [written] = keysOf(outputs.map(({ target }) => target));
  if (!written) return data;
  const remapInput = (input: unknown): unknown => {
    const table = asMap(asMap(input).table);
    if (typeof table.name !== "string") return input;
    const key = [written[0] as string, asText(table.schema) ?? null, table.name];
    const [, schema, name] = map(key);
    return {
      ...renameColumns(asMap(input), key, map),
      table: { ...table, name, ...(schema !== key[1] && { schema }) },
    };
  };
  const result = {
    ...data,
    ...(Array.isArray(data.inputs) && { inputs: data.inputs.map(remapInput) }),
    ...(Array.isArray(data.expectations) && {
      expectations: data.expectations.map((item) => (isMap(item) ? renameColumns(item, written, map) : item)),
    }),
  };
  return isDeepStrictEqual(result, data) ? data : result;
}
