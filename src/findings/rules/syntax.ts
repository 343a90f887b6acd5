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
      summary: "Metabase cannot parse the file as YAML",
      reason:
        "One file that does not parse stops the whole import. Metabase also refuses some YAML that other tools accept: a second document in a file, the escape `\\/`, raw control characters, and tabs outside text and comments",
      fix: "Correct the YAML at the reported line, or restore the file from git",
      isShape: true,
    },
    "merge-conflict": {
      severity: "error",
      category: "refused",
      summary: "The file holds an unresolved merge conflict",
      reason:
        "When git cannot merge two changes, it writes both into the file, between markers such as `<<<<<<<` and `>>>>>>>`. A file with these markers is not valid YAML, and stops the whole import",
      fix: "Edit the file to keep the lines that you want, and remove the markers",
      isShape: true,
    },
    "wrong-encoding": {
      severity: "error",
      category: "refused",
      summary: "The file is not UTF-8",
      reason:
        "The importer reads only UTF-8, so it cannot read a file in another encoding, such as UTF-16. A byte-order mark and Windows line endings are fine",
      fix: "Open the file in an editor, and save it as UTF-8",
      isShape: true,
    },
  },
  isFoundation: true,
  *file(file) {
    const { error, bytes, isImported, isInCommonStyle, text } = file;
    if (error) {
      yield { ...unreadable(error), invalidates: "shape" };
      return;
    }
    if (!isImported || !bytes || isInCommonStyle) return;
    if (text().includes("\\/") || mayHaveLongKey(text())) yield* refusedScalars(file.syntax());
    if (utf16Encoding(bytes)) {
      yield {
        rule: "wrong-encoding",
        message: "The file is UTF-16, which the importer cannot read. Save it as UTF-8.",
      };
    }
  },
});
