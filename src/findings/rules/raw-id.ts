import { asMap, type Path } from "../../base/data.js";
import type { ByModel, ModelName } from "../../content/model-name.js";
import { modelNamed } from "../../content/models.js";
import { defineRules } from "../rule.js";

const HOMEPAGE = "custom-homepage-dashboard";
const PORTABLE: ByModel<string> = { Database: "name", Table: "natural key", Field: "natural key" };

function portableForm(model: ModelName, path: Path): string {
  if (path[0] !== "document") return `its ${PORTABLE[model] ?? "entity id"}`;
  return `[{model: ${model === "Card" ? model : "<its model>"}, id: <its entity id>}]`;
}

export default defineRules({
  anyEntity: true,
  rules: {
    "raw-id": {
      severity: "warning",
      category: "broken",
      summary: "A reference uses a numeric id",
      reason:
        "Each Metabase instance numbers its items separately. After an import into another instance, a numeric id points at a different item, or at nothing",
      fix: "Replace the number with a reference that works on every instance. Use the entity id of a card or a dashboard, the name of a database, or the list of names for a table or a field, such as `[Shop, public, orders]`",
    },
    "raw-click-target": {
      severity: "error",
      category: "refused",
      summary: "A click leads to a numeric id",
      reason:
        "A click can open a question, a dashboard or a tab, which the importer looks up by entity id. If it finds a numeric id there, the import stops. An export can have such a number when the click's target was deleted",
      fix: "Replace the number with the entity id of the target. If the target was deleted, remove the `click_behavior`",
    },
  },
  *file({ isSettings, data }) {
    const id = isSettings && asMap(data)[HOMEPAGE];
    if (id && /^\d+$/.test(`${id}`)) {
      const message = `${id} is the numeric id of a dashboard, which means something else on another instance. Choose the homepage again there.`;
      yield { path: [HOMEPAGE], message, category: "advice" };
    }
  },
  *entity({ unlinked }) {
    for (const { model, id, role, path } of unlinked) {
      if (typeof id !== "number" || role === "cache" || role === "idle") continue;
      const about = `${model} ${id}`;
      if (role === "link" && path.includes("click_behavior")) {
        const message = `This click leads to the ${modelNamed(model).noun} with the numeric id ${id}, which stops an import. Write its entity id, or remove the click_behavior.`;
        yield { rule: "raw-click-target", path, message, about };
      } else {
        const message = `${id} is the numeric id of a ${model.toLowerCase()}, which means something else on another instance. Write ${portableForm(model, path)}.`;
        yield { path, message, about };
      }
    }
  },
});
