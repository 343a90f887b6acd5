import { type Key, keyText } from "../../base/keys.js";
import { type Catalog, type Table, tableKey } from "./catalog.js";
import { type RecordReader, RecordWriter, type RowId } from "./records.js";
import { type RowStore, WANTED } from "./store.js";

export const MAX_FIELD_DEPTH = 1000;

export interface IndexedField {
  table: Table;
  name: string;
  parent: RowId | undefined;
}

/** The fields that some row points at, which are few enough to keep in memory: for each its table, parent and name. */
export class FieldIndex {
  private readonly writer = new RecordWriter();
  private readonly positions: RowStore["referenced"];

  constructor(
    store: RowStore,
    private readonly catalog: Catalog,
  ) {
    this.positions = store.referenced;
    // Positions 0 and 1 are reserved: they mean a free slot and `WANTED`.
    this.writer.length = WANTED + 1;
    for (const row of store.fields.all()) this.addReferenced(row);
    if ([...this.positions.ofTexts.values()].includes(WANTED)) {
      for (const row of store.fields.all()) this.addByNaturalKey(row);
    }
  }

  get(id: RowId): IndexedField | undefined {
    const position = this.positions.get(id) ?? WANTED;
    if (position === WANTED) return undefined;
    const [owner, parent, name] = this.writer.valuesAt(position, 3);
    return this.fieldOf({ owner: owner as RowId, parent, name: name as string });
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

  private fieldOf({ owner, parent, name }: Pick<RecordReader, "owner" | "parent" | "name">): IndexedField | undefined {
    const table = this.catalog.tables.get(owner);
    return table && { table, name, parent };
  }

  private add(id: RowId, { owner, parent, name }: RecordReader): void {
    this.positions.set(id, this.writer.length);
    for (const value of [owner, parent, name]) this.writer.value(value);
  }

  private isWanted(id: RowId): boolean {
    return this.positions.get(id) === WANTED;
  }

  private addReferenced(row: RecordReader): void {
    while (row.next()) {
      const { id, extra: alias } = row;
      if (this.positions.get(id) !== undefined) this.add(id, row);
      if (alias !== undefined && this.isWanted(alias)) this.add(alias, row);
    }
  }

  /** Values from an export name their fields by key, even when the metadata has numeric ids. */
  private addByNaturalKey(row: RecordReader): void {
    while (row.next()) {
      const key = typeof row.id === "number" ? this.keyOf(this.fieldOf(row)) : "missing";
      if (typeof key !== "string" && this.isWanted(keyText(key))) this.add(keyText(key), row);
    }
  }
}
