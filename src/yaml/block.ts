import { type Data, detach } from "../base/data.js";

// The hot path of reading. Metabase and mbtree write a small part of YAML: block maps and lists, one scalar a line,
// literal blocks. This reads just that, several times faster than js-yaml, and gives up on anything else, so that
// js-yaml remains the one that decides what is wrong with a file.

const SPACE = 32;
const DOUBLE_QUOTE = 34;
const QUOTE = 39;
const DASH = 45;
const BAR = 124;
/** Tabs, other line ends and control characters all have rules of their own. */
const UNUSUAL = /[^\n -~\xa0-\u2027\u202a-\ufefe\uff00-\ufffd]/;
const PLAIN_START = Uint8Array.from({ length: 128 }, (_, code) =>
  Number(/[\w/+=$(.~<-]/.test(String.fromCharCode(code))),
);
const ENDS_PLAIN = /:(?: |$)| (?:#|$)/;
const MAX_DEPTH = 100;
const LONGEST_KEY = 1000;
const GIVE_UP = Symbol("not in the common style");

const MAX_KNOWN_KEYS = 2000;
/** The same few keys make up most of every file. Kept as property names, they need no checking or interning again. */
const knownKeys = new Map<string, string>();

class BlockReader {
  /** The first character of the next thing to read, and its column; -1 at the end. */
  private at = 0;
  private column = 0;
  private lineEnd = -1;
  private depth = 0;

  constructor(
    private readonly text: string,
    private readonly resolve: (plain: string) => unknown,
  ) {}

  document(): unknown {
    this.nextLine();
    if (this.column !== 0 || this.text.startsWith("...")) throw GIVE_UP;
    const map = this.map(0);
    if (this.column >= 0) throw GIVE_UP;
    return map;
  }

  private nextLine(): void {
    const { text } = this;
    do {
      const start = this.lineEnd + 1;
      if (start >= text.length) {
        this.column = -1;
        return;
      }
      let at = start;
      while (text.charCodeAt(at) === SPACE) at++;
      this.at = at;
      this.column = at - start;
      this.lineEnd = text.indexOf("\n", at);
    } while (this.at === this.lineEnd);
  }

  private isItem(): boolean {
    return this.text.charCodeAt(this.at) === DASH && this.text.charCodeAt(this.at + 1) === SPACE;
  }

  /** The colon after the key that starts here, or -1. */
  private colon(): number {
    const { text, lineEnd } = this;
    const first = text.charCodeAt(this.at);
    if (first === DOUBLE_QUOTE) return -1;
    let at = text.indexOf(":", first === QUOTE ? this.afterQuoted() : this.at);
    while (at >= 0 && at < lineEnd && text.charCodeAt(at + 1) > SPACE) at = text.indexOf(":", at + 1);
    return at < lineEnd ? at : -1;
  }

  private afterQuoted(): number {
    let at = this.at;
    do at = this.text.indexOf("'", at + 1) + 1;
    while (at > 0 && this.text.charCodeAt(at) === QUOTE);
    if (at === 0 || at > this.lineEnd) throw GIVE_UP;
    return at;
  }

  private map(column: number): Data {
    const map: Data = {};
    if (++this.depth > MAX_DEPTH) throw GIVE_UP;
    while (this.column === column) {
      const colon = this.colon();
      const key = colon > this.at && colon - this.at < LONGEST_KEY ? this.key(colon) : undefined;
      if (key === undefined || map[key] !== undefined) throw GIVE_UP;
      if (colon + 1 < this.lineEnd) {
        this.at = colon + 2;
        map[key] = this.restOfLine(column);
      } else {
        this.nextLine();
        map[key] = this.below(column);
      }
    }
    if (this.column > column) throw GIVE_UP;
    this.depth--;
    return map;
  }

  /** The value of a key in this column that has nothing after its colon. */
  private below(column: number): unknown {
    if (this.column >= column && this.isItem()) return this.list(this.column);
    return this.column > column ? this.map(this.column) : this.resolve("");
  }

  private key(colon: number): string {
    const source = this.text.slice(this.at, colon);
    const known = knownKeys.get(source);
    if (known !== undefined) return known;
    const key = this.scalar(colon);
    if (typeof key !== "string") throw GIVE_UP;
    if (knownKeys.size < MAX_KNOWN_KEYS) knownKeys.set(detach(source), Object.keys({ [key]: null })[0] as string);
    return key;
  }

  /** What follows a dash in this column. */
  private item(column: number): unknown {
    if (this.isItem()) return this.list(this.column);
    return this.colon() >= 0 ? this.map(this.column) : this.restOfLine(column);
  }

  private list(column: number): unknown[] {
    const list: unknown[] = [];
    if (++this.depth > MAX_DEPTH) throw GIVE_UP;
    while (this.column === column && this.isItem()) {
      this.at += 2;
      this.column += 2;
      list.push(this.item(column));
    }
    if (this.column > column) throw GIVE_UP;
    this.depth--;
    return list;
  }

  private restOfLine(parentColumn: number): unknown {
    if (this.text.charCodeAt(this.at) === BAR) return this.literal(parentColumn);
    const value = this.scalar(this.lineEnd);
    this.nextLine();
    return value;
  }

  private scalar(end: number): unknown {
    const source = this.text.slice(this.at, end);
    const first = source.charCodeAt(0);
    if (first >= 128 || PLAIN_START[first] === 1) {
      if (first === DASH && !/^-\w/.test(source)) throw GIVE_UP;
      if (ENDS_PLAIN.test(source)) throw GIVE_UP;
      return this.resolve(source);
    }
    if (first === QUOTE && this.afterQuoted() === end) return source.slice(1, -1).replaceAll("''", "'");
    if (source === "[]") return [];
    if (source === "{}") return {};
    if (first === DOUBLE_QUOTE && /^"(?:[^"\\]|\\["\\nrt])*"$/.test(source)) return JSON.parse(source);
    throw GIVE_UP;
  }

  private literal(parentColumn: number): string {
    const header = this.text.slice(this.at, this.lineEnd);
    const start = this.lineEnd + 1;
    this.nextLine();
    const indent = this.column;
    if (!/^\|[-+]?$/.test(header) || indent <= parentColumn || this.at !== start + indent) throw GIVE_UP;
    let end = start;
    for (; this.column >= indent; this.nextLine()) end = this.lineEnd;
    const lines = this.text.slice(start, end).split("\n");
    const breaks = this.text.slice(end, this.column < 0 ? undefined : this.at - this.column);
    // Spaces on an otherwise empty last line would be content.
    if (breaks.includes(" ")) throw GIVE_UP;
    const body = lines.map((line) => line.slice(indent)).join("\n");
    if (header === "|+") return body + breaks;
    return header === "|" ? `${body}\n` : body;
  }
}

/** The document, or undefined if the text is not in the common style. `resolve` gives an unquoted scalar its value. */
export function readBlockStyle(text: string, resolve: (plain: string) => unknown): unknown {
  if (!text.endsWith("\n") || UNUSUAL.test(text) || text.includes("\n...")) return undefined;
  try {
    return new BlockReader(text, resolve).document();
  } catch (error) {
    if (error === GIVE_UP) return undefined;
    throw error;
  }
}
