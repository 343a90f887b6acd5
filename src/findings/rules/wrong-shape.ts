import { asMap, pathText } from "../../base/data.js";
import { defineRules } from "../rule.js";
import { complaint, shapeErrors } from "../shape.js";

export default defineRules({
  rules: {
    "wrong-shape": {
      severity: "error",
      category: "refused",
      summary: "A key is missing or has the wrong kind of value",
      reason: "A required key is missing, or a value is of the wrong kind",
      fix: "Follow the message, or the schema",
      isShape: true,
    },
  },
  isFoundation: true,
  *file(file) {
    for (const error of shapeErrors(file)) {
      const { path } = error;
      yield { path, message: `${pathText(path) || "The file"} ${complaint(error)}`, invalidates: "shape" };
    }
    if (file.isForServer && !file.isSettings && !file.entity && "serdes/meta" in asMap(file.data)) {
      const message = "serdes/meta must be a list whose last item has an id and a model.";
      yield { path: ["serdes/meta"], message, invalidates: "shape" };
    }
  },
});
