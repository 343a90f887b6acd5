import { createReadStream, statSync } from "node:fs";
import { utf16Encoding } from "../base/encoding.js";
import { MbtreeError } from "../base/errors.js";
import type { Progress, ProgressOptions } from "../base/progress.js";
import { gunzip } from "./gunzip.js";

export type Chunks = AsyncIterable<Buffer>;

/** A stream of bytes with a name for error messages, and a look at how it starts. */
export interface Input {
  name: string;
  head: Buffer;
  chunks: Chunks;
  /** How many bytes have been read so far, before decompression. */
  storedBytes(): number;
}

const CHUNK_BYTES = 512 << 10;
/** One tar header, which is the longest thing that has to be recognised. */
const HEAD_BYTES = 512;
const UTF8_MARK = Buffer.from("\ufeff");

export async function peek(name: string, stream: Chunks): Promise<Omit<Input, "storedBytes">> {
  const iterator = stream[Symbol.asyncIterator]();
  let head = Buffer.alloc(0);
  while (head.length < HEAD_BYTES) {
    const { done, value } = await iterator.next();
    if (done) break;
    head = Buffer.concat([head, value]);
  }
  async function* chunks(): Chunks {
    try {
      yield head;
      yield* { [Symbol.asyncIterator]: () => iterator };
    } finally {
      await iterator.return?.();
    }
  }
  return { name, head, chunks: chunks() };
}

export function isTar(head: Buffer): boolean {
  return head.toString("latin1", 257, 262) === "ustar" && head.includes(0);
}

function isGzip(head: Buffer): boolean {
  return head[0] === 0x1f && head[1] === 0x8b;
}

const UNSUPPORTED_FORMATS: [magic: RegExp, name: string][] = [
  [/^PK(?:\x03\x04|\x05\x06)/, "a zip file"],
  [/^BZh\d/, "a bzip2 file"],
  [/^\xfd7zXZ/, "an xz file"],
  [/^\x28\xb5\x2f\xfd/, "a Zstandard file"],
  [/^7z\xbc\xaf/, "a 7-Zip file"],
];

function refuseUnsupportedFormats(name: string, head: Buffer): void {
  if (isGzip(head)) {
    throw new MbtreeError(`${name} is gzipped twice. Take one layer off with gunzip.`);
  }
  const start = head.toString("latin1", 0, 40);
  const format = UNSUPPORTED_FORMATS.find(([magic]) => magic.test(start))?.[1];
  if (format) {
    throw new MbtreeError(`${name} is ${format}, and only gzip and tar can be read. Unpack it first.`);
  }
  if (start.startsWith("version https://git-lfs")) {
    throw new MbtreeError(`${name} is a Git LFS pointer. Run \`git lfs pull\`, and name the checked-out file.`);
  }
}

/** Opens a stream, and decompresses it if it is gzipped. */
export async function openStream(name: string, chunks: Chunks): Promise<Input> {
  let stored = 0;
  const onProgress = ({ done }: Progress): void => {
    stored = done;
  };
  const raw = await peek(name, withProgress(chunks, "Reading", undefined, { onProgress }));
  const input = isGzip(raw.head) ? await peek(name, gunzip(name, raw.chunks)) : raw;
  refuseUnsupportedFormats(name, input.head);
  return { ...input, storedBytes: () => stored };
}

export async function* withProgress(
  chunks: Chunks,
  task: string,
  total: number | undefined,
  { onProgress }: ProgressOptions,
): Chunks {
  let done = 0;
  for await (const chunk of chunks) {
    done += chunk.length;
    onProgress?.({ task, done, total, unit: "bytes" });
    yield chunk;
  }
}

/** Opens a file, or standard input for `-`. */
export async function openInput(file: string, options: ProgressOptions = {}): Promise<Input> {
  if (file === "-") return openStream("standard input", withProgress(process.stdin, "Reading", undefined, options));
  const stats = statSync(file, { throwIfNoEntry: false });
  if (!stats) throw new MbtreeError(`${file}: no such file or folder`);
  const chunks = createReadStream(file, { highWaterMark: CHUNK_BYTES });
  return openStream(file, withProgress(chunks, "Reading", stats.size || undefined, options));
}

/** The input's text as UTF-8 without a byte-order mark. */
export async function* asUtf8({ name, head, chunks }: Input): Chunks {
  const encoding = utf16Encoding(head);
  if (!encoding) {
    let skip = head.subarray(0, UTF8_MARK.length).equals(UTF8_MARK) ? UTF8_MARK.length : 0;
    for await (const chunk of chunks) {
      yield chunk.subarray(skip);
      skip = 0;
    }
    return;
  }
  const decoder = new TextDecoder(encoding, { fatal: true });
  const decode = (chunk?: Buffer): Buffer => {
    try {
      return Buffer.from(decoder.decode(chunk, { stream: chunk !== undefined }));
    } catch {
      throw new MbtreeError(`${name} starts like UTF-16 but is truncated or not valid UTF-16. Save it as UTF-8.`);
    }
  };
  for await (const chunk of chunks) yield decode(chunk);
  yield decode();
}
