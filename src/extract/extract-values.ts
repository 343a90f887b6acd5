import { UsageError } from "../base/errors.js";
import { changeFolder, type Plan, type Writer } from "../files/apply.js";
import { keyFilter } from "../warehouse/filter.js";
import { Catalog } from "../warehouse/rows/catalog.js";
import { RowStore } from "../warehouse/rows/store.js";
import { otherKind } from "./existing.js";
import { openRows } from "./open-rows.js";
import { type ExtractOptions, type ExtractResult, isPortable } from "./options.js";
import { StaleFiles, speaksFor } from "./stale.js";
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

export function stageValues(options: ExtractFieldValuesOptions, writer: Writer): Promise<ExtractFieldValuesResult> {
  return RowStore.use(async (store) => {
    if (options.metadataFile === "-" && options.fieldValuesFile === "-") {
      throw new UsageError("Only one of the two inputs can be standard input.");
    }
    const rows = await openRows(options.metadataFile, "metadata", options);
    await store.load(rows, "none");
    await store.load(await openRows(options.fieldValuesFile, "values", options), options.sort ? "sorted" : "as-given");
    const portable = isPortable(options);
    const selects = keyFilter(options);
    const catalog = new Catalog(store, portable);
    const files = new ValuesFiles(store, catalog, selects, portable);

    const stale = new StaleFiles(options.outputFolder, (key) => selects(key) && speaksFor(rows, catalog, key));
    for (const folder of store.sections.has("fields") ? stale.valuesFolders() : []) {
      const table = catalog.tableAt(folder);
      stale.considerValues(folder, new Set(table && files.filesOf(table).map(({ stem }) => stem)));
    }
    if (options.prune && !files.hasPlacedRow) stale.refuseToPrune("row of values");

    function* plan(): Plan {
      yield* files.steps();
      if (options.prune) yield* stale.paths.map((path) => ({ path, content: null }));
    }
    const changes = await writer.stage(plan(), otherKind);
    return { ...files.totals, changes, stale: stale.paths.sort(), warnings: files.warnings() };
  });
}

/** Writes one YAML file for each field that has sampled values, in a folder beside its table's file. */
export function extractFieldValues(options: ExtractFieldValuesOptions): Promise<ExtractFieldValuesResult> {
  return changeFolder(options.outputFolder, options, (writer) => stageValues(options, writer));
}
