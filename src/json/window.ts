/** A place in a file, for error messages. */
export interface Place {
  file: string;
  line: number;
  byte: number;
}

export function placeAfter(place: Place, bytes: Buffer): Place {
  let { line } = place;
  for (let at = bytes.indexOf(0x0a); at >= 0; at = bytes.indexOf(0x0a, at + 1)) line++;
  return { file: place.file, line, byte: place.byte + bytes.length };
}

/** The unread part of a stream, as far as it has been loaded. */
export class Window {
  bytes: Buffer = Buffer.alloc(0);
  place: Place;

  constructor(
    file: string,
    private readonly chunks: AsyncIterator<Buffer>,
  ) {
    this.place = { file, line: 1, byte: 0 };
  }

  /** Loads until `size` bytes are there or the stream ends. False when nothing was added. */
  async load(size: number): Promise<boolean> {
    const parts = [this.bytes];
    for (let loaded = this.bytes.length; loaded < size; ) {
      const { done, value } = await this.chunks.next();
      if (done) break;
      parts.push(value);
      loaded += value.length;
    }
    if (parts.length > 1) this.bytes = Buffer.concat(parts);
    return parts.length > 1;
  }

  take(length: number): Buffer {
    const taken = this.bytes.subarray(0, length);
    this.bytes = this.bytes.subarray(length);
    this.place = placeAfter(this.place, taken);
    return taken;
  }

  /** Skips white space and shows the next character; empty at the end. */
  async peek(): Promise<string> {
    do {
      const at = this.bytes.findIndex((byte) => byte !== 0x20 && byte !== 0x0a && byte !== 0x0d && byte !== 0x09);
      this.take(at < 0 ? this.bytes.length : at);
    } while (this.bytes.length === 0 && (await this.load(1)));
    return this.bytes.toString("latin1", 0, 1);
  }

  /** Takes the next character if it is this one. */
  async accept(character: string): Promise<boolean> {
    return (await this.peek()) === character && this.take(1).length > 0;
  }
}
