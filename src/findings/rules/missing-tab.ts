import { didYouMean } from "../../base/suggest.js";
import { tabsOf, tilesOf } from "../../content/views.js";
import { defineRules } from "../rule.js";

export default defineRules({
  rules: {
    "missing-tab": {
      severity: "error",
      category: "refused",
      summary: "A tile is on a tab that its dashboard does not have",
      reason: "The tile has nowhere to go",
      fix: "Add the tab, or move the tile",
    },
  },
  needs: "shape",
  *entity(entity) {
    const tabs = tabsOf(entity).map(({ id }) => id);
    for (const { tab, path } of tilesOf(entity)) {
      if (tab !== undefined && !tabs.includes(tab)) {
        const message = `A tile is on the tab ${tab}, which this dashboard does not have.${didYouMean(tab, tabs) || " Add the tab or move the tile."}`;
        yield { path: [...path, "dashboard_tab_id"], message, about: tab };
      }
    }
  },
});
