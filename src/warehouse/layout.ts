import { type Data, isMap } from "../base/data.js";
import { fieldNames, isFieldKey, isKey, type Key } from "../base/keys.js";
import { isStemOf } from "./names.js";

export type FileRole = "database" | "table" | "values";

/** What a path in a metadata tree stands for. `stems` are its folder and file names, in the order of a natural key. */
export interface TreePath {
  role: FileRole;
  stems: (string | null)[];
}

const TABLE_OR_VALUES = /^([^/]+)\/(?:schemas\/([^/]+)\/)?tables\/([^/]+)(?:\/([^/]+))?\.yaml$/;
const DATABASE = /^([^/]+)\/\1\.yaml$/;

export function readTreePath(path: string): TreePath | undefined {
  if (path.includes("/._")) return undefined;
  const [, database, schema = null, table, field] = TABLE_OR_VALUES.exec(path) ?? DATABASE.exec(path) ?? [];
  if (database === undefined) return undefined;
  if (table === undefined) return { role: "database", stems: [database] };
  if (field === undefined) return { role: "table", stems: [database, schema, table] };
  return { role: "values", stems: [database, schema, table, field] };
}

export function tablesFolder(database: string, schema: string | null): string {
  return schema === null ? `${database}/tables` : `${database}/schemas/${schema}/tables`;
}

/** The key of what a document describes, or undefined if it is not a document of that role. */
export function keyOfDocument(role: FileRole, document: unknown): Key | undefined {
  if (!isMap(document) || "serdes/meta" in document) return undefined;
  const { name, db_id, schema, fields, field_id, values }: Data = document;
  if (role === "database") return typeof name === "string" && "engine" in document ? [name] : undefined;
  const key = role === "table" ? [db_id, schema || null, name] : field_id;
  const hasList = role === "table" ? Array.isArray(fields) : Array.isArray(values);
  return hasList && isKey(key) && (role === "table" || isFieldKey(key)) ? key : undefined;
}

export function pathFitsKey({ stems }: TreePath, key: Key): boolean {
  return stems.every((stem, index) => {
    const name = index === 3 ? fieldNames(key) : key[index];
    return stem === null || (index === 1 && !name) ? stem === null && !name : isStemOf(stem, name ?? "");
  });
}
