import { asText } from "../../base/data.js";
import { idOf } from "../../content/identity.js";
import { isOneOf } from "../../content/model-name.js";
import { collectionOf, describe, type Summary } from "../../content/outline.js";
import type { Project } from "../../project/project.js";
import { defineRules, type ProjectProblem } from "../rule.js";

/** What decides which items a collection takes. */
export interface Kind {
  type?: string;
  namespace?: string;
  isSynced?: boolean;
}

/** A tree may refer to the Library's built-in collections without having their files. */
const BUILT_IN: Record<string, Kind> = {
  librarylibrarylibrary: { type: "library" },
  librarylibrarydatadat: { type: "library-data" },
  librarylibrarymetrics: { type: "library-metrics" },
};
const LIBRARY_ITEMS: Record<string, string> = { "library-data": "table", "library-metrics": "metric" };
const NAMESPACES: Record<string, string> = { snippet: "snippets", transform: "transforms" };

function kindText(namespace: string | undefined): string {
  return namespace ? `a folder with "namespace: ${namespace}"` : "an ordinary collection";
}

/**
 * This and the next two functions say why a collection cannot hold an item, as the end of a sentence. `itemKind` is set
 * if the item is itself a collection.
 */
function namespaceFault({ model, noun }: Summary, itemKind: Kind | undefined, { namespace }: Kind): string | undefined {
  const is = `is ${kindText(namespace)}`;
  if (itemKind) {
    return itemKind.namespace === namespace ? undefined : `${is}, while this is ${kindText(itemKind.namespace)}`;
  }
  const needed = NAMESPACES[noun];
  if (needed) {
    return needed === namespace ? undefined : `${is}. Move it to ${kindText(needed)}, or remove collection_id`;
  }
  const isForOthers = isOneOf(model.name, "Card", "Dashboard") && Object.values(NAMESPACES).includes(`${namespace}`);
  return isForOthers ? `is a folder for ${namespace}` : undefined;
}

function libraryFault({ model, noun }: Summary, itemKind: Kind | undefined, { type }: Kind): string | undefined {
  if (!isOneOf(model.name, "Collection", "Card", "Dashboard", "Document", "Timeline", "Table")) return undefined;
  if (type === "library") {
    return itemKind?.type?.startsWith("library-") ? undefined : "holds only the Library's sections";
  }
  const taken = LIBRARY_ITEMS[`${type}`];
  if (taken) {
    return noun === taken || itemKind?.type === type
      ? undefined
      : `holds only ${taken}s, and collections of type ${type}`;
  }
  return noun === "table" && !type ? "is outside the Library's Data, where tables are published" : undefined;
}

function syncFault(itemKind: Kind | undefined, { isSynced }: Kind): string | undefined {
  if (!itemKind || isSynced === undefined || itemKind.isSynced === isSynced) return undefined;
  return `has is_remote_synced: ${isSynced}, and a collection inside it must have the same`;
}

function* itemsInWrongKind(project: Project, kinds: Map<Summary, Kind>): Generator<ProjectProblem> {
  for (const subject of project.outline.summaries) {
    const target = collectionOf(subject);
    if (!target) continue;
    const collection = project.outline.get(target);
    const kind = collection ? kinds.get(collection) : BUILT_IN[`${idOf(target)}`];
    if (!kind) continue;
    const itemKind = kinds.get(subject);
    const fault =
      namespaceFault(subject, itemKind, kind) ?? libraryFault(subject, itemKind, kind) ?? syncFault(itemKind, kind);
    if (!fault) continue;
    const place = collection ? describe(collection) : `collection ${idOf(target)}`;
    const message = `This ${subject.noun} cannot be in the ${place}, which ${fault}.`;
    yield { subject, path: [itemKind ? "parent_id" : "collection_id"], about: "kind", message, target };
  }
}

function* cardsOutsideOwnersCollection(project: Project): Generator<ProjectProblem> {
  const { outline } = project;
  for (const card of outline.summaries.filter(({ model, archived }) => model.name === "Card" && !archived)) {
    const owner = outline.containers(card).find(({ model }) => model.name !== "Collection");
    if (!owner || owner.archived) continue;
    const [actual, expected] = [card, owner].map(collectionOf);
    // A missing collection is reported as missing-reference.
    if (actual === expected || [actual, expected].some((identity) => identity && !project.find(identity))) {
      continue;
    }
    const id = expected ? idOf(expected) : "null";
    const message = `This belongs to the ${describe(owner)}, so it must be in the same collection. Set collection_id to ${id}.`;
    yield { subject: card, path: ["collection_id"], message, target: owner.identity };
  }
}

export default defineRules({
  rules: {
    "collection-mismatch": {
      severity: "error",
      category: "refused",
      summary: "An item is in a collection that cannot hold it",
      reason:
        "Snippets, transforms and the Library each have a special kind of collection, which accepts no other items. A card that is saved in a dashboard or a document must be in the same collection as that dashboard or document",
      fix: "Set the item's `collection_id` to a collection that can hold it. If the item is itself a collection, set its `parent_id`",
    },
  },
  keep({ model, data }): Kind | undefined {
    if (model.name !== "Collection") return undefined;
    // Metabase 57 marks a synced collection by its type.
    const isSyncedByType = data.type === "remote-synced";
    return {
      type: isSyncedByType ? undefined : asText(data.type),
      namespace: asText(data.namespace),
      isSynced: isSyncedByType || data.is_remote_synced === true,
    };
  },
  *project(project, { kept }) {
    yield* cardsOutsideOwnersCollection(project);
    yield* itemsInWrongKind(project, kept);
  },
});
