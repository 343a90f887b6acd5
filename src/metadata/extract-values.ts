import { UsageError } from "../base/errors.js";
import { applyPlan, type Plan } from "../files/apply.js";
import { Catalog } from "./catalog.js";
import { keyFilter } from "./filter.js";
import { openRows } from "./open-rows.js";
import { type ExtractOptions, type ExtractResult, isPortable } from "./options.js";
import { StaleFiles } from "./stale.js";
import { RowStore } from "./store.js";
import { ValuesFiles } from "./values-files.js";

export interface ExtractFieldValuesOptions extends ExtractOptions {
  /** A `table_metadata.json`, `-` for standard input, or a serialization export. */
  metadataFile: string;
  /** A `field_values.json`, `-` for standard input, or a serialization export. */
  fieldValuesFile: string;
  outputFolder: string;
}

export interface ExtractFieldValuesResult extends ExtractResult {
  fields: number;
  /** Rows without values. */
  skipped: number;
  /** Rows whose field is not in the metadata. */
  orphans: number;
}

/** Writes one YAML file for each field that has sampled values, in a folder beside its table's file. */
export function extractFieldValues(options: ExtractFieldValuesOptions): Promise<ExtractFieldValuesResult> {
  return RowStore.use(async (store) => {
    if (options.metadataFile === "-" && options.fieldValuesFile === "-") {
      throw new UsageError("Only one of the two inputs can be standard input.");
    }
    await store.load(await openRows(options.metadataFile, "metadata", options), "none");
    await store.load(await openRows(options.fieldValuesFile, "values", options), options.sort ? "sorted" : "as-given");
    const [portable, selects] = [isPortable(options), keyFilter(options)];
    const catalog = new Catalog(store, portable);
    const files = new ValuesFiles(store, catalog, selects, portable);

    const stale = new StaleFiles(options.outputFolder, selects);
    for (const folder of store.sections.has("fields") ? stale.valuesFolders() : []) {
      const table = catalog.tableAt(folder);
      stale.considerValues(folder, new Set(table && files.filesOf(table).map(({ stem }) => stem)));
    }

    function* plan(): Plan {
      yield* files.steps();
      if (options.prune) yield* stale.paths.map((path) => ({ path, content: null }));
    }
    const changes = await applyPlan(options.outputFolder, plan(), options);
    return { ...files.totals, changes, stale: stale.paths.sort(), warnings: files.warnings() };
  });
}
