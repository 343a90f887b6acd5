import { viewOf } from "../base/bytes.js";

/** Tabs, other line ends and control characters have rules of their own in YAML. U+FFFD stands for invalid UTF-8. */
const UNUSUAL = /[^\n -~\xa0-\u2027\u202a-\ufefe\uff00-\ufffc]/;

const SLOT_BITS = 12;
const SLOTS = 1 << SLOT_BITS;
const LONGEST_CACHED = 48;

// A few keys, names and types make up most of every file. Reusing their strings saves decoding them, and makes later
// lookups quicker. Each slot of this cache holds the latest text that hashes to it. Bytes are compared four at a time:
// `starts` has all but the last four, which are in `ends`.
const texts = new Array<string>(SLOTS).fill("");
const lengths = new Uint8Array(SLOTS);
const starts = new DataView(new ArrayBuffer(SLOTS * LONGEST_CACHED));
const ends = new Int32Array(SLOTS);

function mix(hash: number, part: number): number {
  return Math.imul(hash ^ part, 0x9e3779b1);
}

/** Cuts strings from a file's bytes. */
export class OrdinaryText {
  private readonly view: DataView;

  constructor(private readonly bytes: Buffer) {
    this.view = viewOf(bytes);
  }

  /** Undefined if the text has a character that needs special care. */
  between(start: number, end: number): string | undefined {
    const { view } = this;
    const length = end - start;
    if (length > LONGEST_CACHED) return this.decode(start, end);
    const last = this.lastFour(start, end);
    const middle = length > 4 ? view.getInt32(start + ((length - 4) >> 1), true) : 0;
    const slot = mix(mix(mix(length, last), middle), length > 4 ? view.getInt32(start, true) : 0) >>> (32 - SLOT_BITS);
    const shift = slot * LONGEST_CACHED - start;
    let at = start;
    while (at + 4 < end && starts.getInt32(at + shift, true) === view.getInt32(at, true)) at += 4;
    if (at + 4 >= end && lengths[slot] === length && ends[slot] === last) return texts[slot];

    const text = this.decode(start, end);
    if (text === undefined) return undefined;
    for (; at + 4 < end; at += 4) starts.setInt32(at + shift, view.getInt32(at, true), true);
    texts[slot] = text;
    lengths[slot] = length;
    ends[slot] = last;
    return text;
  }

  /** The last four bytes as one number, or all the bytes of a shorter text. */
  private lastFour(start: number, end: number): number {
    if (end - start >= 4) return this.view.getInt32(end - 4, true);
    let packed = 0;
    for (let at = start; at < end; at++) packed = (packed << 8) | this.view.getUint8(at);
    return packed;
  }

  private decode(start: number, end: number): string | undefined {
    const text = this.bytes.toString(undefined, start, end);
    return UNUSUAL.test(text) ? undefined : text;
  }
}
