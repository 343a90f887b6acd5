import { type Data, ensure, type Path } from "../base/data.js";
import { nearest } from "../base/suggest.js";
import type { Entity } from "../content/entity.js";
import { allStages, queriesOf } from "../content/query.js";
import type { Problem } from "./rules.js";

// The server ignores a key it does not know, and releases add keys, so only a near miss of one that matters counts.

const SHORTEST_SLIP = 5;

function slipFinder(keys: string, lookalikes: string): (map: Data, path: Path) => Problem[] {
  const [known, innocent] = [keys.split(" "), new Set(`${keys} ${lookalikes}`.split(" "))];
  const meant = new Map<string, string>();
  return (map, path) =>
    Object.keys(map).flatMap((key): Problem[] => {
      const slip =
        key.length >= SHORTEST_SLIP && !innocent.has(key) && ensure(meant, key, () => nearest(key, known) ?? "");
      if (!slip || slip in map) return [];
      return [
        { rule: "misspelt-key", path: [...path, key], message: `The server ignores "${key}". Did you mean "${slip}"?` },
      ];
    });
}

const inEntity = slipFinder(
  "description archived collection_id parent_id dashboard_id parameters parameter_mappings dashcards embedding_params",
  "collection archived_at",
);
const inStage = slipFinder(
  "filters aggregation breakout fields order-by expressions joins limit conditions template-tags",
  "filter condition order_by template_tags",
);

export function checkSpelling(entity: Entity): Problem[] {
  if (entity.model.group !== "collections") return [];
  const stages = queriesOf(entity).flatMap(allStages);
  return [...inEntity(entity.data, []), ...stages.flatMap(({ value, path }) => inStage(value, path))];
}
