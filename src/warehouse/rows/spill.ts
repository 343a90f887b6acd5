import { asBuffer } from "../../base/bytes.js";
import { ScratchFile } from "../../files/scratch.js";
import { RecordReader, type RowId } from "./records.js";

export const BUCKETS = 128;
const MEMORY_BYTES = 2 << 20;

/** A table and its fields share a bucket, so a table's file can be written with only one bucket in memory. */
export function bucketOf(id: RowId | undefined): number {
  if (typeof id !== "string") return (id ?? 0) & (BUCKETS - 1);
  let hash = 0;
  for (let index = 0; index < id.length; index++) hash = (Math.imul(hash, 31) + id.charCodeAt(index)) | 0;
  return Math.imul(hash, 0x9e3779b1) >>> 25;
}

/** The records of one run, ordered by bucket: bucket `n` lies between `offsets[n]` and `offsets[n + 1]`. */
export interface Block {
  bytes: Uint8Array;
  offsets: Uint32Array;
}

/** Blocks of records: the first few in memory, the rest in a temporary file. Reading keeps the order of arrival. */
export class Spill {
  private readonly blocks: { offsets: Uint32Array; where: Buffer | number }[] = [];
  private readonly file = new ScratchFile();
  private memoryBytes = 0;
  private readonly reader = new RecordReader();
  private scratch = Buffer.alloc(0);

  add({ bytes, offsets }: Block): void {
    if (this.memoryBytes < MEMORY_BYTES) {
      this.blocks.push({ offsets, where: asBuffer(bytes) });
      this.memoryBytes += bytes.length;
      return;
    }
    this.blocks.push({ offsets, where: this.file.append(bytes) });
  }

  /** The returned reader is valid only until the next read. */
  bucket(bucket: number): RecordReader {
    return this.read(this.blocks, bucket, bucket + 1);
  }

  /** One reader for each block in turn. */
  *all(): Generator<RecordReader> {
    for (const block of this.blocks) yield this.read([block], 0, BUCKETS);
  }

  close(): void {
    this.file.close();
  }

  private read(blocks: Spill["blocks"], from: number, to: number): RecordReader {
    const size = blocks.reduce((sum, { offsets }) => sum + (offsets[to] as number) - (offsets[from] as number), 0);
    if (size > this.scratch.length) this.scratch = Buffer.allocUnsafeSlow(Math.ceil(size * 1.25));
    let filled = 0;
    for (const { offsets, where } of blocks) {
      const start = offsets[from] as number;
      const end = offsets[to] as number;
      if (start === end) continue;
      if (typeof where === "number") {
        this.file.readInto(this.scratch, filled, end - start, where + start);
      } else {
        where.copy(this.scratch, filled, start, end);
      }
      filled += end - start;
    }
    return this.reader.over(this.scratch.subarray(0, size));
  }
}
