import { asMap, pathText } from "../base/data.js";
import { fieldNames } from "../base/keys.js";
import { someOf } from "../base/text.js";
import { findSecrets } from "../content/secrets.js";
import { changeFolder, type Plan, type Writer } from "../files/apply.js";
import { keyFilter } from "../warehouse/filter.js";
import { stemOf } from "../warehouse/names.js";
import { Catalog, databasePath, hasPlacedField, type Table, tablePath } from "../warehouse/rows/catalog.js";
import { SECTIONS } from "../warehouse/rows/sections.js";
import { RowStore } from "../warehouse/rows/store.js";
import { TableFiles } from "../warehouse/rows/table-files.js";
import { tryYaml } from "../yaml/read.js";
import { type MissingFromInput, otherKind, withExistingParts } from "./existing.js";
import { listTree, splitStems } from "./list-tree.js";
import { openRows } from "./open-rows.js";
import { type ExtractOptions, type ExtractResult, isPortable } from "./options.js";
import { isCompleteFor, StaleFiles } from "./stale.js";

export interface ExtractTableMetadataOptions extends ExtractOptions {
  /** A `table_metadata.json`, `-` for standard input, or a serialization export. */
  inputFile: string;
  outputFolder: string;
}

export interface ExtractTableMetadataResult extends ExtractResult {
  databases: number;
  tables: number;
  fields: number;
}

function missingFromInput(store: RowStore, catalog: Catalog, partial: string[]): MissingFromInput {
  const mentioned = [...catalog.databases.values()].filter(({ name }) => partial.includes(name));
  return {
    tables: !store.sections.has("tables"),
    fields: !hasPlacedField(store, catalog),
    databases: new Set(mentioned.map(databasePath)),
  };
}

function secretWarnings({ databases }: Catalog): string[] {
  return [...databases.values()].flatMap((database) => {
    const keys = findSecrets("Database", asMap(tryYaml(Buffer.from(database.yaml ?? "")))).map(pathText);
    const advice = "Take it out of the input before you commit the tree.";
    return keys.length > 0
      ? [`${databasePath(database)} holds a secret in clear text (${keys.join(", ")}). ${advice}`]
      : [];
  });
}

/** Marks the files of dropped databases and tables as stale, and returns the stems of the other tables' values. */
async function survey(
  root: string,
  stale: StaleFiles,
  catalog: Catalog,
  { sections }: RowStore,
): Promise<Map<Table, string>> {
  const databases = new Set(Array.from(catalog.databases.values(), databasePath));
  // A section that was not asked for, or tables that could not be placed, say nothing about what is gone.
  const knowsAllTables = sections.has("tables") && (sections.has("databases") || !catalog.orphanTables);
  const values = new Map<Table, string>();
  for await (const entries of listTree(root)) {
    for (const entry of entries) {
      const { path } = entry;
      if (entry.role === "values") {
        const table = catalog.tableAt(path);
        if (table) values.set(table, entry.stems);
        if (!table && knowsAllTables) stale.considerValues(path, splitStems(entry.stems));
      } else if (entry.role === "table") {
        if (knowsAllTables && !catalog.tableAt(path.slice(0, -".yaml".length))) stale.consider(path);
      } else if (sections.has("databases") && !databases.has(path)) {
        stale.consider(path);
      }
    }
  }
  return values;
}

/** Marks the values files of dropped fields as stale. Each of `fields` is a field's name after those of its parents. */
function surveyValues(stale: StaleFiles, folder: string, stems: string, fields: string[][], portable: boolean): void {
  const unmatched = splitStems(stems);
  // Computing stems is slow, and most values files are named exactly like their field, so try those first.
  for (const names of fields) {
    if (names.length > 1 || unmatched.has(names[0] as string)) unmatched.delete(stemOf(names, portable));
    if (unmatched.size === 0) return;
  }
  const live = new Set(fields.map((names) => stemOf(names, portable)));
  for (const stem of live) unmatched.delete(stem);
  stale.considerValues(folder, unmatched, (key) => live.has(stemOf(fieldNames(key), portable)));
}

function includeTables(
  options: ExtractTableMetadataOptions,
  writer: Writer,
): Promise<Omit<ExtractTableMetadataResult, "changes">> {
  return RowStore.use(async (store) => {
    const rows = await openRows(options.inputFile, "metadata", options);
    await store.load(rows, options.sort ? "sorted" : "as-given");
    const portable = isPortable(options);
    const selects = keyFilter(options);
    const catalog = new Catalog(store, portable);
    const missing = missingFromInput(store, catalog, rows.partial ?? []);
    const stale = new StaleFiles(options.outputFolder, (key) => selects(key) && isCompleteFor(rows, catalog, key));
    const values = await survey(options.outputFolder, stale, catalog, store);
    if (options.prune && catalog.tables.size === 0 && (catalog.databases.size === 0 || catalog.orphanTables > 0)) {
      stale.refuseToPrune("table");
    }
    const files = new TableFiles(store, catalog, {
      sort: options.sort,
      selects,
      onTable(table, listFields) {
        const stems = values.get(table);
        if (stems && !missing.fields) surveyValues(stale, tablePath(table), stems, listFields(), portable);
      },
    });
    function* plan(): Plan {
      for (const step of files.steps()) yield* withExistingParts(options.outputFolder, step, missing);
      if (options.prune) yield* stale.paths.map((path) => ({ path, content: null }));
    }
    const added = await writer.include(plan(), otherKind);

    const warnings = [...files.warnings(), ...secretWarnings(catalog)];
    if (rows.partial?.length) {
      warnings.unshift(`The source may hold only some tables of ${someOf(rows.partial)}, as a Remote Sync tree does.`);
    }
    const absent = SECTIONS.metadata.filter((section) => !store.sections.has(section));
    if (absent.length > 0) {
      warnings.push(`The input has no ${absent.join(" and no ")}. To get them, export with with-${absent[0]}=true.`);
    }
    if (missing.fields && store.sections.has("fields") && catalog.tables.size > added) {
      warnings.push("No field of the input belongs to one of its tables, so existing tables keep their fields.");
    }
    if (files.totals.tables === 0 && catalog.tables.size > 0) warnings.push("The filters match no table.");
    return { ...files.totals, stale: stale.paths.sort(), warnings };
  });
}

export async function stageTables(
  options: ExtractTableMetadataOptions,
  writer: Writer,
): Promise<ExtractTableMetadataResult> {
  const { stale, warnings, ...totals } = await includeTables(options, writer);
  // The changes are listed only now, when the catalog can be garbage-collected, to keep peak memory low.
  return { ...totals, changes: writer.takeChanges(), stale, warnings };
}

/** Writes one YAML file for each database and each table, with its fields inline. */
export function extractTableMetadata(options: ExtractTableMetadataOptions): Promise<ExtractTableMetadataResult> {
  return changeFolder(options.outputFolder, options, (writer) => stageTables(options, writer));
}
