import { overlapsIn } from "../../content/overlaps.js";
import { defineRules } from "../rule.js";

export default defineRules({
  rules: {
    "overlapping-tiles": {
      severity: "warning",
      category: "advice",
      summary: "Two tiles of a dashboard cover each other",
      reason:
        "When two tiles cover the same part of the grid, Metabase pushes one of them out of the way. The dashboard is then not laid out as its file says",
      fix: "Move one of the tiles with `row` and `col`, or make it smaller with `size_x` and `size_y`",
    },
  },
  needs: "shape",
  *entity(entity) {
    for (const { ids, names, tile } of overlapsIn(entity)) {
      const message = `The tiles ${names} overlap. Move one of them.`;
      yield { path: [...tile.path, "row"], message, about: ids, cause: `overlap ${entity.path} ${tile.path}` };
    }
  },
});
