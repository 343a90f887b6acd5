import { isUtf8 } from "node:buffer";
import type { Schema } from "js-yaml-5";
import { ensure } from "../base/data.js";
import { utf16Encoding } from "../base/encoding.js";
import { readBlockStyle } from "./block.js";
import { lineAt, YamlError } from "./error.js";
import { parseWith } from "./parse.js";
import { isSurprising } from "./scalars.js";
import { exactValue, plainValue, schemaFor } from "./schema.js";

// Reads YAML as a Metabase server does.

let sawSurprise = false;

function watched(resolve: (text: string) => unknown): (text: string) => unknown {
  return (text) => {
    const value = resolve(text);
    if (value !== text && value !== null && isSurprising(text)) sawSurprise = true;
    return value;
  };
}

const readPlain = watched(plainValue);
const readExact = watched(exactValue);
const schemas = new Map<boolean, Schema>();

export interface ParseOptions {
  /** Keep every scalar that is not text as a `Verbatim`, so that it can be written back unchanged. */
  exact?: boolean;
  /** Called for the first repeated key. The last value wins, as in Metabase. */
  onRepeatedKey?: (line: number) => void;
  /** Called if an unquoted scalar that was probably meant as text, such as `NO`, is read as another type. */
  onSurprise?: () => void;
  /** Called with the text before it is parsed, unless it is in the common style of `block.ts`. */
  onUncommonStyle?: (text: string) => void;
}

/** Reads any YAML, or says what is wrong with it. */
export function parseFully(text: string, { exact = false, onRepeatedKey }: ParseOptions = {}): unknown {
  // A Git LFS pointer parses as plain text, so the entity in the real file would be silently missing.
  if (text.startsWith("version https://git-lfs")) {
    throw new YamlError("it is a Git LFS pointer; run git lfs pull, and name the checked-out folder", 1);
  }
  const schema = ensure(schemas, exact, () => schemaFor(exact ? readExact : readPlain, exact));
  return parseWith(schema, text, onRepeatedKey);
}

export function parseYaml(source: string | Buffer, options: ParseOptions = {}): unknown {
  sawSurprise = false;
  const isText = typeof source === "string";
  let value = readBlockStyle(isText ? Buffer.from(source) : source, options.exact ? readExact : readPlain);
  if (value === undefined) {
    const text = isText ? source : decodeYaml(source);
    options.onUncommonStyle?.(text);
    value = parseFully(text, options);
  }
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
    return parseYaml(bytes, options);
  } catch (error) {
    if (!(error instanceof YamlError)) throw error;
    throw new YamlError(`${file}, line ${error.line}: cannot read the YAML: ${error.message}`, error.line, error.kind);
  }
}

/** Parses a file that may be anything: undefined if it is not YAML. */
export function tryYaml(bytes: Buffer): unknown {
  try {
    return parseYaml(bytes);
  } catch (error) {
    if (error instanceof YamlError) return undefined;
    throw error;
  }
}
