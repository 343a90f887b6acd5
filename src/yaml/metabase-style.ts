import { isMap, mapValues, Verbatim } from "../base/data.js";
import { looksLikeOtherType } from "./scalars.js";
import { VERBATIM_KEY, YamlSet } from "./schema.js";

// Writes YAML the way Metabase's exporter does.

const LONG_KEY = 123;
const NOT_PRINTABLE = /[^\t\n\r -~\x85\xa0-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/u;
const NEEDS_ESCAPES = /[\t\r\x85\u2028\u2029\ufeff]/;
const NOT_PLAIN = /^[ #,[\]{}&*!|>'"%@`]|^[-?](?: |$)|^(?:---|\.\.\.)|:(?: |$)| #| $/;
const ESCAPES: Record<string, string> = {
  ...{ "\t": "t", "\n": "n", "\r": "r", '"': '"', "\\": "\\" },
  ...{ "\x85": "N", "\xa0": "_", "\u2028": "L", "\u2029": "P" },
};

export function doubleQuoted(text: string): string {
  const escapeOf = (character: string): string =>
    `\\${ESCAPES[character] ?? `u${character.charCodeAt(0).toString(16).padStart(4, "0")}`}`;
  return `"${text.replace(/["\\\0-\x1f\x7f-\xa0\u2028\u2029\ufeff\ufffe\uffff]/g, escapeOf)}"`;
}

export function singleQuoted(text: string): string {
  return `'${text.replaceAll("'", "''")}'`;
}

/** Text on one line, as a key or a value. */
export function inlineText(text: string): string {
  if (text.includes("\n") || NEEDS_ESCAPES.test(text) || NOT_PRINTABLE.test(text)) return doubleQuoted(text);
  return NOT_PLAIN.test(text) || looksLikeOtherType(text) ? singleQuoted(text) : text;
}

function indentLines(text: string, indent: string): string {
  return text.replace(/\n(?=[^\n])/g, `\n${indent}`);
}

/** The sign in a block's header that keeps the text's last line breaks as they are. */
function chomping(text: string): string {
  if (!text.endsWith("\n")) return "-";
  return text === "\n" || text.endsWith("\n\n") ? "+" : "";
}

/** A scalar as YAML. `indent` is the indentation of any further lines. */
export function scalarText(value: unknown, indent: string): string {
  if (value instanceof Verbatim) return indentLines(value.text, indent);
  if (typeof value !== "string") return String(value ?? null);
  const fitsBlock =
    value.includes("\n") && !/ \n| $/.test(value) && !NEEDS_ESCAPES.test(value) && !NOT_PRINTABLE.test(value);
  if (!fitsBlock) return inlineText(value);
  const ending = chomping(value);
  return indentLines(`|${/^[ \n]/.test(value) ? "2" : ""}${ending}\n${value.replace(/\n$/, "")}`, indent);
}

function entriesOf(value: unknown): [string, unknown][] | undefined {
  if (value instanceof Map) return [...value];
  return isMap(value) ? Object.entries(value) : undefined;
}

/** `key: value` and a newline. The caller has indented the first line. */
export function entryText(key: string, value: unknown, indent: string): string {
  const inner = `${indent}  `;
  const name = key.startsWith(VERBATIM_KEY) ? key.slice(VERBATIM_KEY.length) : inlineText(key);
  if (key === "" || key.length >= LONG_KEY) return `? ${name}\n${indent}: ${nodeText(value, inner)}`;
  if (Array.isArray(value) && value.length > 0) return `${name}:\n${indent}${nodeText(value, indent)}`;
  if (entriesOf(value)?.length) return `${name}:\n${inner}${nodeText(value, inner)}`;
  return `${name}: ${nodeText(value, inner)}`;
}

/** `- value` and a newline. The caller has indented the first line. */
export function itemText(value: unknown, indent: string): string {
  return `- ${nodeText(value, `${indent}  `)}`;
}

function nodeText(value: unknown, indent: string): string {
  if (Array.isArray(value)) return value.map((item) => itemText(item, indent)).join(indent) || "[]\n";
  if (value instanceof YamlSet) {
    const members = mapValues(value.members, () => null);
    return `!!set${Object.keys(members).length ? `\n${indent}` : " "}${nodeText(members, indent)}`;
  }
  const entries = entriesOf(value);
  if (entries) return entries.map(([key, item]) => entryText(key, item, indent)).join(indent) || "{}\n";
  return `${scalarText(value, indent)}\n`;
}

/** A `Map` is written in its own order, which a plain object with keys like `10` cannot keep. */
export function toMetabaseYaml(document: unknown): string {
  return nodeText(document, "");
}
