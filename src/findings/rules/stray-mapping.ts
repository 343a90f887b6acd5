import { tilesOf } from "../../content/views.js";
import { reachesTile } from "../../content/wiring.js";
import { defineRules } from "../rule.js";

export default defineRules({
  rules: {
    "stray-mapping": {
      severity: "warning",
      category: "broken",
      summary: "A filter is wired to no card, or to one that its tile does not show",
      reason:
        "Each entry in a tile's `parameter_mappings` wires a filter to a card. Metabase skips an entry whose `card_id` is missing, or names a card that the tile does not show. The filter looks wired in the file, but does not filter the tile",
      fix: "Set the mapping's `card_id` to the card that the tile shows, or remove the mapping",
    },
  },
  needs: "shape",
  *entity(entity) {
    for (const tile of tilesOf(entity)) {
      // Replacing a tile's card leaves its old mapping behind. That is harmless if the filter also has a working one.
      const wired = tile.mappings
        .filter((mapping) => reachesTile(tile, mapping))
        .map(({ parameter_id }) => parameter_id);
      for (const [index, { card_id, parameter_id }] of tile.mappings.entries()) {
        if (wired.includes(parameter_id)) continue;
        const path = [...tile.path, "parameter_mappings", index, card_id ? "card_id" : "parameter_id"];
        const message = card_id
          ? `The parameter ${parameter_id} is wired to the card ${card_id}, which this tile does not show. Wire it to ${tile.cards[0]}.`
          : `The mapping of the parameter ${parameter_id} has no card_id, so Metabase skips it. Add "card_id: ${tile.cards[0]}".`;
        yield { path, message, about: `${parameter_id} ${card_id ?? tile.cards[0]}` };
      }
    }
  },
});
