import { createHash } from "node:crypto";
import { ByteWriter } from "../base/bytes.js";
import { compareText } from "../base/data.js";
import { fieldNames, type Key } from "../base/keys.js";
import { count } from "../base/text.js";
import type { Step } from "../files/apply.js";
import { separate, stemOf } from "../warehouse/names.js";
import { type Catalog, type Table, tableKey, tablePath } from "../warehouse/rows/catalog.js";
import { FieldIndex } from "../warehouse/rows/field-index.js";
import type { RecordReader, RowId } from "../warehouse/rows/records.js";
import type { RowStore } from "../warehouse/rows/store.js";
import { yamlEntry } from "../yaml/write.js";

const ORPHANS_NAMED = 3;

/** Gives each row of values a file beside its table. Rows are known by their number in the store's order. */
export class ValuesFiles {
  readonly totals = { fields: 0, skipped: 0, orphans: 0 };
  private readonly firstOrphans: RowId[] = [];
  private readonly index: FieldIndex;
  /** The field of each row that gets a file. */
  private readonly fieldIds: (RowId | undefined)[] = [];
  /** A linked list of the rows of each table, which takes far less memory than an array for each. */
  private readonly lastRow = new Map<Table, number>();
  private readonly previousRow: (number | undefined)[] = [];
  private digests: string[] | undefined;

  constructor(
    private readonly store: RowStore,
    catalog: Catalog,
    selects: (key: Key) => boolean,
    private readonly portable: boolean,
  ) {
    this.index = new FieldIndex(store, catalog);
    for (const [number, { id, hasYaml }] of this.rows()) {
      const field = this.index.get(id);
      this.fieldIds[number] = this.previousRow[number] = undefined;
      if (!hasYaml) {
        this.totals.skipped++;
      } else if (!field || typeof this.index.namesOf(field) === "string") {
        if (++this.totals.orphans <= ORPHANS_NAMED) this.firstOrphans.push(id);
      } else if (selects(tableKey(field.table))) {
        this.fieldIds[number] = id;
        this.previousRow[number] = this.lastRow.get(field.table);
        this.lastRow.set(field.table, number);
      }
    }
  }

  get hasPlacedRow(): boolean {
    return this.fieldIds.length > this.totals.orphans;
  }

  /** The values files that a table gets. */
  filesOf(table: Table): { row: number; stem: string; names: string[] }[] {
    const files: ReturnType<ValuesFiles["filesOf"]> = [];
    for (let row = this.lastRow.get(table); row !== undefined; row = this.previousRow[row]) {
      const names = fieldNames(this.index.keyOf(this.index.get(this.fieldIds[row] as RowId)) as Key);
      files.push({ row, names, stem: stemOf(names, this.portable) });
    }
    separate(
      files,
      ({ names }) => names.join("\0"),
      (a, b) => compareText(this.digest(a.row), this.digest(b.row)),
    );
    return files;
  }

  *steps(): Generator<Step> {
    const suffixed = new Map<number, string>();
    for (const [table, last] of this.lastRow) {
      if (this.previousRow[last] === undefined) continue;
      for (const { row, stem } of this.filesOf(table)) if (stem.includes("~")) suffixed.set(row, stem);
    }
    const writer = new ByteWriter();
    for (const [number, row] of this.rows()) {
      const field = this.fieldIds[number] === undefined ? undefined : this.index.get(row.id);
      if (!field) continue;
      const key = this.index.keyOf(field) as Key;
      const stem = suffixed.get(number) ?? stemOf(fieldNames(key), this.portable);
      writer.length = 0;
      writer.text(yamlEntry("field_id", key, ""));
      row.copyYamlTo(writer);
      this.totals.fields++;
      yield { path: `${tablePath(field.table)}/${stem}.yaml`, content: writer.bytes.subarray(0, writer.length) };
    }
  }

  warnings(): string[] {
    const { orphans } = this.totals;
    const ids = this.firstOrphans.join(", ") + (orphans > ORPHANS_NAMED ? ", …" : "");
    return orphans
      ? [`Left out ${count(orphans, "orphan")}: values of fields that are not in the metadata (${ids}).`]
      : [];
  }

  private *rows(): Generator<[number, RecordReader]> {
    let number = 0;
    for (const row of this.store.field_values.all()) while (row.next()) yield [number++, row];
  }

  /** Orders the rows of fields that have the same name, which few inputs have. */
  private digest(row: number): string {
    this.digests ??= Array.from(this.rows(), ([, { yaml }]) => createHash("sha1").update(yaml).digest("binary"));
    return this.digests[row] as string;
  }
}
