/** A `Buffer` arrives in another thread as a plain `Uint8Array`. This wraps it again, without copying. */
export function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

/** For pieces the size of a row, this is faster than a call to `Buffer.copy`. */
export function copyRange(source: DataView, start: number, end: number, target: DataView, to: number): void {
  const shift = to - start;
  let at = start;
  for (; at + 4 <= end; at += 4) target.setInt32(at + shift, source.getInt32(at, true), true);
  for (; at < end; at++) target.setUint8(at + shift, source.getUint8(at));
}

/** Below this length a loop beats the call into native code. */
const SHORT_TEXT = 48;

/** A buffer that grows as it is written. */
export class ByteWriter {
  bytes = Buffer.allocUnsafeSlow(1 << 20);
  view = viewOf(this.bytes);
  length = 0;

  reserve(more: number): void {
    if (this.length + more <= this.bytes.length) return;
    const larger = Buffer.allocUnsafeSlow(Math.max(this.length + more, this.bytes.length * 2));
    this.bytes.copy(larger, 0, 0, this.length);
    this.bytes = larger;
    this.view = viewOf(larger);
  }

  text(text: string): void {
    this.reserve(text.length * 3);
    const { bytes, length } = this;
    if (text.length < SHORT_TEXT) {
      let seen = 0;
      for (let index = 0; index < text.length; index++) {
        const code = text.charCodeAt(index);
        bytes[length + index] = code;
        seen |= code;
      }
      if (seen < 0x80) {
        this.length += text.length;
        return;
      }
    }
    this.length += bytes.write(text, length);
  }

  copy(source: Uint8Array): void {
    this.reserve(source.length);
    this.bytes.set(source, this.length);
    this.length += source.length;
  }

  copyRange(source: DataView, start: number, end: number): void {
    this.reserve(end - start);
    copyRange(source, start, end, this.view, this.length);
    this.length += end - start;
  }

  /** Returns a copy of what was written, and empties the writer. */
  take(): Buffer {
    const taken = Buffer.allocUnsafeSlow(this.length);
    this.bytes.copy(taken, 0, 0, this.length);
    this.length = 0;
    return taken;
  }
}
