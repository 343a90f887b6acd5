import { gzipSync } from "node:zlib";

/** Node has `zlib.crc32` only from 20.15 on, so this reads the checksum from the end of a gzip stream. */
export function crc32(text: string): number {
  const packed = gzipSync(text, { level: 0 });
  return packed.readUInt32LE(packed.length - 8);
}
