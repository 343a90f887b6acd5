import type { Input } from "../../files/input.js";
import { scratchSource } from "../../files/scratch.js";
import type { Source } from "../../files/source.js";
import { Catalog } from "./catalog.js";
import { jsonRows, SECTIONS } from "./sections.js";
import { RowStore } from "./store.js";
import { TableFiles } from "./table-files.js";

/** The tree of a `table_metadata.json`, so that the file can serve as a source like any other. */
export function packTables(
  input: Input,
): Promise<{ source: Source; absent: typeof SECTIONS.metadata; warnings: string[] }> {
  return RowStore.use(async (store) => {
    await store.load(jsonRows(input, "metadata"), "as-given");
    const tables = new TableFiles(store, new Catalog(store, false), { selects: () => true });
    const source = scratchSource(input.name, tables.steps());
    // A missing section does not count as absent if its rows could be inferred from natural keys, as tables can from
    // fields.
    const absent = SECTIONS.metadata.filter((section) => !store.sections.has(section) && tables.totals[section] === 0);
    return { source, absent, warnings: tables.warnings() };
  });
}
