import { utf16Encoding } from "../../base/encoding.js";
import type { YamlError } from "../../yaml/error.js";
import type { YamlSyntax } from "../../yaml/syntax.js";
import { defineRules, type Problem } from "../rule.js";

const MAX_KEY_LENGTH = 1024;

function unreadable({ kind, line, message }: YamlError): Problem<"invalid-yaml" | "merge-conflict" | "wrong-encoding"> {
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

function mayHaveLongKey(text: string): boolean {
  for (let start = 0; start + MAX_KEY_LENGTH < text.length; ) {
    const lineEnd = text.lastIndexOf("\n", start + MAX_KEY_LENGTH);
    // A long line that starts with a short key is a long value.
    if (lineEnd < start && !/^[ -]*[\w./-]+: /.test(text.slice(start, start + 200))) return true;
    start = (lineEnd < start ? text.indexOf("\n", start) : lineEnd) + 1 || text.length;
  }
  return false;
}

function* refusedScalars(syntax: YamlSyntax): Generator<Problem<"invalid-yaml" | "merge-conflict" | "wrong-encoding">> {
  for (const { path, isKey, source, start } of syntax.scalars()) {
    const line = syntax.lineAt(start);
    if (source.startsWith('"') && /(?<!\\)(?:\\\\)*\\\//.test(source)) {
      yield { rule: "invalid-yaml", path, line, message: "The server does not know the escape \\/. Write a plain /." };
    }
    if (isKey && source.length > MAX_KEY_LENGTH && !/\? +$/.test(syntax.text.slice(Math.max(0, start - 9), start))) {
      yield {
        rule: "invalid-yaml",
        path,
        line,
        message: `A key of over ${MAX_KEY_LENGTH} characters must be written as "? key".`,
      };
    }
  }
}

export default defineRules({
  rules: {
    "invalid-yaml": {
      severity: "error",
      category: "refused",
      summary: "The server cannot parse the file",
      reason:
        "One file that does not parse stops the whole import. The server also refuses a second document, the escape `\\/`, raw control characters, and tabs outside text and comments",
      fix: "Correct the line, or restore the file",
      isShape: true,
    },
    "merge-conflict": {
      severity: "error",
      category: "refused",
      summary: "The file holds an unresolved merge conflict",
      reason: "A file with conflict markers does not parse, and stops the whole import",
      fix: "Keep one side and remove the markers",
      isShape: true,
    },
    "wrong-encoding": {
      severity: "error",
      category: "refused",
      summary: "The file is not UTF-8",
      reason: "The importer reads only UTF-8. A byte-order mark and CRLF are fine",
      fix: "Save the file as UTF-8",
      isShape: true,
    },
  },
  isFoundation: true,
  *file(file) {
    const { error, bytes, isForServer, text } = file;
    if (error) {
      yield { ...unreadable(error), invalidates: "shape" };
      return;
    }
    if (!isForServer || !bytes) return;
    if (text.includes("\\/") || mayHaveLongKey(text)) yield* refusedScalars(file.syntax());
    if (utf16Encoding(bytes)) {
      yield {
        rule: "wrong-encoding",
        message: "The file is UTF-16, which the importer cannot read. Save it as UTF-8.",
      };
    }
  },
});
