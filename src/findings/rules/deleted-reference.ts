import { asList, isMap, valueAt } from "../../base/data.js";
import type { Key } from "../../base/keys.js";
import { idOf, keyIdentity } from "../../content/identity.js";
import type { Link, Summary } from "../../content/outline.js";
import { slotsOf } from "../../query/mbql/clauses.js";
import { defineRules } from "../rule.js";
import { shapeErrors } from "../shape.js";

function isNulls(value: unknown): boolean {
  return Array.isArray(value) && value.length >= 3 && value.every((part) => part === null);
}

function namesNothing(clause: unknown[]): boolean {
  const id = clause[isMap(clause[1]) ? 2 : 1];
  return ["field", "metric", "segment", "measure"].includes(`${clause[0]}`) && (id === null || isNulls(id));
}

export default defineRules({
  anyEntity: true,
  rules: {
    "deleted-reference": {
      severity: "warning",
      category: "broken",
      summary: "Something uses a deleted item, or an inactive table or field",
      reason:
        "When a table or a column disappears from the warehouse, Metabase marks it as inactive. When something has been deleted, some releases export nulls in place of its id. In both cases, a query that still uses it cannot run",
      fix: "Open the item in Metabase, replace or remove what is gone, and export again",
    },
  },
  isFoundation: true,
  // Some releases write nulls in place of the id or key of something that has been deleted.
  *entity(entity) {
    const message =
      "This names something that was deleted before the export, so it cannot work. Choose another in Metabase.";
    const inKeys = shapeErrors(entity.file).filter(({ path }) => isNulls(valueAt(entity.data, path.slice(0, -1))));
    for (const { path } of inKeys) yield { path, message, about: "nulls", explains: path.slice(0, -1) };
    for (const { value, path } of [...shapeErrors(entity.file), ...slotsOf(entity)]) {
      if (namesNothing(asList(value))) yield { path, message, about: "nulls", explains: path };
    }
  },
  *project({ outline, contents, around }, { since }) {
    const inactiveTarget = ({ target, model, role, inQuery }: Link): Summary | undefined => {
      if (role !== "use" || (model !== "Table" && model !== "Field")) return undefined;
      if (!contents.inactive.has(target) && !since?.mayHaveWarehouseChanges()) return undefined;
      const key = idOf(target) as Key;
      const dropped = since?.dropped(key);
      if (dropped?.how === "inactive") return outline.get(keyIdentity(dropped.key));
      const isLost = inQuery && contents.inactive.has(target) && !around.metadata?.databases.has(`${key[0]}`);
      return isLost ? outline.get(target) : undefined;
    };
    for (const subject of contents.inactive.size > 0 ? outline.summaries : []) {
      const lost = subject.archived ? [] : subject.links.filter(inactiveTarget);
      const tables = lost.filter(({ model }) => model === "Table");
      for (const link of tables.length > 0 ? tables : lost) {
        const { noun, name, identity } = inactiveTarget(link) as Summary;
        const message = `The ${noun} ${name} is inactive: the warehouse no longer has it. Choose another.`;
        yield { subject, link, message, cause: identity, suspects: [identity] };
      }
    }
  },
});
