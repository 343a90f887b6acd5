import { ensure } from "../base/data.js";

export const MAX_DEPTH = 64;

/** A number spelled with fewer characters than this, and no exponent, always survives as a double. */
const LONG_NUMBER = 16;

export interface Scan {
  /** The comma or closing bracket after each whole value. */
  ends: number[];
  /** For each value by its index, the start and end of the numbers in it that a double may not hold. */
  longNumbers: Map<number, [number, number][]>;
  stop: "closed" | "enough" | "needs-more" | "too-deep";
}

function newList(): [number, number][] {
  return [];
}

function isInNumber(byte: number): boolean {
  return (byte >= 0x30 && byte <= 0x39) || byte === 0x2e || byte === 0x2d || byte === 0x2b || (byte | 0x20) === 0x65;
}

/**
 * Finds where the comma-separated values at the start of `bytes` end. It follows only strings and brackets:
 * `JSON.parse` checks the rest, several times faster than any tokenizer written in JavaScript.
 */
export function scanValues(bytes: Uint8Array, most = Number.POSITIVE_INFINITY): Scan {
  const ends: number[] = [];
  const longNumbers: Scan["longNumbers"] = new Map();
  const { length } = bytes;
  let depth = 0;
  for (let at = 0; at < length; at++) {
    const byte = bytes[at] as number;
    if (byte === 0x22) {
      for (at++; at < length; at++) {
        const inner = bytes[at];
        if (inner === 0x22) break;
        if (inner === 0x5c) at++;
      }
    } else if (byte === 0x2c) {
      if (depth === 0 && ends.push(at) === most) return { ends, longNumbers, stop: "enough" };
    } else if (byte <= 0x39) {
      if (byte < 0x2d) continue;
      const start = at;
      let letters = 0;
      while (at + 1 < length && isInNumber(bytes[at + 1] as number)) letters |= bytes[++at] as number;
      if (at + 1 - start >= LONG_NUMBER || letters & 0x40) {
        ensure(longNumbers, ends.length, newList).push([start, at + 1]);
      }
    } else if ((byte | 0x20) === 0x7b) {
      if (++depth > MAX_DEPTH) return { ends, longNumbers, stop: "too-deep" };
    } else if ((byte | 0x20) === 0x7d && depth-- === 0) {
      ends.push(at);
      return { ends, longNumbers, stop: "closed" };
    }
  }
  return { ends, longNumbers, stop: "needs-more" };
}
