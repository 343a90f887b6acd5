import { posix } from "node:path";
import { applyPlan, type Plan } from "../files/apply.js";
import { Catalog, databasePath, type Table, tablePath } from "./catalog.js";
import { keyFilter } from "./filter.js";
import { stemOf } from "./names.js";
import { openRows } from "./open-rows.js";
import { type ExtractOptions, type ExtractResult, isPortable } from "./options.js";
import { SECTIONS } from "./sections.js";
import { StaleFiles } from "./stale.js";
import { RowStore } from "./store.js";
import { TableFiles } from "./table-files.js";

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

/** Marks the files of dropped databases and tables as stale, and returns the other tables that have values. */
function survey(stale: StaleFiles, catalog: Catalog, { sections }: RowStore): Set<Table> {
  const databases = new Set(Array.from(catalog.databases.values(), databasePath));
  const withValues = new Set<Table>();
  for (const { path, role } of stale.existing()) {
    const table = catalog.tableAt(role === "values" ? posix.dirname(path) : path.slice(0, -".yaml".length));
    // A section that was not asked for, or tables that could not be placed, say nothing about what is gone.
    if (role === "database") {
      if (sections.has("databases") && !databases.has(path)) stale.consider(path);
    } else if (!table) {
      if (sections.has("tables") && (sections.has("databases") || !catalog.orphanTables)) stale.consider(path);
    } else if (role === "values" && sections.has("fields")) {
      withValues.add(table);
    }
  }
  return withValues;
}

/** Writes one YAML file for each database and each table, with its fields inline. */
export function extractTableMetadata(options: ExtractTableMetadataOptions): Promise<ExtractTableMetadataResult> {
  return RowStore.use(async (store) => {
    const rows = await openRows(options.inputFile, "metadata", options);
    await store.load(rows, options.sort ? "sorted" : "as-given");
    const [portable, selects] = [isPortable(options), keyFilter(options)];
    const catalog = new Catalog(store, portable);
    const stale = new StaleFiles(options.outputFolder, selects);
    const withValues = survey(stale, catalog, store);
    const files = new TableFiles(store, catalog, {
      sort: options.sort,
      selects,
      onTable(table, fieldNames) {
        if (!withValues.has(table)) return;
        const live = new Set(fieldNames().map((names) => stemOf(names, portable)));
        stale.considerValues(tablePath(table), live, (key) => live.has(stemOf(key.slice(3) as string[], portable)));
      },
    });
    function* plan(): Plan {
      yield* files.steps();
      if (options.prune) yield* stale.paths.map((path) => ({ path, content: null }));
    }
    const changes = await applyPlan(options.outputFolder, plan(), options);

    const warnings = [...(rows.warnings ?? []), ...files.warnings()];
    const absent = SECTIONS.metadata.filter((section) => !store.sections.has(section));
    if (absent.length > 0) {
      warnings.push(`The input has no ${absent.join(" and no ")}. To get them, export with with-${absent[0]}=true.`);
    }
    if (files.totals.tables === 0 && catalog.tables.size > 0) warnings.push("The filters match no table.");
    return { ...files.totals, changes, stale: stale.paths.sort(), warnings };
  });
}
