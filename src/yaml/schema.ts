import type { ScalarTagDefinition, Schema } from "js-yaml-5";
import { type Data, detach, isMap, Verbatim } from "../base/data.js";
import { jsYaml } from "./libraries.js";
import { FALSE, FLOAT, INTEGER, NULL, TIMESTAMP, TRUE } from "./scalars.js";

// What unquoted scalars and tags mean to a Metabase server.

/** Marks a map key that was no string in the file, such as `1:` or `true:`. Only exact reading makes them. */
export const VERBATIM_KEY = "\0verbatim\0";

export const TAG_PREFIX = "tag:yaml.org,2002:";

class YamlScalar extends Verbatim {
  override toString(): string {
    return this.text;
  }
}

class ExactScalar extends YamlScalar {
  override toString(): string {
    return VERBATIM_KEY + this.text;
  }
}

/** A `!!set`, which some releases write for Clojure sets. Only exact reading makes them. */
export class YamlSet {
  constructor(readonly members: Data) {}
}

/** The value of a `<<` that is not a merge key. Metabase refuses it. */
const STRAY_MERGE = new YamlScalar("<<");

function toNumber(text: string, isInteger: boolean): number | Verbatim {
  const digits = text.replace(/^[-+]|_/g, "");
  const value = digits.includes(":")
    ? digits.split(":").reduce((sum, part) => sum * 60 + Number(part), 0)
    : Number(isInteger ? digits.replace(/^0(?=\d)/, "0o") : digits.replace(/^\.inf$/i, "Infinity"));
  if (isInteger && !Number.isSafeInteger(value)) return new YamlScalar(text);
  const losesDigits = /^\d+\.\d+$/.test(digits) && digits.length > 17 && String(value) !== digits;
  if (losesDigits) return new YamlScalar(text);
  return text[0] === "-" ? -value : value;
}

/** The words that are not text. */
const WORD = new RegExp([NULL, TRUE, FALSE].map(({ source }) => source).join("|"));

/** The value of an unquoted scalar. A date, or a number that would lose digits, stays `Verbatim`. */
export function plainValue(text: string): unknown {
  // Most scalars are words; their length and first character rule out the rest sooner than a pattern does.
  if (text.charCodeAt(0) > 0x39) {
    if (text.length > 5) return text;
    if (text === "null") return null;
    if (text === "true" || text === "false") return text === "true";
    if (WORD.test(text)) return NULL.test(text) ? null : TRUE.test(text);
    return text === "<<" ? STRAY_MERGE : text;
  }
  if (/^(?:0|[1-9]\d{0,14})$/.test(text)) return Number(text);
  if (INTEGER.test(text) || FLOAT.test(text)) return toNumber(text, INTEGER.test(text));
  if (TIMESTAMP.test(text)) return new YamlScalar(text);
  return text === "" ? null : text;
}

/** Like `plainValue`, but every scalar that is not text is a `Verbatim`, so that it can be written back unchanged. */
export function exactValue(text: string): unknown {
  const value = plainValue(text);
  if (typeof value === "string" || value === STRAY_MERGE) return value;
  return new ExactScalar(value === null || typeof value === "boolean" ? String(value) : text);
}

/** Metabase writes text that holds a control character as `!!binary`. */
export function binaryValue(text: string, exact: boolean): unknown {
  const bytes = Buffer.from(text, "base64");
  return exact ? new ExactScalar(`!!binary |-\n${bytes.toString("base64")}`) : bytes.toString();
}

export function setValue(members: Data, exact: boolean): unknown {
  return exact ? new YamlSet(members) : Object.keys(members);
}

/** Safe for any key, `__proto__` included. */
export function setEntry(map: Data, key: string, value: unknown): void {
  if (key === "__proto__") {
    Object.defineProperty(map, key, { value, enumerable: true, configurable: true, writable: true });
  } else {
    map[key] = value;
  }
}

/** A key that is a list or a map gets a prefix, so that it differs from a string with the same spelling. */
function keyName(key: unknown): string {
  return Array.isArray(key) || isMap(key) ? `? ${JSON.stringify(key)}` : String(key);
}

/** js-yaml cuts strings from the file's text. With copies, callers can keep any value without keeping the file. */
function withoutFile(value: unknown): unknown {
  return typeof value === "string" ? detach(value) : value;
}

function refusalOf(value: unknown): string {
  return value === STRAY_MERGE ? "the value << must be quoted" : "";
}

export function schemaFor(resolve: (text: string) => unknown, exact: boolean): Schema {
  const { defineMappingTag, defineScalarTag, defineSequenceTag, mapTag, NOT_RESOLVED, Schema, strTag } = jsYaml();
  const identify = (): boolean => false;
  const scalar = (name: string, ...forms: RegExp[]): ScalarTagDefinition =>
    defineScalarTag(TAG_PREFIX + name, {
      implicit: true,
      resolve: (text) => (forms.some((form) => form.test(text)) ? resolve(detach(text)) : NOT_RESOLVED),
      identify,
    });
  const mapping = {
    create: (): Data => ({}),
    addPair(map: Data, key: unknown, value: unknown): string {
      setEntry(map, keyName(key), withoutFile(value));
      return refusalOf(value);
    },
    has: (map: Data, key: unknown): boolean => Object.hasOwn(map, keyName(key)),
    identify,
  };
  return new Schema([
    strTag,
    scalar("null", NULL),
    scalar("bool", TRUE, FALSE),
    scalar("int", INTEGER),
    scalar("float", FLOAT, INTEGER),
    scalar("timestamp", TIMESTAMP),
    scalar("merge", /^<<$/),
    defineScalarTag(`${TAG_PREFIX}binary`, { resolve: (text) => binaryValue(text, exact), identify }),
    defineSequenceTag(`${TAG_PREFIX}seq`, {
      create: (): unknown[] => [],
      addItem(list, item) {
        list.push(withoutFile(item));
        return refusalOf(item);
      },
      identify,
    }),
    defineMappingTag(`${TAG_PREFIX}map`, { ...mapping, keys: mapTag.keys, get: mapTag.get }),
    defineMappingTag(`${TAG_PREFIX}set`, {
      ...mapping,
      keys: () => [],
      get: () => null,
      finalize: (members) => setValue(members, exact),
    }),
  ]);
}
