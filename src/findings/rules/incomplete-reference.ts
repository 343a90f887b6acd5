import { asList, asMap, type Data, mapsIn, type Path } from "../../base/data.js";
import { isEntityId } from "../../content/ids.js";
import { tilesOf } from "../../content/views.js";
import { entriesOf } from "../../query/mbql/clauses.js";
import { defineRules, type Problem } from "../rule.js";

const ID_KEYS: Record<string, string> = { cardEmbed: "id", smartLink: "entityId" };

function* bareIds(node: unknown, path: Path): Generator<Problem> {
  const { type, attrs, content } = asMap(node);
  const key = ID_KEYS[`${type}`] ?? "";
  const id = asMap(attrs)[key];
  if (isEntityId(id)) {
    const model = type === "cardEmbed" ? "Card" : "<its model>";
    yield {
      path: [...path, "attrs", key],
      about: id,
      message: `A ${type} takes no bare id. Write [{model: ${model}, id: ${id}}].`,
    };
  }
  for (const [index, child] of asList(content).entries()) yield* bareIds(child, [...path, "content", index]);
}

function* emptyClick({ click_behavior }: Data, path: Path): Generator<Problem<"empty-reference">> {
  const { type, linkType, targetId } = asMap(click_behavior);
  if (type === "link" && (linkType === "question" || linkType === "dashboard") && targetId == null) {
    const message = `This click links to a ${linkType}, and has no targetId. Name one, or remove the click.`;
    yield { rule: "empty-reference", path: [...path, "click_behavior"], message };
  }
}

export default defineRules({
  rules: {
    "malformed-reference": {
      severity: "error",
      category: "refused",
      summary: "A document names something in a form that the importer does not read",
      reason:
        "A document refers to an embedded card, or to the target of a smart link, with a list that holds a model and an id. The importer cannot read an entity id that stands there alone",
      fix: "Write the reference as a list of one map, as in `[{model: Card, id: <entity id>}]`",
    },
    "empty-reference": {
      severity: "warning",
      category: "broken",
      summary: "A click or a filter should name a card or dashboard, and names none",
      reason:
        "A click that should open a question or a dashboard leads nowhere if it has no `targetId`. A filter that should take its values from a card offers no values if it has no `card_id`",
      fix: "Set `targetId` or `card_id` to the entity id of the target. Or remove the click's `click_behavior`, or the filter's `values_source_type`",
    },
  },
  *entity(entity) {
    const { data } = entity;
    yield* bareIds(data.document, ["document"]);
    for (const [index, { id, values_source_type, values_source_config }] of mapsIn(data.parameters).entries()) {
      if (values_source_type === "card" && asMap(values_source_config).card_id == null) {
        const message =
          "This filter takes its values from a card, and has no card_id. Name one, or remove values_source_type.";
        yield { rule: "empty-reference", about: `${id}`, path: ["parameters", index, "values_source_type"], message };
      }
    }
    for (const { settings, path } of [{ settings: asMap(data.visualization_settings), path: [] }, ...tilesOf(entity)]) {
      const place = [...path, "visualization_settings"];
      yield* emptyClick(settings, place);
      for (const [column, columnSettings] of entriesOf(settings.column_settings)) {
        yield* emptyClick(asMap(columnSettings), [...place, "column_settings", column]);
      }
    }
  },
});
