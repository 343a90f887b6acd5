import { createGunzip, type Gunzip } from "node:zlib";
import { MbtreeError } from "../base/errors.js";

const CHUNK_BYTES = 512 << 10;

function trailingLineEnds(bytes: Buffer): number {
  return bytes.length - 1 - bytes.findLastIndex((byte) => byte !== 0x0a && byte !== 0x0d);
}

/**
 * Writes the chunks to `stream`, without any line ends that an editor or a shell has appended, which zlib would take
 * for more data. Gzip data ends in its uncompressed size, which tells whether a final CR or LF byte belongs to it.
 */
async function feed(stream: Gunzip, chunks: AsyncIterable<Buffer>, bytesTaken: () => number): Promise<void> {
  let heldBack: Buffer = Buffer.alloc(0);
  let wake = (): void => {};
  stream.once("close", () => wake());
  for await (const chunk of chunks) {
    if (stream.destroyed) {
      return;
    }
    const bytes = heldBack.length > 0 ? Buffer.concat([heldBack, chunk]) : chunk;
    const end = bytes.length - trailingLineEnds(bytes.subarray(-8));
    heldBack = bytes.subarray(end);
    await new Promise<void>((resolve) => {
      wake = resolve;
      stream.write(bytes.subarray(0, end), () => resolve());
    });
  }
  const size = Buffer.alloc(4);
  size.writeUInt32LE((bytesTaken() + stream.readableLength) % 2 ** 32);
  stream.end(heldBack.subarray(0, trailingLineEnds(size)));
}

export async function* gunzip(name: string, chunks: AsyncIterable<Buffer>): AsyncIterable<Buffer> {
  const stream = createGunzip({ chunkSize: CHUNK_BYTES });
  let taken = 0;
  feed(stream, chunks, () => taken).catch((error) => stream.destroy(error));
  try {
    for await (const chunk of stream) {
      taken += chunk.length;
      yield chunk;
    }
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (!code?.startsWith("Z_")) throw error;
    const fault = code === "Z_BUF_ERROR" ? "truncated" : "corrupt";
    throw new MbtreeError(`${name}: the gzip data is ${fault}. Download or pack it again.`);
  }
}
