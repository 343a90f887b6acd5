import { overlapsIn } from "../../content/overlaps.js";
import { defineRules } from "../rule.js";

export default defineRules({
  rules: {
    "overlapping-tiles": {
      severity: "warning",
      category: "advice",
      summary: "Two tiles of a dashboard cover each other",
      reason: "Metabase pushes one of them out of the way, so the dashboard is not laid out as its file says",
      fix: "Move or resize one of them",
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
