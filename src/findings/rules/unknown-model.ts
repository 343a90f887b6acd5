import { asList } from "../../base/data.js";
import { didYouMean } from "../../base/suggest.js";
import { MODEL_NAMES } from "../../content/models.js";
import { defineRules } from "../rule.js";

export default defineRules({
  rules: {
    "unknown-model": {
      severity: "warning",
      category: "advice",
      summary: "The model is not one that mbtree knows",
      reason: "The file is kept, but little of it is checked",
      fix: "Check the spelling, and the target's version",
    },
  },
  isFoundation: true,
  *entity({ model, data }) {
    if (MODEL_NAMES.includes(model.name)) return;
    const slip = didYouMean(model.name, MODEL_NAMES);
    const hint = slip || " Make sure that the target's Metabase has it.";
    yield {
      category: slip ? "refused" : "advice",
      path: ["serdes/meta", asList(data["serdes/meta"]).length - 1, "model"],
      message: `mbtree does not know the model ${model.name}, so it keeps the file but checks little.${hint}`,
      invalidates: "identity",
    };
  },
});
