import { mapsIn } from "../../base/data.js";
import { tilesOf } from "../../content/entity.js";
import { cardsOn } from "../../content/wiring.js";
import { check } from "../rule.js";

export default check({
  rules: {
    "stray-mapping": {
      severity: "warning",
      summary: "A filter is wired to a card that its tile does not show",
      reason: "The filter looks wired in the file and does not reach the tile",
      fix: "Set `card_id` to the tile's card, or remove the mapping",
    },
  },
  needs: "shape",
  *entity(entity) {
    for (const { tile, path } of tilesOf(entity)) {
      const shown = cardsOn(tile);
      const mappings = mapsIn(tile.parameter_mappings);
      for (const [index, { card_id, parameter_id }] of mappings.entries()) {
        // What a replaced card leaves behind does no harm beside a mapping that works.
        const isWired = mappings.some(
          (other) => other.parameter_id === parameter_id && shown.includes(`${other.card_id}`),
        );
        if (typeof card_id === "string" && shown.length > 0 && !isWired) {
          const message = `The parameter ${parameter_id} is wired to the card ${card_id}, which this tile does not show. Wire it to ${shown[0]}.`;
          yield { path: [...path, "parameter_mappings", index, "card_id"], message };
        }
      }
    }
  },
});
