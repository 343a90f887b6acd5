import { asMap, mapsIn } from "../../base/data.js";
import type { TableKey } from "../../base/keys.js";
import { tableOf } from "../../base/keys.js";
import { filtersOf } from "../../content/views.js";
import { fieldTextIn } from "../../warehouse/warehouse.js";
import type { YamlSyntax } from "../../yaml/syntax.js";
import { defineRules, type Problem } from "../rule.js";

/** The line of each repeated key, by the key's path. */
function linesOfRepeats(syntax: YamlSyntax, firstLine: number): Map<string, number> {
  const seen = new Set<string>();
  const repeated = new Map<string, number>();
  for (const { path, isKey, start } of syntax.scalars()) {
    const place = path.map((step) => `${step}\0`).join("");
    if (!isKey || [...repeated.keys()].some((outer) => place.startsWith(outer))) continue;
    if (seen.has(place)) repeated.set(place, syntax.lineAt(start));
    seen.add(place);
  }
  return repeated.size > 0 ? repeated : new Map([["", firstLine]]);
}

function* repeatedColumns(table: TableKey, data: unknown): Generator<Problem> {
  const seen = new Set<string>();
  for (const [index, field] of mapsIn(asMap(data).fields).entries()) {
    if (!field.parent_id && typeof field.name !== "string") continue;
    const name = fieldTextIn(table, field);
    if (seen.has(name)) {
      const message = `The column ${field.name} is listed twice. Remove one.`;
      yield { path: ["fields", index, "name"], about: name, category: "advice", message };
    }
    seen.add(name);
  }
}

export default defineRules({
  rules: {
    "repeated-key": {
      severity: "warning",
      category: "broken",
      summary: "A key, a parameter's id or a column's name occurs twice",
      reason:
        "If a YAML map has the same key twice, only the last value counts, and the first is lost without a warning. Two parameters with the same id, or two columns of a table with the same name, cannot be told apart",
      fix: "Remove or rename one of the two. If a key such as `filters` occurs twice and both values are needed, combine them under one key",
    },
  },
  *file(file) {
    for (const [about, line] of file.repeatedKey ? linesOfRepeats(file.syntax(), file.repeatedKey) : []) {
      yield {
        line,
        about,
        message: `The key on line ${line} occurs twice in its map, and only the last counts. Remove one.`,
      };
    }
    if (file.key && file.place?.role === "table") yield* repeatedColumns(tableOf(file.key), file.data);
  },
  *entity(entity) {
    const ids = filtersOf(entity).map(({ id }) => `${id}`);
    const repeated = ids.findIndex((id, index) => ids.indexOf(id) < index);
    if (repeated >= 0) {
      const message = `Two parameters have the id ${ids[repeated]}, so tiles cannot tell them apart. Change one of the ids.`;
      yield { path: ["parameters", repeated, "id"], about: ids[repeated], message };
    }
  },
});
