import { mapsIn } from "../../base/data.js";
import { didYouMean } from "../../base/suggest.js";
import { listKey, tilesOf } from "../../content/entity.js";
import { check } from "../rule.js";

export default check({
  rules: {
    "missing-tab": {
      severity: "error",
      summary: "A tile is on a tab that its dashboard does not have",
      reason: "The tile has nowhere to go",
      fix: "Add the tab, or move the tile",
    },
  },
  needs: "shape",
  *entity(entity) {
    const { data } = entity;
    const tabs = mapsIn(data[listKey(data, "tabs")]).map(
      (tab) => `${tab.entity_id ?? mapsIn(tab["serdes/meta"]).at(-1)?.id}`,
    );
    for (const { tile, path } of tilesOf(entity)) {
      const tab = [tile.dashboard_tab_id].flat().at(-1);
      if (typeof tab === "string" && !tabs.includes(tab)) {
        const message = `A tile is on the tab ${tab}, which this dashboard does not have.${didYouMean(tab, tabs) || " Add the tab or move the tile."}`;
        yield { path: [...path, "dashboard_tab_id"], message };
      }
    }
  },
});
