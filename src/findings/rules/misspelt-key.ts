import { type Data, ensure, type Path } from "../../base/data.js";
import { nearest } from "../../base/suggest.js";
import { stagedQueries } from "../../query/mbql/read.js";
import { defineRules, type Problem } from "../rule.js";

// Metabase ignores unknown keys, and releases add keys. So only likely misspellings of important keys are reported.

const MIN_KEY_LENGTH = 5;

function misspellingFinder(keys: string, lookalikes: string): (map: Data, path: Path) => Problem[] {
  const known = keys.split(" ");
  const valid = new Set(`${keys} ${lookalikes}`.split(" "));
  const meant = new Map<string, string>();
  const intendedFor = (key: string): string =>
    key.length < MIN_KEY_LENGTH || valid.has(key) ? "" : (nearest(key, known) ?? "");
  return (map, path) => {
    const problems: Problem[] = [];
    for (const key in map) {
      const intended = ensure(meant, key, () => intendedFor(key));
      if (intended && !(intended in map)) {
        problems.push({
          path: [...path, key],
          about: key,
          message: `The server ignores "${key}". Did you mean "${intended}"?`,
        });
      }
    }
    return problems;
  };
}

const misspeltInEntity = misspellingFinder(
  "description archived collection_id parent_id dashboard_id parameters parameter_mappings dashcards embedding_params",
  "collection archived_at",
);
const misspeltInStage = misspellingFinder(
  "filters aggregation breakout fields order-by expressions joins limit conditions template-tags",
  "filter condition order_by template_tags",
);

export default defineRules({
  rules: {
    "misspelt-key": {
      severity: "warning",
      category: "broken",
      summary: "A key looks like a misspelling of one that Metabase knows",
      reason:
        "Metabase ignores a key that it does not know, and gives no warning. For example, a query with `filtres` in place of `filters` runs without its filters. New releases add keys, so mbtree reports only a key that is close to a known one",
      fix: "Correct the spelling of the key",
    },
  },
  needs: "shape",
  *entity(entity) {
    for (const { value, path } of stagedQueries(entity).flatMap(({ stages }) => stages)) {
      yield* misspeltInStage(value, path);
    }
    if (entity.model.group === "collections") yield* misspeltInEntity(entity.data, []);
  },
});
