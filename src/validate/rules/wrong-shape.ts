import { asMap, pathText } from "../../base/data.js";
import { didYouMean, nearest } from "../../base/suggest.js";
import { shorten } from "../../base/text.js";
import { check } from "../rule.js";
import type { ShapeError } from "../shape.js";
import { shapeErrors } from "../shape.js";

const TYPE_WORDS: Record<string, string> = {
  string: "text",
  integer: "a whole number",
  boolean: "true or false",
  array: "a list",
  object: "a map",
};

function complaint({ keyword, params }: ShapeError, value: unknown): string {
  switch (keyword) {
    case "required":
    case "dependencies": {
      const slip = nearest(`${params.missingProperty}`, Object.keys(asMap(value)));
      return `has no "${params.missingProperty}". ${slip ? `Is "${slip}" a misspelling of it?` : "Add it."}`;
    }
    case "type":
      return `must be ${[params.type]
        .flat()
        .flatMap((type) => TYPE_WORDS[`${type}`] ?? [])
        .join(" or ")}.`;
    case "enum":
    case "const": {
      const allowed = [params.allowedValues ?? params.allowedValue].flat().filter((item) => typeof item === "string");
      return `must be ${allowed.join(" or ")}.${didYouMean(String(value), allowed)}`;
    }
    case "minItems":
    case "maxItems":
      return `must have at ${keyword === "minItems" ? "least" : "most"} ${params.limit} items.`;
    case "minimum":
      return `must be at least ${params.limit}.`;
    default:
      return `is "${shorten(String(value), 40)}", which is not of the form ${params.pattern}.`;
  }
}

export default check({
  rules: {
    "wrong-shape": {
      severity: "error",
      summary: "A key is missing or has the wrong kind of value",
      reason: "A required key is missing, or a value is of the wrong kind",
      fix: "Follow the message, or the schema",
      isShape: true,
    },
  },
  isFoundation: true,
  *file(file) {
    for (const error of shapeErrors(file)) {
      const { path, value } = error;
      yield { path, message: `${pathText(path) || "The file"} ${complaint(error, value)}`, spoils: "shape" };
    }
    if (file.isForServer && !file.isSettings && !file.entity && "serdes/meta" in asMap(file.data)) {
      const message = "serdes/meta must be a list whose last item has an id and a model.";
      yield { path: ["serdes/meta"], message, spoils: "shape" };
    }
  },
});
