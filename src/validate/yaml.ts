import { type Path, pathText, valueAt } from "../base/data.js";
import { utf16Encoding } from "../base/encoding.js";
import { shorten } from "../base/text.js";
import { CONNECTION_KEYS, isSecret } from "../content/secrets.js";
import { YamlError } from "../yaml/error.js";
import { decodeYaml, parseYaml } from "../yaml/read.js";
import { isSurprising } from "../yaml/scalars.js";
import type { YamlSyntax } from "../yaml/syntax.js";
import type { Problem } from "./rules.js";

// Where Metabase's YAML parser is stricter than ours, or reads something other than what was meant.

const MAX_CODE_POINTS = 3_145_728;
const MAX_KEY_LENGTH = 1024;
const CONTROL_CHARACTER = /[\0-\x08\x0b\x0c\x0e-\x1f\x7f-\x84\x86-\x9f\ufffe\uffff]/;
const TEXT_KEY = /(?:^|[._-])(?:id|name|title|text|slug|label|description|alias|key|value|prefix|suffix|currency)$/;

export interface ParsedFile {
  /** Undefined if the file is empty or does not parse. */
  data: unknown;
  isBroken: boolean;
  problems: Problem[];
}

export function retyped(path: Path, source: string, value: unknown): Problem {
  if (/_at$|^last_analyzed$|^timestamp$/.test(`${path.at(-1)}`) && /^\d{4}-/.test(source)) {
    return {
      rule: "unquoted-timestamp",
      path,
      message: `The server expects the timestamp ${source} as text. Put it in quotes.`,
    };
  }
  const type = typeof value === "boolean" ? `the boolean ${value}` : /^\d{4}-/.test(source) ? "a date" : "a number";
  const isPrivate = CONNECTION_KEYS.includes(`${path[0]}`) || path.some((step) => isSecret(`${step}`, source));
  return {
    rule: "retyped-scalar",
    path,
    message: `${isPrivate ? pathText(path) : shorten(source, 60)} is read as ${type}, not as text. Put it in quotes.`,
  };
}

function unreadable({ kind, line, message }: YamlError): Problem {
  if (kind === "merge-conflict") {
    return { rule: kind, line, message: "This is an unresolved merge conflict. Keep one side and remove the markers." };
  }
  if (kind === "encoding") return { rule: "wrong-encoding", line, message: `The file is ${message}.` };
  return {
    rule: "invalid-yaml",
    line,
    message: `The YAML cannot be read: ${message}. Correct it, or restore the file.`,
  };
}

function* scalarProblems(syntax: YamlSyntax, data: unknown): Generator<Problem> {
  for (const { path, isKey, isPlain, source, start } of syntax.scalars()) {
    const line = syntax.lineAt(start);
    if (source.startsWith('"') && /(?<!\\)(?:\\\\)*\\\//.test(source)) {
      yield { rule: "invalid-yaml", line, message: "The server does not know the escape \\/. Write a plain /." };
    }
    if (isKey && source.length > MAX_KEY_LENGTH && !/\? +$/.test(syntax.text.slice(Math.max(0, start - 9), start))) {
      yield {
        rule: "invalid-yaml",
        line,
        message: `A key of over ${MAX_KEY_LENGTH} characters must be written as "? key".`,
      };
    }
    const last = path.at(-1);
    const isMeantAsText =
      isKey || typeof last === "number" || (last === "default" && path.length > 1) || TEXT_KEY.test(`${last}`);
    const isCached = path[0] === "result_metadata" || path[0] === "fingerprint";
    if (isPlain && isMeantAsText && !isCached && isSurprising(source)) {
      yield { ...retyped(path, source, isKey ? parseYaml(source) : valueAt(data, path)), line };
    }
  }
}

function repeatedKeys(syntax: YamlSyntax, firstLine: number): Problem[] {
  const seen = new Set<string>();
  const repeated = new Map<string, number>();
  for (const { path, isKey, start } of syntax.scalars()) {
    const place = path.map((step) => `${step}\0`).join("");
    if (!isKey || [...repeated.keys()].some((outer) => place.startsWith(outer))) continue;
    if (seen.has(place)) repeated.set(place, syntax.lineAt(start));
    seen.add(place);
  }
  const lines = repeated.size > 0 ? [...repeated.values()] : [firstLine];
  return lines.map((line) => ({
    rule: "repeated-key",
    line,
    message: `The key on line ${line} occurs twice in its map, and only the last counts. Remove one.`,
  }));
}

function mayHaveLongKey(text: string): boolean {
  for (let start = 0; start + MAX_KEY_LENGTH < text.length; ) {
    const lineEnd = text.lastIndexOf("\n", start + MAX_KEY_LENGTH);
    // A long line that starts with a short key is a long value.
    if (lineEnd < start && !/^[ -]*[\w./-]+: /.test(text.slice(start, start + 200))) return true;
    start = (lineEnd < start ? text.indexOf("\n", start) : lineEnd) + 1 || text.length;
  }
  return false;
}

function codePoints(text: string): number {
  let total = text.length;
  for (const _ of text.matchAll(/[\u{10000}-\u{10ffff}]/gu)) total--;
  return total;
}

/** `forServer` adds the limits of the importer, which a metadata tree never meets. */
export function parseFile(bytes: Buffer, syntax: () => YamlSyntax, forServer: boolean): ParsedFile {
  const problems: Problem[] = [];
  try {
    const text = decodeYaml(bytes);
    const control = text.search(CONTROL_CHARACTER);
    if (control >= 0) {
      throw new YamlError("it holds a raw control character", text.slice(0, control).split("\n").length);
    }
    let needsCloserLook = forServer && (text.includes("\\/") || mayHaveLongKey(text));
    const data = parseYaml(text, {
      onRepeatedKey: (line) => problems.push(...repeatedKeys(syntax(), line)),
      onSurprise() {
        needsCloserLook = true;
      },
    });
    if (needsCloserLook) problems.push(...scalarProblems(syntax(), data));
    if (forServer && utf16Encoding(bytes)) {
      problems.push({
        rule: "wrong-encoding",
        message: "The file is UTF-16, which the importer cannot read. Save it as UTF-8.",
      });
    }
    if (forServer && text.length > MAX_CODE_POINTS && codePoints(text) > MAX_CODE_POINTS) {
      const message = `The file has ${codePoints(text)} characters and the importer reads at most ${MAX_CODE_POINTS}. Shorten it; an embedded image is the usual cause.`;
      problems.push({ rule: "file-too-large", message });
    }
    return { data, isBroken: false, problems };
  } catch (error) {
    if (!(error instanceof YamlError)) throw error;
    return { data: undefined, isBroken: true, problems: [unreadable(error)] };
  }
}
