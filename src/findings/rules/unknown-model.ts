import { asList } from "../../base/data.js";
import { didYouMean } from "../../base/suggest.js";
import { MODEL_NAMES } from "../../content/models.js";
import { defineRules } from "../rule.js";

export default defineRules({
  rules: {
    "unknown-model": {
      severity: "warning",
      category: "advice",
      summary: "A file holds a kind of item that mbtree does not know",
      reason:
        "The `model` in `serdes/meta` says what kind of item a file holds, such as `Card` or `Dashboard`. If it is misspelt, Metabase cannot import the item. It may also be a kind that a newer release has added. mbtree keeps such a file, but checks little of it",
      fix: "Correct the spelling of `model`. If it is right, make sure that the Metabase release that you import into has this kind of item",
    },
  },
  isFoundation: true,
  *entity({ model, data }) {
    if (MODEL_NAMES.includes(model.name)) return;
    const suggestion = didYouMean(model.name, MODEL_NAMES);
    const hint = suggestion || " Make sure that the target's Metabase has it.";
    yield {
      category: suggestion ? "refused" : "advice",
      path: ["serdes/meta", asList(data["serdes/meta"]).length - 1, "model"],
      message: `mbtree does not know the model ${model.name}, so it keeps the file but checks little.${hint}`,
      invalidates: "identity",
    };
  },
});
