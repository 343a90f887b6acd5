import { UsageError } from "../base/errors.js";
import { changeFolder, type Plan, type Writer } from "../files/apply.js";
import { ScratchList } from "../files/scratch.js";
import { keyFilter } from "../warehouse/filter.js";
import { Catalog } from "../warehouse/rows/catalog.js";
import { RowStore } from "../warehouse/rows/store.js";
import { otherKind } from "./existing.js";
import { listTree, splitStems } from "./list-tree.js";
import { openRows } from "./open-rows.js";
import { type ExtractOptions, type ExtractResult, isPortable } from "./options.js";
import { isCompleteFor, StaleFiles } from "./stale.js";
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

/** Marks the values files that the input no longer gives as stale. */
async function survey(root: string, stale: StaleFiles, catalog: Catalog, files: ValuesFiles): Promise<void> {
  for await (const entries of listTree(root)) {
    for (const entry of entries) {
      if (entry.role !== "values") continue;
      const table = catalog.tableAt(entry.path);
      const unmatched = splitStems(entry.stems);
      for (const { stem } of table ? files.filesOf(table) : []) unmatched.delete(stem);
      stale.considerValues(entry.path, unmatched);
    }
  }
}

function includeValues(
  options: ExtractFieldValuesOptions,
  writer: Writer,
  contents: ScratchList,
): Promise<Omit<ExtractFieldValuesResult, "changes">> {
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
    const files = new ValuesFiles(store, catalog, contents, selects, portable);

    const stale = new StaleFiles(options.outputFolder, (key) => selects(key) && isCompleteFor(rows, catalog, key));
    if (store.sections.has("fields")) await survey(options.outputFolder, stale, catalog, files);
    if (options.prune && !files.hasPlacedRow) stale.refuseToPrune("row of values");

    function* plan(): Plan {
      yield* files.steps();
      if (options.prune) yield* stale.paths.map((path) => ({ path, content: null }));
    }
    await writer.include(plan(), otherKind);
    return { ...files.totals, stale: stale.paths.sort(), warnings: files.warnings() };
  });
}

export async function stageValues(
  options: ExtractFieldValuesOptions,
  writer: Writer,
): Promise<ExtractFieldValuesResult> {
  const contents = new ScratchList();
  const { stale, warnings, ...totals } = await includeValues(options, writer, contents).finally(() => contents.close());
  // The changes are listed only now, when the catalog can be garbage-collected, to keep peak memory low.
  return { ...totals, changes: writer.takeChanges(), stale, warnings };
}

/** Writes one YAML file for each field that has sampled values, in a folder beside its table's file. */
export function extractFieldValues(options: ExtractFieldValuesOptions): Promise<ExtractFieldValuesResult> {
  return changeFolder(options.outputFolder, options, (writer) => stageValues(options, writer));
}
