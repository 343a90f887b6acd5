import type { Data } from "../base/data.js";
import { OrdinaryText } from "./ordinary-text.js";

// The hot path of reading. Metabase and mbtree write a small part of YAML: block maps and lists, literal blocks, and
// scalars and brackets that end on their line. This reads just that, several times faster than js-yaml, and gives up
// on anything else, so that js-yaml remains the one that decides what is wrong with a file.

const NEWLINE = 10;
const SPACE = 32;
const DOUBLE_QUOTE = 34;
const HASH = 35;
const QUOTE = 39;
const COMMA = 44;
const DASH = 45;
const DOT = 46;
const COLON = 58;
const QUESTION_MARK = 63;
const OPEN_LIST = 91;
const BACKSLASH = 92;
const CLOSE_LIST = 93;
const OPEN_MAP = 123;
const BAR = 124;
const CLOSE_MAP = 125;

/** A lookup table by character code, which is faster than testing the pattern. */
function asciiTable(pattern: RegExp): Uint8Array {
  return Uint8Array.from({ length: 256 }, (_, code) => Number(pattern.test(String.fromCharCode(code))));
}

const PLAIN_START = asciiTable(/[\w/+=$(.~<\\^;)-]/);
/** The characters that may end an unquoted scalar, outside brackets and inside. */
const BLOCK_STOPS = asciiTable(/[\n:#]/);
const FLOW_STOPS = asciiTable(/[\n:#,[\]{}]/);
const SIMPLE_ESCAPES = asciiTable(/["\\nrt]/);
const MAX_DEPTH = 100;
const LONGEST_KEY = 1000;
const GIVE_UP = Symbol("not in the common style");

class BlockReader {
  /** The next character to read. */
  private at = 0;
  /** The column of the key or dash that is being read; -1 at the end. */
  private column = 0;
  private depth = 0;
  private readonly texts: OrdinaryText;

  constructor(
    private readonly bytes: Buffer,
    private readonly resolve: (plain: string) => unknown,
  ) {
    this.texts = new OrdinaryText(bytes);
  }

  document(): unknown {
    this.startLine(0);
    if (this.column !== 0) throw GIVE_UP;
    const map = this.map(0);
    if (this.column >= 0) throw GIVE_UP;
    return map;
  }

  /** The file ends in a line break, which stops every search before it runs out of bytes. */
  private byteAt(at: number): number {
    return this.bytes[at] as number;
  }

  private text(start: number, end: number): string {
    const text = this.texts.between(start, end);
    if (text === undefined) throw GIVE_UP;
    return text;
  }

  /** Goes to the first thing on the line that starts here, or on the next line that is not blank. */
  private startLine(start: number): void {
    const { length } = this.bytes;
    let lineStart = start;
    for (let at = start; at < length; at++) {
      const code = this.byteAt(at);
      if (code === NEWLINE) {
        lineStart = at + 1;
      } else if (code !== SPACE) {
        this.at = at;
        this.column = at - lineStart;
        return;
      }
    }
    this.at = length;
    this.column = -1;
  }

  private endLine(): void {
    if (!this.take(NEWLINE)) throw GIVE_UP;
    this.startLine(this.at);
  }

  private take(code: number): boolean {
    const isThere = this.byteAt(this.at) === code;
    if (isThere) this.at++;
    return isThere;
  }

  /** Whether this sign stands here as a word by itself. */
  private isSign(code: number): boolean {
    return this.byteAt(this.at) === code && this.byteAt(this.at + 1) <= SPACE;
  }

  private map(column: number): Data {
    const map: Data = {};
    if (++this.depth > MAX_DEPTH) throw GIVE_UP;
    while (this.column === column) {
      const isLong = this.isSign(QUESTION_MARK);
      const key = isLong ? this.longKey(column) : this.key(BLOCK_STOPS);
      if (Object.hasOwn(map, key) || !this.isSign(COLON)) throw GIVE_UP;
      map[key] = isLong ? this.item(column) : this.valueAfterColon(column);
    }
    if (this.column > column) throw GIVE_UP;
    this.depth--;
    return map;
  }

  private key(stops: Uint8Array): string {
    const source = this.scalarSource(stops);
    const first = source.charCodeAt(0);
    const mayBeMarker = first === DASH || first === DOT;
    if (source.length >= LONGEST_KEY || (mayBeMarker && /^(?:---|\.\.\.)/.test(source))) throw GIVE_UP;
    const key = this.scalar(source);
    if (key === "__proto__") throw GIVE_UP;
    return typeof key === "string" ? key : String(key);
  }

  /** A key after `? `, whose colon starts the next line. */
  private longKey(column: number): string {
    this.at++;
    if (!this.take(SPACE)) throw GIVE_UP;
    const key = this.key(BLOCK_STOPS);
    this.endLine();
    if (this.column !== column) throw GIVE_UP;
    return key;
  }

  private valueAfterColon(column: number): unknown {
    this.at++;
    if (this.take(SPACE)) return this.restOfLine(column);
    this.endLine();
    if (this.column >= column && this.isSign(DASH)) return this.list(this.column);
    return this.column > column ? this.map(this.column) : this.resolve("");
  }

  private list(column: number): unknown[] {
    const list: unknown[] = [];
    if (++this.depth > MAX_DEPTH) throw GIVE_UP;
    while (this.column === column && this.isSign(DASH)) list.push(this.item(column));
    if (this.column > column) throw GIVE_UP;
    this.depth--;
    return list;
  }

  /** What follows the dash in this column, or the colon of a long key. A map or a list may start on the same line. */
  private item(column: number): unknown {
    const sign = this.byteAt(this.at++);
    this.take(SPACE);
    if (this.take(NEWLINE)) {
      this.startLine(this.at);
      // A list below a colon is its value, even without indentation.
      if (sign === COLON && this.column >= column && this.isSign(DASH)) throw GIVE_UP;
      return this.resolve("");
    }
    this.column = column + 2;
    if (this.isSign(DASH)) return this.list(this.column);
    return this.startsMap() ? this.map(this.column) : this.restOfLine(column);
  }

  private startsMap(): boolean {
    const first = this.byteAt(this.at);
    if (first === OPEN_LIST || first === OPEN_MAP) return false;
    return this.isSign(QUESTION_MARK) || this.byteAt(this.scalarEnd(BLOCK_STOPS)) === COLON;
  }

  private restOfLine(parentColumn: number): unknown {
    if (this.byteAt(this.at) === BAR) return this.literal(parentColumn);
    const value = this.inline(BLOCK_STOPS);
    this.endLine();
    return value;
  }

  private inline(stops: Uint8Array): unknown {
    if (this.take(OPEN_LIST)) return this.flowList();
    if (this.take(OPEN_MAP)) return this.flowMap();
    return this.scalar(this.scalarSource(stops));
  }

  private flowList(): unknown[] {
    const list: unknown[] = [];
    if (this.take(CLOSE_LIST)) return list;
    if (++this.depth > MAX_DEPTH) throw GIVE_UP;
    do list.push(this.inline(FLOW_STOPS));
    while (this.hasMoreBefore(CLOSE_LIST));
    this.depth--;
    return list;
  }

  private flowMap(): Data {
    const map: Data = {};
    if (this.take(CLOSE_MAP)) return map;
    if (++this.depth > MAX_DEPTH) throw GIVE_UP;
    do {
      const key = this.key(FLOW_STOPS);
      if (Object.hasOwn(map, key) || !this.take(COLON) || !this.take(SPACE)) throw GIVE_UP;
      map[key] = this.inline(FLOW_STOPS);
    } while (this.hasMoreBefore(CLOSE_MAP));
    this.depth--;
    return map;
  }

  /** Takes the comma after an item in brackets, or the closing bracket. */
  private hasMoreBefore(bracket: number): boolean {
    if (this.take(bracket)) return false;
    if (!this.take(COMMA)) throw GIVE_UP;
    this.take(SPACE);
    return true;
  }

  /** Where the quoted scalar that starts here ends. */
  private quotedEnd(quote: number): number {
    for (let at = this.at + 1; ; at++) {
      const code = this.byteAt(at);
      if (code === NEWLINE) throw GIVE_UP;
      if (code === BACKSLASH && quote === DOUBLE_QUOTE && !SIMPLE_ESCAPES[this.byteAt(++at)]) throw GIVE_UP;
      if (code !== quote) continue;
      // Between single quotes, two stand for one.
      if (quote === DOUBLE_QUOTE || this.byteAt(at + 1) !== QUOTE) return at + 1;
      at++;
    }
  }

  private scalarEnd(stops: Uint8Array): number {
    const { bytes } = this;
    const first = this.byteAt(this.at);
    if (first === QUOTE || first === DOUBLE_QUOTE) return this.quotedEnd(first);
    for (let at = this.at; ; at++) {
      const code = bytes[at] as number;
      if (stops[code] === 0) continue;
      if (code === HASH && this.byteAt(at - 1) !== SPACE) continue;
      if (code !== COLON) return at;
      const next = this.byteAt(at + 1);
      if (next <= SPACE || (next !== COLON && next !== HASH && stops[next] === 1)) return at;
    }
  }

  private scalarSource(stops: Uint8Array): string {
    const start = this.at;
    this.at = this.scalarEnd(stops);
    if (this.byteAt(this.at - 1) === SPACE) throw GIVE_UP;
    return this.text(start, this.at);
  }

  private scalar(source: string): unknown {
    const first = source.charCodeAt(0);
    if (first === QUOTE) return source.slice(1, -1).replaceAll("''", "'");
    if (first === DOUBLE_QUOTE) return JSON.parse(source);
    const isPlain = first === DASH ? /^-\S/.test(source) : first >= 128 || PLAIN_START[first] === 1;
    if (!isPlain || source === "<<") throw GIVE_UP;
    return this.resolve(source);
  }

  private literal(parentColumn: number): string {
    const { bytes } = this;
    const start = bytes.indexOf(NEWLINE, this.at) + 1;
    const [header, digit, ending] = /^\|([1-9]?)([-+]?)$/.exec(this.text(this.at, start - 1)) ?? [];
    this.startLine(start);
    const indent = digit ? parentColumn + Number(digit) : this.column;
    if (!header || indent <= parentColumn || this.column < indent) throw GIVE_UP;
    // Without a digit, a blank first line may set the indentation.
    if (!digit && this.at !== start + indent) throw GIVE_UP;
    let end = start;
    for (; this.column >= indent; this.startLine(end + 1)) end = bytes.indexOf(NEWLINE, this.at);
    const lines = this.text(start, end).split("\n");
    const breaks = this.text(end, this.column < 0 ? bytes.length : this.at - this.column);
    // Spaces on an otherwise empty last line would be content.
    if (breaks.includes(" ")) throw GIVE_UP;
    const body = lines.map((line) => line.slice(indent)).join("\n");
    if (ending === "+") return body + breaks;
    return ending === "-" ? body : `${body}\n`;
  }
}

/** The document, or undefined if the file is not in the common style. `resolve` gives an unquoted scalar its value. */
export function readBlockStyle(bytes: Buffer, resolve: (plain: string) => unknown): unknown {
  if (bytes.at(-1) !== NEWLINE) return undefined;
  try {
    return new BlockReader(bytes, resolve).document();
  } catch (error) {
    if (error === GIVE_UP) return undefined;
    throw error;
  }
}
