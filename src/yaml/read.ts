import { isUtf8 } from "node:buffer";
import { load, YAMLException } from "js-yaml";
import { Verbatim } from "../base/data.js";
import { utf16Encoding } from "../base/encoding.js";
import { MbtreeError } from "../base/errors.js";
import { readBlockStyle } from "./block.js";
import { isSurprising } from "./scalars.js";
import { exactValue, plainValue, STRAY_MERGE, schemaFor } from "./schema.js";

// Reads YAML as a Metabase server does.

const MAX_YAML_DEPTH = 500;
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

let sawSurprise = false;

function watched(resolve: (text: string) => unknown): (text: string) => unknown {
  return (text) => {
    const value = resolve(text);
    if (value !== text && value !== null && isSurprising(text)) sawSurprise = true;
    return value;
  };
}

const [readPlain, readExact] = [watched(plainValue), watched(exactValue)];
const SCHEMAS = { plain: schemaFor(readPlain, false), exact: schemaFor(readExact, true) };

function lineAt(text: string, offset: number): number {
  return text.slice(0, offset).split("\n").length;
}

/** Aliases can make a small file expand without end, and the server refuses more than a few. */
function checkExpansion(root: unknown): void {
  const sizes = new Map<object, number>();
  let aliases = 0;
  const sizeOf = (value: unknown): number => {
    if (value === STRAY_MERGE) throw new YamlError("the value << must be quoted", 1);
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
  return new YamlError(
    /\btag\b|!</.test(error.reason)
      ? "a tag (!) that the server does not know; quote the value"
      : error.reason.replace(/(?: "|: ).*/, ""),
    line,
    /merge keys/.test(error.reason) ? "limit" : "syntax",
  );
}

export interface ParseOptions {
  /** Keep every scalar that is not text as a `Verbatim`, so that it can be written back unchanged. */
  exact?: boolean;
  /** Told of the first repeated key. The last value wins, as on the server. */
  onRepeatedKey?: (line: number) => void;
  /** Told if the file has an unquoted scalar that was probably meant as text. */
  onSurprise?: () => void;
}

/** Reads any YAML, or says what is wrong with it. */
export function parseFully(text: string, { exact, onRepeatedKey }: ParseOptions = {}): unknown {
  const options = { schema: exact ? SCHEMAS.exact : SCHEMAS.plain, maxDepth: MAX_YAML_DEPTH };
  let value: unknown;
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
  if (text.includes("&") || text.includes("<<")) checkExpansion(value);
  return value;
}

export function parseYaml(text: string, options: ParseOptions = {}): unknown {
  sawSurprise = false;
  const value =
    (text.includes("<<") ? undefined : readBlockStyle(text, options.exact ? readExact : readPlain)) ??
    parseFully(text, options);
  if (sawSurprise) options.onSurprise?.();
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
