import { KEYWORDS, yamlEntry } from "../../yaml/write.js";
import { type RecordWriter, SLOT } from "./records.js";
import { KEY_ORDER, type YamlStyle } from "./rows.js";

// The hot path. Nearly every row of a large file is a flat field with the usual keys, and its YAML is nearly its
// JSON, so the bytes are copied across without becoming strings or objects. That is several times faster than
// `JSON.parse` and `toRecord`, which take any row that this declines, and must give the same record.

interface KnownKey {
  name: string;
  bytes: Uint8Array;
  bit: number;
  /** Where a link goes in the record; -1 for a key that holds text. */
  slot: number;
}

const LINKS = { id: SLOT.id, table_id: SLOT.owner, parent_id: SLOT.parent, fk_target_field_id: SLOT.target };
const TEXTS = KEY_ORDER.filter((name) => !["engine", "schema", "nfc_path"].includes(name));
const KEYS = [...Object.entries(LINKS), ...TEXTS.map((name) => [name, -1] as const)].map(
  ([name, slot], index): KnownKey => ({ name, slot, bit: 1 << index, bytes: new Uint8Array(Buffer.from(name)) }),
);
const bitOf = (name: string): number => KEYS.find((key) => key.name === name)?.bit ?? 0;
const NAME = bitOf("name");
const REQUIRED = bitOf("id") | bitOf("table_id") | NAME;

/** The first two letters tell the known keys apart. */
const KEY_BY_START = new Int8Array(1 << 16).fill(-1);
KEYS.forEach(({ name }, index) => {
  KEY_BY_START[(name.charCodeAt(0) << 8) | name.charCodeAt(1)] = index;
});

const QUOTE = 34;
const BACKSLASH = 92;
const COLON = 58;
const COMMA = 44;
const SPACE = 32;
const DASH = 45;
const NEWLINE = 10;
const OPEN = 123;
const CLOSE = 125;

function byteClass(pattern: RegExp): Uint8Array {
  return Uint8Array.from({ length: 256 }, (_, byte) => Number(pattern.test(String.fromCharCode(byte))));
}

const IS_SPACE = byteClass(/[ \t\r\n]/);
const STARTS_PLAIN = byteClass(/[A-Za-z_]/);
const STAYS_PLAIN = byteClass(/[ !$-9;-[\]-~]/);

/** Hashes a short word, ignoring case. A collision is harmless: the word is only handled by the slower code. */
function wordHash(bytes: Uint8Array, start: number, end: number): number {
  let value = 0;
  for (let at = start; at < end; at++) value = (value << 5) | ((bytes[at] as number) & 31);
  return value;
}

const KEYWORD_HASHES = new Set(KEYWORDS.map((word) => wordHash(Buffer.from(word), 0, word.length)));

function skipSpace(json: Uint8Array, from: number): number {
  let at = from;
  while (IS_SPACE[json[at] as number] === 1) at++;
  return at;
}

function parseString(json: Buffer, open: number, close: number): string | undefined {
  try {
    return JSON.parse(json.toString("utf8", open, close + 1));
  } catch {
    return undefined;
  }
}

/**
 * Appends the record of the row between `start` and `end`. If it returns false, the caller must discard what it
 * appended.
 */
export function copyPlainField(
  json: Buffer,
  start: number,
  end: number,
  writer: RecordWriter,
  style: YamlStyle,
): boolean {
  const record = writer.blank(SLOT.yaml + 1);
  const yamlStart = writer.length;
  let seen = 0;
  let lastText = 0;
  let name: string | undefined;
  let nameStart = 0;
  let nameEnd = 0;
  let at = skipSpace(json, start);
  if (json[at] !== OPEN) return false;
  do {
    at = skipSpace(json, at + 1);
    if (json[at++] !== QUOTE) return false;
    const key = KEYS[KEY_BY_START[((json[at] as number) << 8) | (json[at + 1] as number)] as number];
    if (key === undefined || seen & key.bit) return false;
    seen |= key.bit;
    const keyBytes = key.bytes;
    for (let index = 0; index < keyBytes.length; index++) if (json[at++] !== keyBytes[index]) return false;
    if (json[at] !== QUOTE) return false;
    at = skipSpace(json, at + 1);
    if (json[at] !== COLON) return false;
    at = skipSpace(json, at + 1);

    if (key.slot >= 0) {
      const first = at;
      let id = 0;
      for (let digit = (json[at] as number) - 48; digit >= 0 && digit <= 9; digit = (json[++at] as number) - 48) {
        id = (id * 10 + digit) | 0;
      }
      if (at === first || at - first > 9 || json[first] === 48) return false;
      writer.setInteger(record, key.slot, id);
    } else {
      if (json[at] !== QUOTE || (style === "sorted" && key.bit < lastText)) return false;
      writer.reserve(end - at + 32);
      const yaml = writer.bytes;
      let out = writer.length;
      yaml[out++] = SPACE;
      yaml[out++] = SPACE;
      yaml[out++] = lastText === 0 ? DASH : SPACE;
      yaml[out++] = SPACE;
      writer.length = out;
      lastText = key.bit;
      for (let index = 0; index < keyBytes.length; index++) yaml[out++] = keyBytes[index] as number;
      yaml[out++] = COLON;
      yaml[out++] = SPACE;
      const first = ++at;
      for (let byte = json[at] as number; STAYS_PLAIN[byte] === 1; byte = json[++at] as number) yaml[out++] = byte;
      const isPlain =
        json[at] === QUOTE &&
        STARTS_PLAIN[json[first] as number] === 1 &&
        json[at - 1] !== SPACE &&
        (at - first > 5 || !KEYWORD_HASHES.has(wordHash(json, first, at)));
      if (isPlain) {
        yaml[out++] = NEWLINE;
        writer.length = out;
        if (key.bit === NAME) {
          nameStart = first;
          nameEnd = at;
        }
      } else {
        while (at < end && json[at] !== QUOTE) at += json[at] === BACKSLASH ? 2 : 1;
        const text = parseString(json, first - 1, at);
        if (text === undefined) return false;
        if (style !== "none") writer.text(yamlEntry(key.name, text, "    "));
        if (key.bit === NAME) name = text;
      }
      at++;
    }
    at = skipSpace(json, at);
  } while (json[at] === COMMA);
  if (json[at] !== CLOSE || (seen & REQUIRED) !== REQUIRED) return false;
  while (++at < end) if (IS_SPACE[json[at] as number] !== 1) return false;

  if (style === "none") writer.length = yamlStart;
  writer.endText(record, SLOT.yaml);
  if (name === undefined) {
    const header = writer.blank(1);
    writer.reserve(nameEnd - nameStart);
    for (at = nameStart; at < nameEnd; at++) writer.bytes[writer.length++] = json[at] as number;
    writer.endText(header, 0);
  } else {
    writer.value(name);
  }
  return true;
}
