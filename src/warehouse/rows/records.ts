import { ByteWriter, viewOf } from "../../base/bytes.js";

/** A row's id: a small integer as it is, anything else as its JSON text. */
export type RowId = number | string;

type Value = RowId | undefined;

/** What is kept of a row between reading and writing: how it links to other rows, and its YAML. */
export interface RowRecord {
  id: Value;
  /** A field's table, or a table's database. */
  owner?: Value;
  parent?: Value;
  target?: Value;
  name?: string;
  /** A table's schema, or a second id by which a field may be named. */
  extra?: string;
  yaml: string;
}

const ABSENT = 0;
const INTEGER = 1;
const TEXT = 2;
export const SLOT = { id: 0, owner: 1, parent: 2, target: 3, extra: 4, yaml: 5, name: 6 } as const;
const SLOTS = 7;
/** A value is a tag byte and an integer, which for text is the number of bytes that follow. */
const HEADER = 5;

function valueAt(bytes: Buffer, view: DataView, at: number): Value {
  const tag = bytes[at];
  if (tag === ABSENT) return undefined;
  const integer = view.getInt32(at + 1, true);
  return tag === INTEGER ? integer : bytes.toString("utf8", at + HEADER, at + HEADER + integer);
}

function sizeAt(bytes: Buffer, view: DataView, at: number): number {
  return bytes[at] === TEXT ? HEADER + view.getInt32(at + 1, true) : HEADER;
}

export class RecordWriter extends ByteWriter {
  add(record: RowRecord): void {
    this.value(record.id);
    this.value(record.owner);
    this.value(record.parent);
    this.value(record.target);
    this.value(record.extra);
    this.value(record.yaml);
    this.value(record.name);
  }

  value(value: Value): void {
    const header = this.blank(1);
    if (typeof value === "number") {
      this.setInteger(header, 0, value);
    } else if (value !== undefined) {
      this.text(value);
      this.endText(header, 0);
    }
  }

  valuesAt(position: number, count: number): Value[] {
    const { bytes, view } = this;
    const values: Value[] = [];
    for (let at = position; values.length < count; at += sizeAt(bytes, view, at)) values.push(valueAt(bytes, view, at));
    return values;
  }

  /** Adds absent values that may be set later, and returns where they start. */
  blank(slots: number): number {
    this.reserve(slots * HEADER);
    const start = this.length;
    for (let slot = 0; slot < slots; slot++) this.bytes[start + slot * HEADER] = ABSENT;
    this.length += slots * HEADER;
    return start;
  }

  setInteger(start: number, slot: number, value: number): void {
    this.bytes[start + slot * HEADER] = INTEGER;
    this.view.setInt32(start + slot * HEADER + 1, value, true);
  }

  /** Marks everything written after this slot's header as its text. It must be the last slot that `blank` added. */
  endText(start: number, slot: number): void {
    const header = start + slot * HEADER;
    this.bytes[header] = TEXT;
    this.view.setInt32(header + 1, this.length - header - HEADER, true);
  }
}

/** A cursor over records that decodes only what is asked for. */
export class RecordReader {
  /** Where the current record starts, to come back to it with `seek`. */
  position = 0;
  end = 0;
  private readonly starts = new Int32Array(SLOTS);
  private bytes: Buffer = Buffer.alloc(0);
  private view = viewOf(this.bytes);

  /** Starts again, before the first record of these bytes. */
  over(bytes: Buffer): this {
    this.bytes = bytes;
    this.view = viewOf(bytes);
    this.end = 0;
    return this;
  }

  next(): boolean {
    if (this.end >= this.bytes.length) return false;
    this.seek(this.end);
    return true;
  }

  seek(position: number): this {
    const { bytes, view, starts } = this;
    let at = position;
    for (let slot = 0; slot < SLOTS; slot++) {
      starts[slot] = at;
      at += sizeAt(bytes, view, at);
    }
    this.position = position;
    this.end = at;
    return this;
  }

  get id(): RowId {
    return this.value(SLOT.id) as RowId;
  }

  get owner(): RowId {
    return this.value(SLOT.owner) as RowId;
  }

  get parent(): Value {
    return this.value(SLOT.parent);
  }

  get target(): Value {
    return this.value(SLOT.target);
  }

  get name(): string {
    return this.value(SLOT.name) as string;
  }

  get extra(): string | undefined {
    return this.value(SLOT.extra) as string | undefined;
  }

  get yaml(): string {
    return this.value(SLOT.yaml) as string;
  }

  get hasYaml(): boolean {
    return this.starts[SLOT.name] !== (this.starts[SLOT.yaml] as number) + HEADER;
  }

  copyYamlTo(writer: ByteWriter): void {
    writer.copyRange(this.view, (this.starts[SLOT.yaml] as number) + HEADER, this.starts[SLOT.name] as number);
  }

  private value(slot: number): Value {
    return valueAt(this.bytes, this.view, this.starts[slot] as number);
  }
}
