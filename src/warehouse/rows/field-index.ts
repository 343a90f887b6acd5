import { type Key, keyText } from "../../base/data.js";
import { type Catalog, type Table, tableKey } from "./catalog.js";
import { RecordReader, RecordWriter, type RowId } from "./records.js";
import type { RowStore } from "./store.js";

export const MAX_FIELD_DEPTH = 1000;

/** Most fields are referenced by nothing, which the low bits of an id show faster than a map does. */
const SIEVE_MASK = (1 << 22) - 1;

export interface IndexedField {
  table: Table;
  name: string;
  parent: RowId | undefined;
}

/** The fields that some row points at, which are few enough to keep in memory, as records without their YAML. */
export class FieldIndex {
  private readonly writer = new RecordWriter();
  private readonly positions: RowStore["referenced"];
  private readonly reader = new RecordReader().over(this.writer.bytes);

  constructor(
    store: RowStore,
    private readonly catalog: Catalog,
  ) {
    this.positions = store.referenced;
    const sieve = new Uint8Array(SIEVE_MASK + 1);
    for (const id of this.positions.keys()) if (typeof id === "number") sieve[id & SIEVE_MASK] = 1;
    for (const row of store.fields.all()) this.addReferenced(row, sieve);
    for (const [id, position] of this.positions) {
      if (typeof id !== "string" || position !== undefined) continue;
      for (const row of store.fields.all()) this.addByNaturalKey(row);
      break;
    }
  }

  get(id: RowId): IndexedField | undefined {
    const position = this.positions.get(id);
    return position === undefined ? undefined : this.read(this.reader.seek(position));
  }

  /** The names from the outermost parent down to the field, or why there are none. */
  namesOf(field: Pick<IndexedField, "name" | "parent">): string[] | "missing" | "cycle" {
    const names = [field.name];
    for (let { parent } = field; parent !== undefined; ) {
      const ancestor = this.get(parent);
      if (!ancestor) return "missing";
      if (names.push(ancestor.name) > MAX_FIELD_DEPTH) return "cycle";
      parent = ancestor.parent;
    }
    return names.reverse();
  }

  keyOf(field: IndexedField | undefined): Key | "missing" | "cycle" {
    if (!field) return "missing";
    const names = this.namesOf(field);
    return typeof names === "string" ? names : [...tableKey(field.table), ...names];
  }

  private read(row: RecordReader): IndexedField | undefined {
    const table = this.catalog.tables.get(row.owner);
    return table && { table, name: row.name, parent: row.parent };
  }

  private add(id: RowId, row: RecordReader): void {
    const { bytes, length } = this.writer;
    this.positions.set(id, length);
    row.copyLinksTo(this.writer);
    if (this.writer.bytes !== bytes) this.reader.over(this.writer.bytes);
  }

  private isWanted(id: RowId): boolean {
    return this.positions.has(id) && this.positions.get(id) === undefined;
  }

  private addReferenced(row: RecordReader, sieve: Uint8Array): void {
    while (row.next()) {
      const { id, extra: alias } = row;
      if ((typeof id !== "number" || sieve[id & SIEVE_MASK] === 1) && this.positions.has(id)) this.add(id, row);
      if (alias !== undefined && this.isWanted(alias)) this.add(alias, row);
    }
  }

  /** Values from an export name their fields by key, even when the metadata has numeric ids. */
  private addByNaturalKey(row: RecordReader): void {
    while (row.next()) {
      const key = typeof row.id === "number" ? this.keyOf(this.read(row)) : "missing";
      if (typeof key !== "string" && this.isWanted(keyText(key))) this.add(keyText(key), row);
    }
  }
}
