import { posix } from "node:path";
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
import { keepingTheRest, otherKind, type Silence } from "./existing.js";
import { openRows } from "./open-rows.js";
import { type ExtractOptions, type ExtractResult, isPortable } from "./options.js";
import { StaleFiles, speaksFor } from "./stale.js";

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

function silenceOf(store: RowStore, catalog: Catalog, partial: string[]): Silence {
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

/** Marks the files of dropped databases and tables as stale, and returns the other tables that have values. */
function survey(stale: StaleFiles, catalog: Catalog, { sections }: RowStore, silence: Silence): Set<Table> {
  const databases = new Set(Array.from(catalog.databases.values(), databasePath));
  const withValues = new Set<Table>();
  for (const { path, role } of stale.existing()) {
    const table = catalog.tableAt(role === "values" ? posix.dirname(path) : path.slice(0, -".yaml".length));
    // A section that was not asked for, or tables that could not be placed, say nothing about what is gone.
    if (role === "database") {
      if (sections.has("databases") && !databases.has(path)) stale.consider(path);
    } else if (!table) {
      if (sections.has("tables") && (sections.has("databases") || !catalog.orphanTables)) stale.consider(path);
    } else if (role === "values" && !silence.fields) {
      withValues.add(table);
    }
  }
  return withValues;
}

export function stageTables(options: ExtractTableMetadataOptions, writer: Writer): Promise<ExtractTableMetadataResult> {
  return RowStore.use(async (store) => {
    const rows = await openRows(options.inputFile, "metadata", options);
    await store.load(rows, options.sort ? "sorted" : "as-given");
    const portable = isPortable(options);
    const selects = keyFilter(options);
    const catalog = new Catalog(store, portable);
    const silence = silenceOf(store, catalog, rows.partial ?? []);
    const stale = new StaleFiles(options.outputFolder, (key) => selects(key) && speaksFor(rows, catalog, key));
    const withValues = survey(stale, catalog, store, silence);
    if (options.prune && catalog.tables.size === 0 && (catalog.databases.size === 0 || catalog.orphanTables > 0)) {
      stale.refuseToPrune("table");
    }
    const files = new TableFiles(store, catalog, {
      sort: options.sort,
      selects,
      onTable(table, listFields) {
        if (!withValues.has(table)) return;
        const live = new Set(listFields().map((names) => stemOf(names, portable)));
        stale.considerValues(tablePath(table), live, (key) => live.has(stemOf(fieldNames(key), portable)));
      },
    });
    function* plan(): Plan {
      for (const step of files.steps()) yield* keepingTheRest(options.outputFolder, step, silence);
      if (options.prune) yield* stale.paths.map((path) => ({ path, content: null }));
    }
    const changes = await writer.stage(plan(), otherKind);

    const warnings = [...files.warnings(), ...secretWarnings(catalog)];
    if (rows.partial?.length) {
      warnings.unshift(`The source may hold only some tables of ${someOf(rows.partial)}, as a Remote Sync tree does.`);
    }
    const absent = SECTIONS.metadata.filter((section) => !store.sections.has(section));
    if (absent.length > 0) {
      warnings.push(`The input has no ${absent.join(" and no ")}. To get them, export with with-${absent[0]}=true.`);
    }
    if (
      silence.fields &&
      store.sections.has("fields") &&
      catalog.tables.size > changes.filter(({ action }) => action === "add").length
    ) {
      warnings.push("No field of the input belongs to one of its tables, so existing tables keep their fields.");
    }
    if (files.totals.tables === 0 && catalog.tables.size > 0) warnings.push("The filters match no table.");
    return { ...files.totals, changes, stale: stale.paths.sort(), warnings };
  });
}

/** Writes one YAML file for each database and each table, with its fields inline. */
export function extractTableMetadata(options: ExtractTableMetadataOptions): Promise<ExtractTableMetadataResult> {
  return changeFolder(options.outputFolder, options, (writer) => stageTables(options, writer));
}
