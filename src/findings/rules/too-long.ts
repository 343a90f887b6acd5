import { asText, type Data, mapsIn, type Path } from "../../base/data.js";
import type { ByModel } from "../../content/model-name.js";
import { defineRules, type Problem } from "../rule.js";

const NAME = { name: 254 };
const LIMITS: ByModel<Record<string, number>> = {
  ...{ Card: NAME, Dashboard: NAME, NativeQuerySnippet: NAME, Segment: NAME, Measure: NAME, Action: NAME },
  ...{ Database: NAME, Dimension: NAME, Table: { name: 256, schema: 254 }, Field: { name: 254, display_name: 254 } },
  Timeline: { name: 255, description: 255 },
};

function* tooLongTexts(data: Data, limits: Record<string, number> | undefined, path: Path): Generator<Problem> {
  for (const key in limits) {
    const limit = limits[key] as number;
    const text = asText(data[key]) ?? "";
    const length = text.length > limit ? [...text].length : 0;
    if (length > limit) {
      yield {
        path: [...path, key],
        message: `The ${key} has ${length} characters, and the server stores ${limit}. Shorten it.`,
      };
    }
  }
}

export default defineRules({
  rules: {
    "too-long": {
      severity: "error",
      category: "refused",
      summary: "A name or a description is longer than Metabase can store",
      reason:
        "Metabase stores at most 254 characters for most names, and 255 for the description of a timeline or an event. A longer text stops the import",
      fix: "Shorten the text to fit the limit",
    },
  },
  anyEntity: true,
  *entity({ model, data }) {
    yield* tooLongTexts(data, LIMITS[model.name], []);
    for (const [index, event] of model.name === "Timeline" ? mapsIn(data.events).entries() : []) {
      yield* tooLongTexts(event, LIMITS.Timeline, ["events", index]);
    }
  },
});
