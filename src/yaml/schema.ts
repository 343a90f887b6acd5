import { FAILSAFE_SCHEMA, type Schema, Type } from "js-yaml";
import { Verbatim } from "../base/data.js";
import { FALSE, FLOAT, INTEGER, NULL, TIMESTAMP, TRUE } from "./scalars.js";

// What unquoted scalars and tags mean to a Metabase server.

/** Marks a map key that was no string in the file, such as `1:` or `true:`. Only exact reading makes them. */
export const VERBATIM_KEY = "\0verbatim\0";

/** js-yaml turns keys into strings by these two hooks. */
class YamlScalar extends Verbatim {
  readonly [Symbol.toStringTag] = "YamlScalar";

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
  constructor(readonly members: Record<string, unknown> | null) {}
}

/** What is left of a `<<` that does not stand as a key. */
export const STRAY_MERGE = new YamlScalar("<<");

function toNumber(text: string, isInteger: boolean): number | Verbatim {
  const digits = text.replace(/^[-+]|_/g, "");
  const value = digits.includes(":")
    ? digits.split(":").reduce((sum, part) => sum * 60 + Number(part), 0)
    : Number(isInteger ? digits.replace(/^0(?=\d)/, "0o") : digits.replace(/^\.inf$/i, "Infinity"));
  if (isInteger && !Number.isSafeInteger(value)) return new YamlScalar(text);
  const losesDigits = /^\d+\.\d+$/.test(digits) && digits.length > 17 && String(value) !== digits;
  return losesDigits ? new YamlScalar(text) : text[0] === "-" ? -value : value;
}

const WORDS = new Map<string, null | boolean>([
  ["null", null],
  ["true", true],
  ["false", false],
]);

/** The value of an unquoted scalar. A date, or a number that would lose digits, stays `Verbatim`. */
export function plainValue(text: string): unknown {
  // Most scalars are words; their length and first character rule out the rest sooner than a pattern does.
  if (text.charCodeAt(0) > 0x39) {
    if (text.length > 5) return text;
    if (WORDS.has(text)) return WORDS.get(text);
    return NULL.test(text)
      ? null
      : TRUE.test(text)
        ? true
        : FALSE.test(text)
          ? false
          : text === "<<"
            ? STRAY_MERGE
            : text;
  }
  if (/^(?:0|[1-9]\d{0,14})$/.test(text)) return Number(text);
  if (INTEGER.test(text) || FLOAT.test(text)) return toNumber(text, INTEGER.test(text));
  return TIMESTAMP.test(text) ? new YamlScalar(text) : text === "" ? null : text;
}

/** The same, with every scalar that is not text kept as a `Verbatim`, so that it can be written back unchanged. */
export function exactValue(text: string): unknown {
  const value = plainValue(text);
  if (typeof value === "string" || value === STRAY_MERGE) return value;
  return new ExactScalar(value === null || typeof value === "boolean" ? String(value) : text);
}

export function schemaFor(resolve: (text: string) => unknown, exact: boolean): Schema {
  const tag = (name: string): string => `tag:yaml.org,2002:${name}`;
  const scalar = (name: string, ...forms: RegExp[]): Type =>
    new Type(tag(name), {
      kind: "scalar",
      resolve: (text) => forms.some((form) => form.test(text ?? "")),
      construct: (text) => resolve(text ?? ""),
    });
  // Metabase writes text that holds a control character this way.
  const binary = (text: string | null): unknown => {
    const bytes = Buffer.from(text ?? "", "base64");
    return exact ? new ExactScalar(`!!binary |-\n${bytes.toString("base64")}`) : bytes.toString();
  };
  return FAILSAFE_SCHEMA.extend({
    implicit: [
      scalar("null", NULL),
      scalar("bool", TRUE, FALSE),
      scalar("int", INTEGER),
      scalar("float", FLOAT),
      scalar("timestamp", TIMESTAMP),
      scalar("merge", /^<<$/),
    ],
    explicit: [
      new Type(tag("binary"), { kind: "scalar", construct: binary }),
      new Type(tag("set"), {
        kind: "mapping",
        construct: (members) => (exact ? new YamlSet(members) : Object.keys(members ?? {})),
      }),
    ],
  });
}
