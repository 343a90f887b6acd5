import { asMap, asText } from "../../base/data.js";
import { reachable } from "../../base/graph.js";
import { isOneOf, type ModelName } from "../../content/model-name.js";
import type { Outline, Summary } from "../../content/outline.js";
import type { Source } from "../../files/source.js";
import { tryYaml } from "../../yaml/read.js";
import { NAMESPACES } from "./fetch-content.js";
import { API_MODELS } from "./write-tree.js";

/**
 * Returns a test for whether the server has certainly deleted an entity of the folder: the API would have returned it
 * and did not, or the entity that contains it is deleted. `incomplete` names the models whose lists may lack rows in
 * this run.
 */
export function provenDeleted(
  folder: Source,
  existing: Outline,
  incoming: Outline,
  incomplete: Set<ModelName>,
  unfetched: Set<ModelName>,
): (summary: Summary) => boolean {
  // Transforms and the models that were not fetched are never pruned, so they need their collections.
  const kept = existing.summaries.filter(({ model }) => model.group === "global" || unfetched.has(model.name));
  const needed = reachable(kept, (summary) => existing.containers(summary));

  function wouldBeListed({ model, archived, path }: Summary): boolean {
    if (!API_MODELS.includes(model.name) || incomplete.has(model.name)) return false;
    // A table or field that leaves the warehouse becomes inactive, and no list has it.
    if (isOneOf(model.name, "Table", "Field")) return false;
    if (isOneOf(model.name, "Collection", "Database")) {
      const data = asMap(tryYaml(folder.read(path)));
      const namespace = asText(data.namespace);
      return !data.is_stub && (namespace === undefined || NAMESPACES.includes(namespace));
    }
    return !(archived && (model.schema === "definition" || model.name === "Document"));
  }

  const known = new Map<Summary, boolean>();
  return function isDeleted(summary: Summary): boolean {
    if (incoming.get(summary.identity) || needed.has(summary)) return false;
    if (!known.has(summary)) {
      // Set first, in case a damaged tree has containers in a circle.
      known.set(summary, false);
      // A segment is deleted with its table, but a published table is not deleted with its collection.
      const owners = existing.targets(summary, ({ role, model }) =>
        summary.model.group === "collections"
          ? role === "container"
          : model !== "Collection" && (role === "container" || (role === "use" && model === "Table")),
      );
      known.set(summary, wouldBeListed(summary) || owners.some(isDeleted));
    }
    return known.get(summary) === true;
  };
}
