import { asList, asMap, asText, type Data, ensure, isMap, mapsIn } from "../base/data.js";
import { fieldNames, isFieldKey, isKey, type Key, keyText, tableOf, tableText } from "../base/keys.js";
import { countWhile } from "../base/sorted.js";
import { type Entity, toEntity } from "../content/entity.js";
import { type Identity, keyIdentity } from "../content/identity.js";
import { keyOfMeta } from "../content/references/targets.js";
import { locate, type Source } from "../files/source.js";
import { fieldKey, fieldText, foldedColumn, type Warehouse, type WarehouseTable } from "../warehouse/warehouse.js";
import { readYaml } from "../yaml/read.js";

// All that a source says of a table, read from its files when it is asked for.

export interface SampledValues {
  values: { value: unknown; label?: unknown }[];
  hasMore: boolean;
}

export interface FieldDetails {
  key: Key;
  /** The field's properties, as a metadata tree or an export has them. */
  row: Data;
  /** Always absent for a sensitive column. */
  sampled?: SampledValues;
}

export interface TableDetails {
  description?: string;
  displayName?: string;
  isInactive: boolean;
  fields: FieldDetails[];
}

function sampledIn({ values, human_readable_values, has_more_values }: Data): SampledValues {
  const labels = asList(human_readable_values);
  const items = asList(values).map((item, index) =>
    isMap(item) && "value" in item
      ? { value: item.value, label: item.label }
      : { value: item, label: labels[index] ?? undefined },
  );
  return { values: items, hasMore: has_more_values === true };
}

/** The files in the folder beside a table's file in a metadata tree. */
export function valuesFiles({ paths }: Source, tableFile: string): string[] {
  const folder = tableFile.replace(/\.yaml$/, "/");
  const start = countWhile(paths, (path) => path < folder);
  return paths.slice(
    start,
    countWhile(paths, (path) => path < folder || path.startsWith(folder)),
  );
}

export function isSensitive({ visibility_type }: Data): boolean {
  return visibility_type === "sensitive" || visibility_type === "retired";
}

export function sensitiveIn({ id, data }: Entity): Key[] {
  if (typeof id === "string") return [];
  const inlined = mapsIn(data.fields).filter(isSensitive);
  const keys = inlined.map(
    (row) => keyOfMeta(row["serdes/meta"])?.key ?? (isKey(row.field_id) ? row.field_id : fieldKey(tableOf(id), row)),
  );
  return isSensitive(data) ? [id] : keys;
}

/** What content knows of the warehouse, beside any metadata. */
export interface FromContent {
  sensitive: Set<Identity>;
  dataModel: Warehouse;
}

/** A field and the JSON fields that it is nested in. */
function withParents(key: Key): Key[] {
  const nested = fieldNames(key).map((_, index) => key.slice(0, 4 + index));
  return [...nested, foldedColumn(key) ?? key];
}

/** Reads a table's files. The fields come in the order of the files. */
export function readTable(table: WarehouseTable, withValues: boolean, content?: FromContent): TableDetails {
  const fields = new Map<string, FieldDetails>();
  const field = (key: Key): FieldDetails => ensure(fields, fieldText(key), () => ({ key, row: {} }));
  const tableFacts: Data = {};
  const read = (source: Source, path: string): void => {
    const data = asMap(readYaml(locate(source, path), source.read(path)));
    const { model, id } = toEntity(path, data) ?? {};
    const key = id ?? data.field_id ?? table.key;
    if (!isKey(key)) return;
    if (isFieldKey(key) && "values" in data) {
      field(key).sampled = withValues ? sampledIn(data) : undefined;
      return;
    }
    // Settings that people made override what the sync found.
    const stated = Object.entries(data).filter(([, value]) => value !== null);
    const row = isFieldKey(key) ? field(key).row : tableFacts;
    Object.assign(
      row,
      Object.fromEntries(model?.name.endsWith("Settings") ? stated : stated.filter(([name]) => !(name in row))),
    );
    for (const inner of mapsIn(data.fields)) {
      const details = field((model && keyOfMeta(inner["serdes/meta"])?.key) || fieldKey(table.key, inner));
      details.row = model ? { ...details.row, ...inner } : inner;
    }
    for (const other of model || !withValues ? [] : valuesFiles(source, path)) read(source, other);
  };
  for (const path of table.origin?.paths ?? []) read(table.origin?.source as Source, path);
  const described = [...fields.values()].filter(({ row }) => row.active !== false);
  const exported = content?.dataModel.table(table.key);
  if (withValues && exported?.origin && exported.origin !== table.origin) {
    for (const { key, sampled } of readTable(exported, true).fields) {
      const details = fields.get(fieldText(key));
      if (details) details.sampled ??= sampled;
    }
  }
  const isSensitiveField = (key: Key): boolean =>
    isSensitive(fields.get(fieldText(key))?.row ?? {}) || content?.sensitive.has(keyIdentity(key)) === true;
  for (const details of described) {
    if (details.sampled && withParents(details.key).some(isSensitiveField)) details.sampled = undefined;
  }
  return {
    description: asText(tableFacts.description),
    displayName: asText(tableFacts.display_name),
    isInactive: tableFacts.active === false,
    fields: described,
  };
}

/** Like `readTable`, but with the fields in the table's order, and including fields that content only refers to. */
export function detailsOf(table: WarehouseTable, content: FromContent): TableDetails {
  const { fields, ...tableFacts } = readTable(table, true, content);
  const described = new Map(fields.map((field) => [fieldText(field.key), field]));
  const order = new Map(table.columns.map((name, index) => [name, index]));
  const all = table.fieldKeys.flatMap(
    (key) => described.get(fieldText(key)) ?? (table.fields.get(fieldText(key))?.isHidden ? [] : { key, row: {} }),
  );
  return {
    ...tableFacts,
    fields: all.sort((a, b) => (order.get(`${a.key[3]}`) ?? 0) - (order.get(`${b.key[3]}`) ?? 0)),
  };
}

/** The foreign keys that lead to a table. Only files that hold both a foreign key and the table's name are parsed. */
export function keysInto(target: Key, tables: Iterable<WarehouseTable>): { from: Key; to: Key }[] {
  const word = /\w*/.exec(`${target[2]}`)?.[0] ?? "";
  const mayPoint = ({ origin }: WarehouseTable): boolean =>
    (origin?.paths ?? []).some((path) => {
      const bytes = origin?.source.read(path) as Buffer;
      return (
        bytes.includes(word, Math.max(0, bytes.indexOf("fk_target_field_id"))) && bytes.includes("fk_target_field_id")
      );
    });
  return [...tables]
    .filter(mayPoint)
    .flatMap((table) =>
      readTable(table, false).fields.flatMap(({ key, row: { fk_target_field_id: to } }) =>
        isKey(to) && tableText(to) === keyText(target) ? [{ from: key, to }] : [],
      ),
    );
}
