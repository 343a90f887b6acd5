import { didYouMean } from "../../base/suggest.js";
import { tabsOf, tilesOf } from "../../content/views.js";
import { defineRules } from "../rule.js";

export default defineRules({
  rules: {
    "missing-tab": {
      severity: "error",
      category: "refused",
      summary: "A tile is on a tab that its dashboard does not have",
      reason:
        "Each tile names its tab in `dashboard_tab_id`. If the dashboard has no such tab, the importer cannot place the tile, and the import fails",
      fix: "Set the tile's `dashboard_tab_id` to one of the dashboard's tabs, or add the missing tab to `tabs`",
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
