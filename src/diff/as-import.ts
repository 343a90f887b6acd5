import { omit } from "../base/data.js";
import type { Entity } from "../content/entity.js";

/** Keys that an import empties or works out again when a file does not have them. */
const NOT_KEPT = [
  ...[
    "parameters",
    "dashcards",
    "ordered_cards",
    "tabs",
    "ordered_tabs",
    "events",
    "tags",
    "job_tags",
    "dimensions",
    "prompts",
  ],
  ...["database_id", "table_id", "query_type", "source_card_id", "result_metadata"],
];

/** What an entity on the server becomes when this file is imported: most absent keys keep their value. */
export function afterImport(existing: Entity, file: Entity): Entity {
  const { model } = file;
  const reset = [...NOT_KEPT, ...Object.keys(model.defaults), ...(model.name === "Collection" ? ["parent_id"] : [])];
  return { ...file, data: { ...omit(existing.data, reset), ...file.data } };
}
