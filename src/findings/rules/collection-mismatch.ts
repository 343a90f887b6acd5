import { idOf } from "../../content/identity.js";
import { collectionOf, describe } from "../../content/outline.js";
import { defineRules } from "../rule.js";

export default defineRules({
  rules: {
    "collection-mismatch": {
      severity: "error",
      category: "refused",
      summary: "A card is not in the collection of its dashboard or document",
      reason: "A card that a dashboard or document owns must be in its collection",
      fix: "Set `collection_id`",
    },
  },
  *project(project) {
    const { outline } = project;
    for (const card of outline.summaries.filter(({ model, archived }) => model.name === "Card" && !archived)) {
      const owner = outline.containers(card).find(({ model }) => model.name !== "Collection");
      if (!owner || owner.archived) continue;
      const [own, expected] = [card, owner].map(collectionOf);
      // A collection that is not there has a finding of its own.
      if (own === expected || [own, expected].some((identity) => identity && !project.find(identity))) {
        continue;
      }
      const id = expected ? idOf(expected) : "null";
      const message = `This belongs to the ${describe(owner)}, so it must be in the same collection. Set collection_id to ${id}.`;
      yield { subject: card, path: ["collection_id"], message, target: owner.identity };
    }
  },
});
