import { isUtf8 } from "node:buffer";
import { FAILSAFE_SCHEMA, load, type Schema, Type, YAMLException } from "js-yaml";
import { Verbatim } from "../base/data.js";
import { utf16Encoding } from "../base/encoding.js";
import { MbtreeError } from "../base/errors.js";
import { FALSE, FLOAT, INTEGER, isSurprising, NULL, TIMESTAMP, TRUE } from "./scalars.js";

// Reads YAML as a Metabase server does.

export const MAX_YAML_DEPTH = 500;
const MAX_ALIASES = 50;
const MAX_EXPANDED_NODES = 5_000_000;

export class YamlError extends MbtreeError {
  constructor(
    message: string,
    readonly line: number,
    readonly kind: "syntax" | "merge-conflict" | "encoding" | "limit" = "syntax",
  ) {
    super(message);
  }
}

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

/** An unquoted date, which the server does not read as text. */
export class Timestamp extends YamlScalar {}

function toNumber(text: string, isInteger: boolean): number | Verbatim {
  const digits = text.replace(/^[-+]|_/g, "");
  const value = digits.includes(":")
    ? digits.split(":").reduce((sum, part) => sum * 60 + Number(part), 0)
    : Number(isInteger ? digits.replace(/^0(?=\d)/, "0o") : digits.replace(/^\.inf$/i, "Infinity"));
  if (isInteger && !Number.isSafeInteger(value)) return new YamlScalar(text);
  const losesDigits = /^\d+\.\d+$/.test(digits) && digits.length > 17 && String(value) !== digits;
  return losesDigits ? new YamlScalar(text) : text[0] === "-" ? -value : value;
}

let sawSurprise = false;

function makeSchema(exact: boolean): Schema {
  const scalar = (name: string, test: (text: string) => boolean, construct: (text: string) => unknown): Type =>
    new Type(`tag:yaml.org,2002:${name}`, {
      kind: "scalar",
      resolve: (text: string | null) => test(text ?? ""),
      construct(text: string) {
        if (name !== "null" && isSurprising(text)) sawSurprise = true;
        return construct(text);
      },
    });
  const word = (value: unknown): unknown => (exact ? new ExactScalar(String(value)) : value);
  const keep = (text: string): Verbatim => new ExactScalar(text);
  // Most scalars are words; their first character rules out a number sooner than a pattern does.
  const numeric = (form: RegExp) => (text: string) => text.charCodeAt(0) <= 0x39 && form.test(text);
  return FAILSAFE_SCHEMA.extend({
    implicit: [
      scalar(
        "null",
        (text) => text.length < 5 && NULL.test(text),
        () => word(null),
      ),
      scalar(
        "bool",
        (text) => text.length < 6 && (TRUE.test(text) || FALSE.test(text)),
        (text) => word(TRUE.test(text)),
      ),
      scalar("int", numeric(INTEGER), exact ? keep : (text) => toNumber(text, true)),
      scalar("float", numeric(FLOAT), exact ? keep : (text) => toNumber(text, false)),
      scalar("timestamp", numeric(TIMESTAMP), exact ? keep : (text) => new Timestamp(text)),
      scalar(
        "merge",
        (text) => text === "<<",
        () => MERGE,
      ),
    ],
    explicit: [
      // Metabase writes text that holds a control character this way.
      scalar(
        "binary",
        () => true,
        (text) => {
          const bytes = Buffer.from(text ?? "", "base64");
          return exact ? keep(`!!binary |-\n${bytes.toString("base64")}`) : bytes.toString();
        },
      ),
      new Type("tag:yaml.org,2002:set", {
        kind: "mapping",
        construct: (members) => (exact ? new YamlSet(members) : Object.keys(members ?? {})),
      }),
    ],
  });
}

/** A `!!set`, which some releases write for Clojure sets. Only exact reading makes them. */
export class YamlSet {
  constructor(readonly members: Record<string, unknown> | null) {}
}

const MERGE = new YamlScalar("<<");
const SCHEMAS = { plain: makeSchema(false), exact: makeSchema(true) };

function lineAt(text: string, offset: number): number {
  return text.slice(0, offset).split("\n").length;
}

/** Aliases can make a small file expand without end, and the server refuses more than a few. */
function checkExpansion(root: unknown): void {
  const sizes = new Map<object, number>();
  let aliases = 0;
  const sizeOf = (value: unknown): number => {
    if (value === MERGE) throw new YamlError("the value << must be quoted", 1);
    if (typeof value !== "object" || value === null || value instanceof Verbatim) return 1;
    if (sizes.has(value)) {
      aliases++;
    } else {
      sizes.set(value, Number.POSITIVE_INFINITY);
      sizes.set(
        value,
        Object.values(value).reduce((sum: number, item) => sum + sizeOf(item), 1),
      );
    }
    return sizes.get(value) as number;
  };
  const size = sizeOf(root);
  if (aliases > MAX_ALIASES) throw new YamlError(`more than ${MAX_ALIASES} aliases of lists or maps`, 1, "limit");
  if (aliases > 0 && size > MAX_EXPANDED_NODES) throw new YamlError("its aliases expand without bound", 1, "limit");
}

function explain(error: unknown, text: string): unknown {
  if (!(error instanceof YAMLException)) return error;
  const conflict = text.search(/^(?:<{7}|>{7})(?: |\r?$)/m);
  if (conflict >= 0) return new YamlError("an unresolved merge conflict", lineAt(text, conflict), "merge-conflict");
  const line = error.mark ? error.mark.line + 1 : lineAt(text, Math.max(0, text.search(/\n---/) + 1));
  if (/maxDepth/.test(error.reason)) return new YamlError(`nested deeper than ${MAX_YAML_DEPTH} levels`, line, "limit");
  // Only the reason: js-yaml's message quotes the lines around, which may hold a secret.
  return new YamlError(error.reason.replace(/ ["!].*/, ""), line, /merge keys/.test(error.reason) ? "limit" : "syntax");
}

export interface ParseOptions {
  /** Keep every scalar that is not text as a `Verbatim`, so that it can be written back unchanged. */
  exact?: boolean;
  /** Told of the first repeated key. The last value wins, as on the server. */
  onRepeatedKey?: (line: number) => void;
  /** Told if the file has an unquoted scalar that was probably meant as text. */
  onSurprise?: () => void;
}

export function parseYaml(text: string, { exact, onRepeatedKey, onSurprise }: ParseOptions = {}): unknown {
  const options = { schema: exact ? SCHEMAS.exact : SCHEMAS.plain, maxDepth: MAX_YAML_DEPTH };
  let value: unknown;
  sawSurprise = false;
  try {
    try {
      value = load(text, options);
    } catch (error) {
      if (!(error instanceof YAMLException) || error.reason !== "duplicated mapping key") throw error;
      value = load(text, { ...options, json: true });
      onRepeatedKey?.(error.mark.line + 1);
    }
  } catch (error) {
    throw explain(error, text);
  }
  if (sawSurprise) onSurprise?.();
  if (text.includes("&") || text.includes("<<")) checkExpansion(value);
  return value;
}

/** The text of a YAML file. UTF-16 is read too, although Metabase reads only UTF-8. */
export function decodeYaml(bytes: Buffer): string {
  const encoding = utf16Encoding(bytes);
  if (encoding) return new TextDecoder(encoding).decode(bytes);
  const text = bytes.toString();
  if (isUtf8(bytes)) return text;
  throw new YamlError("not valid UTF-8; save the file as UTF-8", lineAt(text, text.indexOf("\ufffd")), "encoding");
}

/** Parses a file for a job that cannot go on without it. */
export function readYaml(file: string, bytes: Buffer, options?: ParseOptions): unknown {
  try {
    return parseYaml(decodeYaml(bytes), options);
  } catch (error) {
    if (!(error instanceof YamlError)) throw error;
    throw new YamlError(`${file}, line ${error.line}: cannot read the YAML: ${error.message}`, error.line, error.kind);
  }
}

/** Parses a file that may be anything: undefined if it is not YAML. */
export function tryYaml(bytes: Buffer): unknown {
  try {
    return parseYaml(decodeYaml(bytes));
  } catch (error) {
    if (error instanceof YamlError) return undefined;
    throw error;
  }
}
