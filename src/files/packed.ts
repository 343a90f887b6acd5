import { deflateRawSync, inflateRawSync } from "node:zlib";
import { ByteWriter } from "../base/bytes.js";

const BLOCK_BYTES = 64 << 10;
/** Below this total, compressing would cost more time than the memory is worth. */
const PLAIN_BYTES = 8 << 20;

interface Block {
  bytes: Buffer;
  isCompressed: boolean;
}

/** Files held in memory in small compressed blocks, which gives a stream the random access of a folder. */
export class PackedFiles {
  private readonly places = new Map<string, { block: number; start: number; end: number }>();
  private readonly blocks: Block[] = [];
  private readonly open = new ByteWriter();
  private recent: { block: Block; bytes: Buffer } | undefined;

  get paths(): string[] {
    return [...this.places.keys()].sort();
  }

  add(path: string, content: Uint8Array | string): void {
    const start = this.open.length;
    if (typeof content === "string") {
      this.open.text(content);
    } else {
      this.open.copy(content);
    }
    this.places.set(path, { block: this.blocks.length, start, end: this.open.length });
    if (this.open.length >= BLOCK_BYTES) this.closeBlock();
  }

  read(path: string): Buffer {
    const place = this.places.get(path);
    if (!place) throw new Error(`${path} is not among the packed files`);
    if (place.block === this.blocks.length) this.closeBlock();
    const block = this.blocks[place.block] as Block;
    if (this.recent?.block !== block) {
      this.recent = {
        block,
        bytes: block.isCompressed ? inflateRawSync(block.bytes, { chunkSize: 2 * BLOCK_BYTES }) : block.bytes,
      };
    }
    return this.recent.bytes.subarray(place.start, place.end);
  }

  private closeBlock(): void {
    const bytes = this.open.take();
    const isCompressed = this.blocks.length * BLOCK_BYTES > PLAIN_BYTES;
    // Copying the result frees zlib's larger working buffer.
    this.blocks.push({ bytes: isCompressed ? Buffer.from(deflateRawSync(bytes, { level: 1 })) : bytes, isCompressed });
  }
}
