import { asText } from "../base/data.js";
import { readIdentity } from "../content/entity.js";
import { collectionOf, type Outline, type Summary } from "../content/outline.js";
import { askedFor, withContents } from "../content/selection.js";
import { getJson } from "./client.js";
import type { Connection } from "./connection.js";
import { type ExportRequest, isNumericId } from "./download-export.js";
import { ResponseError } from "./errors.js";

const NEVER_EXPORTED = ["Metabot", "OsiAiContext"];

/** The entity id of each collection asked for, or undefined where the server will not say. */
export function collectionEntityIds(connection: Connection, ids: string[]): Promise<(string | undefined)[]> {
  const lookUp = async (id: string): Promise<string | undefined> => {
    try {
      return isNumericId(id) ? asText((await getJson(connection, `api/collection/${id}`)).entity_id) : id;
    } catch (error) {
      if (error instanceof ResponseError) return undefined;
      throw error;
    }
  };
  return Promise.all(ids.map(lookUp));
}

/** An export holds the ancestors of a collection without their items, so one that holds items was asked for. */
function collectionsWithItems({ summaries }: Outline): string[] {
  const items = summaries.filter(({ model }) => ["Card", "Dashboard", "Document", "Timeline"].includes(model.name));
  return [...new Set(items.flatMap((item) => collectionOf(item) ?? []))].map(
    (identity) => `${readIdentity(identity).id}`,
  );
}

/** The entities of a folder that this export would hold if the server still had them. */
export function pruneScope(
  existing: Outline,
  exported: Outline,
  request: ExportRequest,
  ids: (string | undefined)[],
): Set<Summary> {
  const collection = ids.flatMap((id) => id ?? collectionsWithItems(exported));
  if (ids.length > 0 && collection.length === 0) return new Set();
  const scope = askedFor(existing, { ...request, collection, fieldValues: Boolean(request.includeFieldValues) });
  const apart = withContents(existing, ids.length > 0 ? [] : existing.summaries.filter(({ isSetApart }) => isSetApart));
  return new Set([...scope].filter((summary) => !apart.has(summary) && !NEVER_EXPORTED.includes(summary.model.name)));
}
