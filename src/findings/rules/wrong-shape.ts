import { asMap, pathText } from "../../base/data.js";
import { defineRules } from "../rule.js";
import { complaint, shapeErrors } from "../shape.js";

export default defineRules({
  rules: {
    "wrong-shape": {
      severity: "error",
      category: "refused",
      summary: "A key is missing or has the wrong kind of value",
      reason:
        "Metabase expects each kind of file to have certain keys, each with a certain kind of value, such as text, a number or a list. If a required key is missing or a value is of the wrong kind, Metabase cannot import the file",
      fix: "Add the missing key, or give it the kind of value that is expected. An exported file of the same kind shows the right form",
      isShape: true,
    },
  },
  isFoundation: true,
  *file(file) {
    for (const error of shapeErrors(file)) {
      const { path } = error;
      yield { path, message: `${pathText(path) || "The file"} ${complaint(error)}`, invalidates: "shape" };
    }
    if (file.isImported && !file.isSettings && !file.entity && "serdes/meta" in asMap(file.data)) {
      const message = "serdes/meta must be a list whose last item has an id and a model.";
      yield { path: ["serdes/meta"], message, invalidates: "shape" };
    }
  },
});
