import { tilesOf } from "../../content/views.js";
import { defineRules } from "../rule.js";

export default defineRules({
  rules: {
    "stray-mapping": {
      severity: "warning",
      category: "broken",
      summary: "A filter is wired to a card that its tile does not show",
      reason: "The filter looks wired in the file and does not reach the tile",
      fix: "Set `card_id` to the tile's card, or remove the mapping",
    },
  },
  needs: "shape",
  *entity(entity) {
    for (const { cards: shown, mappings, path } of tilesOf(entity)) {
      for (const [index, { card_id, parameter_id }] of mappings.entries()) {
        // What a replaced card leaves behind does no harm beside a mapping that works.
        const isWired = mappings.some(
          (other) => other.parameter_id === parameter_id && shown.includes(`${other.card_id}`),
        );
        if (typeof card_id === "string" && shown.length > 0 && !isWired) {
          const message = `The parameter ${parameter_id} is wired to the card ${card_id}, which this tile does not show. Wire it to ${shown[0]}.`;
          yield {
            path: [...path, "parameter_mappings", index, "card_id"],
            message,
            about: `${parameter_id} ${card_id}`,
          };
        }
      }
    }
  },
});
