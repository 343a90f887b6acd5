import { asList, mapsIn } from "../../base/data.js";
import { didYouMean } from "../../base/suggest.js";
import { describe } from "../../content/outline.js";
import { tilesOf } from "../../content/views.js";
import { defineRules } from "../rule.js";

export default defineRules({
  rules: {
    "missing-parameter": {
      severity: "warning",
      category: "broken",
      summary: "A mapping names a parameter that does not exist",
      reason:
        "A dashboard's filters and clicks are wired to parameters by id, and to SQL variables by name. If that parameter or variable no longer exists, the value does not reach its target. The same goes for a filter that is linked to a removed filter",
      fix: "Point the mapping at a parameter or a variable that exists, or remove the mapping. If the parameter was removed by mistake, put it back",
    },
  },
  needs: "shape",
  *entity(entity) {
    const parameters = mapsIn(entity.data.parameters).map(({ id }) => `${id}`);
    for (const [index, { id: filter, name, filteringParameters }] of mapsIn(entity.data.parameters).entries()) {
      for (const id of asList(filteringParameters).filter((parent) => !parameters.includes(`${parent}`))) {
        const message = `The filter "${name}" is linked to the parameter ${id}, which is gone. Remove it from filteringParameters.`;
        yield { path: ["parameters", index, "filteringParameters"], message, about: `${filter} ${id}` };
      }
    }
    for (const { mappings, data, path } of tilesOf(entity)) {
      const named = [
        ...mappings.map(({ parameter_id: id }, index) => ({
          id,
          place: ["parameter_mappings", index, "parameter_id"],
        })),
        ...asList(data.inline_parameters).map((id, index) => ({ id, place: ["inline_parameters", index] })),
      ];
      for (const { id, place } of named.filter(({ id }) => !parameters.includes(`${id}`))) {
        const message = `A tile is wired to the parameter ${id}, which this dashboard does not have.${didYouMean(`${id}`, parameters) || " Remove the mapping."}`;
        yield { path: [...path, ...place], message, about: `${id}` };
      }
    }
  },
  *project({ outline, contents }, { since }) {
    for (const [subject, wires] of contents.wires) {
      for (const { target, input, path } of wires.filter((wire) => wire.kind === "input")) {
        const owner = outline.get(target);
        const inputs = contents.inputs.get(target) ?? (owner && contents.queries.has(owner) ? new Map() : undefined);
        if (!owner || !inputs || inputs.has(input)) continue;
        const noun = owner.model.name === "Card" ? "variable" : "parameter";
        const message = `A tile is wired to the ${noun} ${input}, which the ${describe(owner)} does not have.${didYouMean(input, inputs.keys()) || " Remove the mapping."}`;
        const suspects = since?.earlier.contents.inputs.get(target)?.has(input) ? [target] : [];
        yield { subject, path, message, about: target + input, target, suspects };
      }
    }
  },
});
