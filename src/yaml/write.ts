import { DEFAULT_SCHEMA, dump, Type } from "js-yaml";
import { ensure, Verbatim } from "../base/data.js";
import { looksLikeOtherType } from "./scalars.js";

// Writes the metadata tree's YAML. The output is exactly js-yaml's, but common values are written without it, for
// speed.

const schema = DEFAULT_SCHEMA.extend({
  implicit: [
    // js-yaml leaves `1_000` bare, which YAML 1.1 reads as a number.
    new Type("!yaml-1.1", { kind: "scalar", resolve: looksLikeOtherType }),
    new Type("!verbatim", {
      kind: "scalar",
      resolve: () => false,
      instanceOf: Verbatim,
      represent: (value) => (value as Verbatim).text,
    }),
  ],
});

const LETTER = "A-Za-z_\\u00c0-\\u1fff\\u3040-\\ud7ff";
const HARMLESS = '!"$-9;-~\\u00a1-\\u2027\\u202a-\\ud7ff';
const SURELY_PLAIN = new RegExp(`^[${LETTER}](?:[ ${HARMLESS}]*[${HARMLESS}])?$`);
const ONE_LINE_OF_WORDS = new RegExp(`^[${LETTER}][ #:${HARMLESS}]*$`);
const LINES_OF_WORDS = new RegExp(`^[${LETTER}][\\n #:${HARMLESS}]*[${HARMLESS}]$`);
const NEEDS_QUOTES = /: | #|[ :]$/;
/** Words that YAML may read as a boolean or null unless they are quoted. */
export const KEYWORDS = ["y", "n", "yes", "no", "on", "off", "true", "false", "null"];

function isSurelyPlain(text: string): boolean {
  return SURELY_PLAIN.test(text) && (text.length > 5 || !KEYWORDS.includes(text.toLowerCase()));
}

/** The text after `key: ` or `- ` for a common scalar. Undefined if js-yaml must write the value. */
function commonScalar(value: unknown, indent: string): string | undefined {
  if (typeof value === "string") {
    if (isSurelyPlain(value)) return value;
    if (ONE_LINE_OF_WORDS.test(value)) return NEEDS_QUOTES.test(value) ? `'${value.replaceAll("'", "''")}'` : undefined;
    if (!LINES_OF_WORDS.test(value)) return undefined;
    return `|-${`\n${value}`.replace(/\n(?!\n)/g, `\n${indent}  `)}`;
  }
  const isSimple = value === null || typeof value === "boolean" || (Number.isSafeInteger(value) && value !== 0);
  if (isSimple) return String(value);
  return Object.is(value, 0) ? "0" : undefined;
}

function dumpIndented(value: unknown, indent: string): string {
  return dump(value, { schema, lineWidth: -1, noRefs: true }).replace(/\n(?=[^\n])/g, `\n${indent}`);
}

const MAX_KNOWN_KEYS = 1000;
const knownKeys = new Map<string, boolean>();

function isPlainKey(key: string): boolean {
  if (knownKeys.size > MAX_KNOWN_KEYS) knownKeys.clear();
  return knownKeys.get(key) ?? ensure(knownKeys, key, () => key.length < 100 && isSurelyPlain(key));
}

/** `key: value` and a newline, for a map at `indent`. The caller has indented the first line. */
export function yamlEntry(key: string, value: unknown, indent: string): string {
  if (isPlainKey(key)) {
    const scalar = commonScalar(value, indent);
    if (scalar !== undefined) return `${key}: ${scalar}\n`;
    if (Array.isArray(value) && value.length > 0) {
      const inner = `${indent}  `;
      const scalars = value.map((item) => commonScalar(item, inner));
      if (!scalars.includes(undefined)) return `${key}:\n${inner}- ${scalars.join(`\n${inner}- `)}\n`;
      let text = `${key}:\n`;
      for (const item of value) text += inner + yamlItem(item, inner);
      return text;
    }
  }
  return dumpIndented({ [key]: value }, indent);
}

/** `- value` and a newline, for a list at `indent`. */
function yamlItem(value: unknown, indent: string): string {
  const scalar = commonScalar(value, indent);
  if (scalar !== undefined) return `- ${scalar}\n`;
  const entries = value?.constructor === Object ? Object.entries(value as object) : [];
  if (entries.length === 0) return dumpIndented([value], indent);
  const inner = `${indent}  `;
  return `- ${entries.map(([key, item]) => yamlEntry(key, item, inner)).join(inner)}`;
}
