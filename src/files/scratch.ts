import { randomUUID } from "node:crypto";
import { closeSync, openSync, readSync, unlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { ByteWriter } from "../base/bytes.js";
import { compareText, lazy } from "../base/data.js";
import { asUserError, MbtreeError } from "../base/errors.js";
import { indexIn } from "../base/sorted.js";
import type { Source } from "./source.js";

const WRITE_BYTES = 1 << 20;

function openNameless(): number {
  const path = join(tmpdir(), `mbtree-${randomUUID()}`);
  const file = openSync(path, "wx+", 0o600);
  // Without a name, the file goes when the process does, however that happens.
  unlinkSync(path);
  return file;
}

/** Callers never close a source, so its file is closed when it is garbage-collected. */
const unclosed = new FinalizationRegistry<number>(closeSync);

/** A temporary file to append to and read back. It is made when first written. */
export class ScratchFile {
  size = 0;
  private descriptor: number | undefined;

  /** Returns where the bytes start. */
  append(bytes: Uint8Array): number {
    try {
      if (this.descriptor === undefined) {
        this.descriptor = openNameless();
        unclosed.register(this, this.descriptor, this);
      }
      writeFileSync(this.descriptor, bytes);
    } catch (error) {
      const cause = asUserError(error)?.message;
      throw new MbtreeError(`Cannot keep temporary data in ${tmpdir()} (set TMPDIR to use another folder). ${cause}`);
    }
    this.size += bytes.length;
    return this.size - bytes.length;
  }

  readInto(target: Buffer, offset: number, length: number, position: number): void {
    readSync(this.descriptor as number, target, offset, length, position);
  }

  close(): void {
    if (this.descriptor !== undefined) closeSync(this.descriptor);
    unclosed.unregister(this);
    this.descriptor = undefined;
  }
}

/** Pieces of bytes that can be read back by number, in any order. Only the last megabyte stays in memory. */
export class ScratchList {
  private readonly file = new ScratchFile();
  private readonly pending = new ByteWriter();
  private readonly starts = [0];

  get length(): number {
    return this.starts.length - 1;
  }

  add(content: Uint8Array | string): void {
    const { file, pending } = this;
    pending.copy(typeof content === "string" ? Buffer.from(content) : content);
    this.starts.push(file.size + pending.length);
    if (pending.length < WRITE_BYTES) return;
    file.append(pending.bytes.subarray(0, pending.length));
    pending.length = 0;
  }

  /** The returned bytes are valid only until the next piece is added. */
  get(number: number): Buffer {
    const { file, pending } = this;
    const start = this.starts[number] as number;
    const end = this.starts[number + 1] as number;
    if (start >= file.size) return pending.bytes.subarray(start - file.size, end - file.size);
    const bytes = Buffer.allocUnsafe(end - start);
    file.readInto(bytes, 0, bytes.length, start);
    return bytes;
  }

  close(): void {
    this.file.close();
  }
}

/**
 * Stores files in a scratch file, as a source that can be read in any order. Only the last megabyte stays in memory.
 */
export function scratchSource(name: string, files: Iterable<{ path: string; content: Uint8Array | string }>): Source {
  const contents = new ScratchList();
  const names = new ByteWriter();
  for (const { path, content } of files) {
    names.text(`${path}\0`);
    contents.add(content);
  }
  // The index is built on first use, because the code that made the files still holds its memory at this point.
  const index = lazy(() => {
    const paths = names.bytes.toString("utf8", 0, names.length).split("\0").slice(0, -1);
    const order = Array.from(paths.keys()).sort((a, b) => compareText(paths[a] as string, paths[b] as string));
    return { order, sorted: order.map((number) => paths[number] as string) };
  });
  return {
    name,
    links: [],
    get paths() {
      return index().sorted;
    },
    read(path) {
      const number = index().order[indexIn(index().sorted, path)];
      if (number === undefined) throw new Error(`${path} is not among the files`);
      return contents.get(number);
    },
  };
}
