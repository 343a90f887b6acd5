import { copyRange, viewOf } from "../../base/bytes.js";
import type { Task } from "../../base/threads.js";
import { RunParser } from "../../json/parse.js";
import type { Run } from "../../json/runs.js";
import { copyPlainField } from "./plain-field.js";
import { RecordReader, RecordWriter, type RowId } from "./records.js";
import { BadRow, type Section, toRecord, type YamlStyle } from "./rows.js";
import { type Block, BUCKETS, bucketOf } from "./spill.js";

export type StyledRun = Run & { style: YamlStyle };

export interface RenderedRun extends Block {
  section: Section;
  /** The fields that these rows point at. Only those need a place in the index. */
  references: RowId[];
}

// These live as long as the thread: V8 drops optimized code for a class whenever it finds no instance of it left.
const writer = new RecordWriter();
const reader = new RecordReader();
let parser: RunParser;

function writeRecords(section: Section, style: YamlStyle): void {
  writer.length = 0;
  for (let row = 0; row < parser.rows; row++) {
    const start = writer.length;
    if (section === "fields" && copyPlainField(parser.bytes, parser.start(row), parser.end(row), writer, style)) {
      continue;
    }
    writer.length = start;
    try {
      writer.add(toRecord(section, parser.parse(row), style));
    } catch (error) {
      throw error instanceof BadRow ? parser.error(row, error.message) : error;
    }
  }
}

function readRecords(): RecordReader {
  return reader.over(writer.bytes.subarray(0, writer.length));
}

function referencesIn(record: RecordReader, section: Section, style: YamlStyle): RowId[] {
  const references: RowId[] = [];
  while (record.next()) {
    const { parent, target } = record;
    if (parent !== undefined) references.push(parent);
    if (target !== undefined && style !== "none") references.push(target);
    if (section === "field_values" && record.hasYaml) references.push(record.id);
  }
  return references;
}

function bucketOffsets(record: RecordReader, isFields: boolean): Uint32Array {
  const offsets = new Uint32Array(BUCKETS + 1);
  while (record.next()) {
    (offsets[bucketOf(isFields ? record.owner : record.id) + 1] as number) += record.end - record.position;
  }
  for (let bucket = 0; bucket < BUCKETS; bucket++) (offsets[bucket + 1] as number) += offsets[bucket] as number;
  return offsets;
}

function sortByBucket(record: RecordReader, isFields: boolean, next: Uint32Array): Uint8Array {
  const bytes = Buffer.allocUnsafeSlow(writer.length);
  const sorted = viewOf(bytes);
  while (record.next()) {
    const bucket = bucketOf(isFields ? record.owner : record.id);
    copyRange(writer.view, record.position, record.end, sorted, next[bucket] as number);
    (next[bucket] as number) += record.end - record.position;
  }
  return bytes;
}

/** The costly part of extraction, from JSON text to YAML text. It needs no other row, so any thread can do it. */
export function renderRun(run: StyledRun): RenderedRun {
  const section = run.section as Section;
  parser = new RunParser(run);
  writeRecords(section, run.style);
  const offsets = bucketOffsets(readRecords(), section === "fields");
  const bytes = sortByBucket(readRecords(), section === "fields", offsets.slice());
  return { section, bytes, offsets, references: referencesIn(readRecords(), section, run.style) };
}

export const RENDER: Task<StyledRun, RenderedRun> = { module: import.meta.url, run: renderRun };
