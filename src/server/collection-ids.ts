import { asText } from "../base/data.js";
import { idOf } from "../content/identity.js";
import { isOneOf } from "../content/model-name.js";
import { collectionOf, type Outline } from "../content/outline.js";
import type { Selection } from "../content/selection.js";
import { getJson } from "./client.js";
import type { Connection } from "./connection.js";
import { type ExportRequest, isNumericId } from "./download-export.js";
import { ResponseError } from "./errors.js";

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

/** An export includes a collection's ancestors without their items, so a collection with items was selected. */
function collectionsWithItems({ summaries }: Outline): string[] {
  const items = summaries.filter(({ model }) => isOneOf(model.name, "Card", "Dashboard", "Document", "Timeline"));
  return [...new Set(items.flatMap((item) => collectionOf(item) ?? []))].map((identity) => `${idOf(identity)}`);
}

/** The selection of an export, with collections as entity ids. Undefined if they cannot be determined. */
export function selectionOf(
  request: ExportRequest,
  ids: (string | undefined)[],
  exported: Outline,
): Selection | undefined {
  const collection = ids.flatMap((id) => id ?? collectionsWithItems(exported));
  const isKnown = ids.length === 0 || collection.length > 0;
  return isKnown ? { ...request, collection, fieldValues: Boolean(request.includeFieldValues) } : undefined;
}
