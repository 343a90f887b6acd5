import { asList, asMap, asText, type Data, ensure, isKey, isMap, type Key, keyText, mapsIn } from "../base/data.js";
import { countWhile } from "../base/sorted.js";
import { toEntity } from "../content/entity.js";
import { keyOfMeta } from "../content/references/targets.js";
import { locate, type Source } from "../files/source.js";
import { fieldKey, fieldText, type WarehouseTable } from "../warehouse/warehouse.js";
import { readYaml } from "../yaml/read.js";

// All that a source says of a table, read from its files when it is asked for.

export interface SampledValues {
  values: { value: unknown; label?: unknown }[];
  hasMore: boolean;
}

export interface FieldDetails {
  key: Key;
  /** Its keys, as a metadata tree or an export has them. */
  row: Data;
  /** Never those of a sensitive column. */
  sampled?: SampledValues;
}

export interface TableDetails {
  description?: string;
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
function valuesFiles({ paths }: Source, tableFile: string): string[] {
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

export function detailsOf(table: WarehouseTable, withValues = true): TableDetails {
  const fields = new Map<string, FieldDetails>();
  const field = (key: Key): FieldDetails => ensure(fields, fieldText(key), () => ({ key, row: {} }));
  const own: Data = {};
  const read = (source: Source, path: string): void => {
    const data = asMap(readYaml(locate(source, path), source.read(path)));
    const { model, id } = toEntity(path, data) ?? {};
    const key = id ?? data.field_id ?? table.key;
    if (!isKey(key)) return;
    if (key.length > 3 && "values" in data) {
      field(key).sampled = withValues ? sampledIn(data) : undefined;
      return;
    }
    // Settings that people made override what the sync found.
    const stated = Object.entries(data).filter(([, value]) => value !== null);
    const row = key.length > 3 ? field(key).row : own;
    Object.assign(
      row,
      Object.fromEntries(model?.name.endsWith("Settings") ? stated : stated.filter(([name]) => !(name in row))),
    );
    for (const inner of mapsIn(data.fields)) {
      Object.assign(field(keyOfMeta(inner["serdes/meta"])?.key ?? fieldKey(table.key, inner)).row, inner);
    }
    for (const other of model || !withValues ? [] : valuesFiles(source, path)) read(source, other);
  };
  for (const path of table.origin?.paths ?? []) read(table.origin?.source as Source, path);
  const order = new Map(table.columns.map((name, index) => [name, index]));
  const all = table.fieldKeys.map(field).filter(({ row }) => row.active !== false);
  return {
    description: asText(own.description),
    fields: all
      .map((details) => (isSensitive(details.row) ? { ...details, sampled: undefined } : details))
      .sort((a, b) => (order.get(`${a.key[3]}`) ?? 0) - (order.get(`${b.key[3]}`) ?? 0)),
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
      detailsOf(table, false).fields.flatMap(({ key, row: { fk_target_field_id: to } }) =>
        isKey(to) && keyText(to.slice(0, 3)) === keyText(target) ? [{ from: key, to }] : [],
      ),
    );
}
