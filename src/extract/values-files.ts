import { createHash } from "node:crypto";
import { ByteWriter } from "../base/bytes.js";
import { compareText } from "../base/data.js";
import { fieldNames, type Key } from "../base/keys.js";
import { count } from "../base/text.js";
import type { Step } from "../files/apply.js";
import type { ScratchList } from "../files/scratch.js";
import { separate, stemOf } from "../warehouse/names.js";
import { type Catalog, type Table, tableKey, tablePath } from "../warehouse/rows/catalog.js";
import { FieldIndex } from "../warehouse/rows/field-index.js";
import type { RecordReader, RowId } from "../warehouse/rows/records.js";
import type { RowStore } from "../warehouse/rows/store.js";
import { yamlEntry } from "../yaml/write.js";

const ORPHANS_NAMED = 3;

/**
 * Gives each row of values a file beside its table. The files come table by table, whatever the order of the rows, so
 * that each folder is looked at and made once.
 */
export class ValuesFiles {
  readonly totals = { fields: 0, skipped: 0, orphans: 0 };
  hasPlacedRow = false;
  private readonly firstOrphans: RowId[] = [];
  private readonly index: FieldIndex;
  /** The field of each row that gets a file. Its YAML has the same number in `contents`. */
  private readonly fieldIds: RowId[] = [];
  /** A linked list of the rows of each table, which takes far less memory than an array for each. */
  private readonly lastRow = new Map<Table, number>();
  private readonly previousRow: (number | undefined)[] = [];
  private readonly writer = new ByteWriter();

  constructor(
    store: RowStore,
    catalog: Catalog,
    private readonly contents: ScratchList,
    private readonly selects: (key: Key) => boolean,
    private readonly portable: boolean,
  ) {
    this.index = new FieldIndex(store, catalog);
    for (const row of store.field_values.all()) while (row.next()) this.add(row);
  }

  /** The values files that a table gets. */
  filesOf(table: Table): { row: number; stem: string; key: Key }[] {
    const files: ReturnType<ValuesFiles["filesOf"]> = [];
    for (let row = this.lastRow.get(table); row !== undefined; row = this.previousRow[row]) {
      const key = this.index.keyOf(this.index.get(this.fieldIds[row] as RowId)) as Key;
      files.push({ row, key, stem: stemOf(fieldNames(key), this.portable) });
    }
    separate(
      files,
      ({ key }) => fieldNames(key).join("\0"),
      (a, b) => compareText(this.digest(a.row), this.digest(b.row)),
    );
    return files;
  }

  *steps(): Generator<Step> {
    const { writer } = this;
    for (const table of this.lastRow.keys()) {
      for (const { row, stem, key } of this.filesOf(table)) {
        writer.length = 0;
        writer.text(yamlEntry("field_id", key, ""));
        writer.copy(this.contents.get(row));
        yield { path: `${tablePath(table)}/${stem}.yaml`, content: writer.bytes.subarray(0, writer.length) };
      }
    }
  }

  warnings(): string[] {
    const { orphans } = this.totals;
    const ids = this.firstOrphans.join(", ") + (orphans > ORPHANS_NAMED ? ", …" : "");
    return orphans
      ? [`Left out ${count(orphans, "orphan")}: values of fields that are not in the metadata (${ids}).`]
      : [];
  }

  private add(row: RecordReader): void {
    const { writer, totals } = this;
    const field = this.index.get(row.id);
    if (row.hasYaml && (!field || typeof this.index.namesOf(field) === "string")) {
      if (++totals.orphans <= ORPHANS_NAMED) this.firstOrphans.push(row.id);
      return;
    }
    this.hasPlacedRow = true;
    if (!row.hasYaml) {
      totals.skipped++;
    } else if (field && this.selects(tableKey(field.table))) {
      this.fieldIds.push(row.id);
      this.previousRow.push(this.lastRow.get(field.table));
      this.lastRow.set(field.table, totals.fields++);
      writer.length = 0;
      row.copyYamlTo(writer);
      this.contents.add(writer.bytes.subarray(0, writer.length));
    }
  }

  /** Orders the rows of fields that have the same name, which few inputs have. */
  private digest(row: number): string {
    return createHash("sha1").update(this.contents.get(row)).digest("binary");
  }
}
