import { asList, type Data, isMap, sortKeys, Verbatim } from "../../base/data.js";
import { isKey, type Key, keyText } from "../../base/keys.js";
import { yamlEntry } from "../../yaml/write.js";
import type { RowId, RowRecord } from "./records.js";

// Checks a row of any section, and turns it into a record. Numeric ids and natural keys both become a `RowId` here.

export type Section = "databases" | "tables" | "fields" | "field_values";

/** `none` keeps only the links between rows. */
export type YamlStyle = "as-given" | "sorted" | "none";

export class BadRow extends Error {}

export const KEY_ORDER = [
  ...["name", "engine", "schema", "description", "base_type", "database_type"],
  ...["effective_type", "semantic_type", "coercion_strategy", "nfc_path"],
];

function optionalId(value: unknown, key: string): RowId | undefined {
  if (typeof value === "number") return (value | 0) === value ? value | 0 : String(value);
  if (value === undefined || value === null) return undefined;
  if (value instanceof Verbatim) return value.text;
  if (typeof value === "string") return JSON.stringify(value);
  if (isKey(value)) return keyText(value);
  throw new BadRow(`has a "${key}" that is neither a number nor a natural key.`);
}

function requiredId(value: unknown, key: string): RowId {
  const id = optionalId(value, key);
  if (id === undefined) throw new BadRow(`has no "${key}".`);
  return id;
}

function nameOf({ name }: Data): string {
  if (typeof name === "string") return name;
  throw new BadRow(name === undefined ? 'has no "name".' : 'has a "name" that is not text.');
}

/** The row's keys as YAML, without the links, which are written once they have been resolved. */
function yamlOf(row: Data, style: YamlStyle, isLink: (key: string) => boolean, lead = "", indent = ""): string {
  if (style === "none") return "";
  const ordered = style === "sorted" ? (sortKeys(row, KEY_ORDER) as Data) : row;
  let yaml = "";
  for (const key in ordered) {
    if (!isLink(key)) yaml += (yaml === "" ? lead : indent) + yamlEntry(key, ordered[key], indent);
  }
  return yaml;
}

function databaseRecord(row: Data, style: YamlStyle): RowRecord {
  const name = nameOf(row);
  return { id: requiredId(row.id ?? name, "id"), name, yaml: yamlOf(row, style, (key) => key === "id") };
}

function isTableLink(key: string): boolean {
  return key === "id" || key === "db_id" || key === "fields";
}

function tableRecord(row: Data, style: YamlStyle): RowRecord {
  const name = nameOf(row);
  const schema = row.schema ?? undefined;
  if (schema !== undefined && typeof schema !== "string") throw new BadRow('has a "schema" that is not text.');
  const owner = requiredId(row.db_id, "db_id");
  const naturalKey = typeof row.db_id === "string" ? [row.db_id, schema ?? null, name] : undefined;
  const id = requiredId(row.id ?? naturalKey, "id");
  return { id, owner, name, extra: schema, yaml: yamlOf(row, style, isTableLink) };
}

function isFieldLink(key: string): boolean {
  return key === "id" || key === "table_id" || key === "parent_id" || key === "fk_target_field_id";
}

/** Natural-key servers name an unfolded JSON field either by its name or by the parts of its path. */
function naturalFieldIds(row: Data, table: Key, name: string): RowId[] {
  const byName = [...(isKey(row.parent_id) ? row.parent_id : table), name];
  const byPath = [...table, ...asList(row.nfc_path)];
  const isUnfolded = !row.parent_id && byPath.length > table.length + 1 && isKey(byPath);
  const ids = [row.id ?? byName, byName, ...(isUnfolded ? [byPath] : [])].map((id) => requiredId(id, "id"));
  return [...new Set(ids)];
}

function fieldRecord(row: Data, style: YamlStyle): RowRecord {
  const name = nameOf(row);
  const owner = requiredId(row.table_id, "table_id");
  const natural = Array.isArray(row.table_id) ? naturalFieldIds(row, row.table_id, name) : undefined;
  return {
    id: natural ? natural[0] : requiredId(row.id, "id"),
    owner,
    parent: optionalId(row.parent_id, "parent_id"),
    target: optionalId(row.fk_target_field_id, "fk_target_field_id"),
    name,
    extra: natural?.[1] as string | undefined,
    yaml: yamlOf(row, style, isFieldLink, "  - ", "    "),
  };
}

function isValuesKey(key: string): boolean {
  return key === "field_id" || key === "values" || key === "human_readable_values" || key === "has_more_values";
}

function valuesRecord(row: Data, style: YamlStyle): RowRecord {
  const id = requiredId(row.field_id, "field_id");
  const values = row.values;
  const labels = row.human_readable_values ?? [];
  const more = row.has_more_values ?? false;
  if (!Array.isArray(values) && values !== null) throw new BadRow('has no list of "values".');
  if (!Array.isArray(labels)) throw new BadRow('has "human_readable_values" that are not a list.');
  if (typeof more !== "boolean") throw new BadRow('has a "has_more_values" that is neither true nor false.');
  if (!values?.length) return { id, yaml: "" };
  const items = values.some((_, index) => labels[index] != null)
    ? values.map((value, index) => (labels[index] == null ? { value } : { value, label: labels[index] }))
    : values;
  const ordered = style === "sorted" ? items.map((item) => sortKeys(item, ["value", "label"])) : items;
  return {
    id,
    yaml: `has_more_values: ${more}\n${yamlEntry("values", ordered, "")}${yamlOf(row, style, isValuesKey)}`,
  };
}

const CONVERTERS = { databases: databaseRecord, tables: tableRecord, fields: fieldRecord, field_values: valuesRecord };

export function toRecord(section: Section, row: unknown, style: YamlStyle): RowRecord {
  if (!isMap(row)) throw new BadRow("is not an object.");
  return CONVERTERS[section](row, style);
}
