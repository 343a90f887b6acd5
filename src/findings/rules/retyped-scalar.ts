import { asList, type Path, pathText, Verbatim, valueAt } from "../../base/data.js";
import { isFieldKey, type Key } from "../../base/keys.js";
import { shorten } from "../../base/text.js";
import { CONNECTION_KEYS, isSecret } from "../../content/secrets.js";
import { slotsOf } from "../../query/mbql/clauses.js";
import { parseYaml } from "../../yaml/read.js";
import { isSurprising } from "../../yaml/scalars.js";
import type { CheckedFile } from "../file.js";
import { defineRules, type Problem } from "../rule.js";
import { shapeErrors } from "../shape.js";

const TEXT_KEY = /(?:^|[._-])(?:id|name|title|text|slug|label|description|alias|key|value|prefix|suffix|currency)$/;

function isRetyped(value: unknown): boolean {
  return typeof value === "number" || typeof value === "boolean" || value instanceof Verbatim;
}

function retyped(path: Path, source: string, value: unknown): Problem<"retyped-scalar" | "unquoted-timestamp"> {
  const isDate = /^\d{4}-/.test(source);
  if (isDate && /_at$|^last_analyzed$|^timestamp$/.test(`${path.at(-1)}`)) {
    const message = `The server expects the timestamp ${source} as text. Put it in quotes.`;
    return { rule: "unquoted-timestamp", path, message, explains: path };
  }
  const other = isDate ? "a date" : "a number";
  const type = typeof value === "boolean" ? `the boolean ${value}` : other;
  // Sampled values may be those of a sensitive column.
  const isPrivate =
    [...CONNECTION_KEYS, "values", "human_readable_values"].includes(`${path[0]}`) ||
    path.some((step) => isSecret(`${step}`, source));
  const message = `${isPrivate ? pathText(path) : shorten(source, 60)} is read as ${type}, not as text. Put it in quotes.`;
  return { rule: "retyped-scalar", path, message, explains: path, invalidates: "shape" };
}

function* retypedScalars({ syntax, data }: CheckedFile): Generator<Problem<"retyped-scalar" | "unquoted-timestamp">> {
  for (const { path, isKey, isPlain, source, start } of syntax().scalars()) {
    const last = path.at(-1);
    const isMeantAsText =
      isKey || typeof last === "number" || (last === "default" && path.length > 1) || TEXT_KEY.test(`${last}`);
    const isCached = path[0] === "result_metadata" || path[0] === "fingerprint";
    if (isPlain && isMeantAsText && !isCached && isSurprising(source)) {
      yield { ...retyped(path, source, isKey ? parseYaml(source) : valueAt(data, path)), line: syntax().lineAt(start) };
    }
  }
}

export default defineRules({
  rules: {
    "retyped-scalar": {
      severity: "error",
      category: "refused",
      summary: "Unquoted text would be read as a number, boolean or date",
      reason:
        "Metabase reads YAML 1.1, in which some unquoted words are not text. For example, `NO` is the boolean false, and `010` and `89e41117` are numbers. Where Metabase expects a name or an id, it then gets a different value",
      fix: 'Put the value in quotes, as in `name: "NO"`',
      isShape: true,
    },
    "unquoted-timestamp": {
      severity: "warning",
      category: "advice",
      summary: "A timestamp is not quoted",
      reason:
        "Metabase exports timestamps in quotes, and expects to read them back as text. Without the quotes, YAML reads a timestamp as a date value instead",
      fix: 'Put the timestamp in quotes, as in `created_at: "2025-01-31T09:00:00Z"`',
    },
  },
  isFoundation: true,
  *file(file) {
    if (file.hasRetypedText) yield* retypedScalars(file);
    for (const { keyword, params, path, value } of shapeErrors(file)) {
      if (isRetyped(value) && keyword === "type" && `${params.type}`.includes("string")) {
        yield retyped(path, file.syntax().find(path).source, value);
      }
    }
  },
  *entity(entity) {
    for (const { clause, path } of slotsOf(entity)) {
      const key = clause?.operator === "field" ? asList(clause.args[0]) : [];
      const index = isFieldKey(key as Key) ? key.findIndex(isRetyped) : -1;
      if (index >= 0) {
        yield {
          ...retyped([...path, clause?.places[0] as number, index], String(key[index]), key[index]),
          explains: path,
        };
      }
    }
  },
});
