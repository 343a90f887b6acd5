import { asText } from "../base/data.js";
import type { TableKey } from "../base/keys.js";
import { mapInParallel, type Task } from "../base/threads.js";
import type { Identity } from "../content/identity.js";
import { folderSource } from "../files/source.js";
import { type FromContent, readTable, type TableDetails, valuesFiles } from "../project/tables.js";
import { Warehouse, WarehouseTable } from "../warehouse/warehouse.js";

// The searchable texts of each table. Reading the files is half the work of indexing, so a worker thread helps.

const TABLES_A_BATCH = 100;

/** The table with the columns that can be found. */
export function findable(table: WarehouseTable, content: FromContent): TableDetails {
  const details = readTable(table, true, content);
  // A table that no file describes has the columns that content mentions. Values alone describe no column.
  const fields = table.origin
    ? details.fields.filter(({ row }) => "name" in row)
    : table.fieldKeys.map((key) => ({ key, row: {} }));
  return { ...details, fields };
}

/** The table's own texts, then each column's. `values` is empty where there are none. */
export type Texts = [name: string, displayName: string, description: string, values: string][];

function textsOf(table: WarehouseTable, content: FromContent): Texts {
  const { displayName = "", description = "", isInactive, fields } = findable(table, content);
  const columns: Texts = fields.map(({ key, row, sampled }) => [
    `${key.at(-1)}`,
    asText(row.display_name) ?? "",
    asText(row.description) ?? "",
    sampled ? ` ${sampled.values.map(({ value, label }) => `${value ?? ""} ${label ?? ""}`).join(" ")}` : "",
  ]);
  return isInactive ? [] : [[`${table.key[2]}`, displayName, description, ""], ...columns];
}

interface Batch {
  folder: string;
  /** Each table's own files, and those of its values. */
  tables: { key: TableKey; paths: string[]; values: string[] }[];
  sensitive: Set<Identity>;
}

/** Each table's texts as JSON, so that one string crosses between the threads for it. */
export function readBatch({ folder, tables, sensitive }: Batch): string[] {
  const content = { sensitive, dataModel: new Warehouse() };
  return tables.map(({ key, paths, values }) => {
    const origin = { source: folderSource(folder, values), paths };
    return JSON.stringify(textsOf(Object.assign(new WarehouseTable(key), { origin }), content));
  });
}

const READ_BATCH: Task<Batch, string[]> = { module: import.meta.url, run: readBatch };

function* batchesOf(tables: WarehouseTable[], folder: string, { sensitive }: FromContent): Generator<Batch> {
  for (let start = 0; start < tables.length; start += TABLES_A_BATCH) {
    const batch = tables.slice(start, start + TABLES_A_BATCH).map(({ key, origin }) => {
      const { source, paths } = origin as NonNullable<typeof origin>;
      return { key, paths, values: paths.flatMap((path) => valuesFiles(source, path)) };
    });
    yield { folder, tables: batch, sensitive };
  }
}

export async function* withTexts(
  tables: WarehouseTable[],
  content: FromContent,
): AsyncGenerator<[WarehouseTable, Texts]> {
  const folder = tables.find(({ origin }) => origin)?.origin?.source.folder;
  const standsAlone = ({ origin, key }: WarehouseTable): boolean =>
    folder !== undefined && origin?.source.folder === folder && !content.dataModel.table(key);
  const alone = tables.filter(standsAlone);
  let done = 0;
  for await (const batch of mapInParallel(batchesOf(alone, `${folder}`, content), READ_BATCH)) {
    for (const json of batch) yield [alone[done++] as WarehouseTable, JSON.parse(json)];
  }
  for (const table of tables) if (!standsAlone(table)) yield [table, textsOf(table, content)];
}
