import type { ModelName } from "../model-name.js";
import { clauses } from "./query.js";
import { database, entity, metaOfKey, metaPath, table } from "./targets.js";
import { all, as, type Cursor, depending, each, eachKey, inJson, inText, keys, tuple, type Walk } from "./walk.js";

// References in visualization settings and in documents.

const card = entity("Card");
const dashboard = entity("Dashboard");

const LINK_TARGETS = new Map<unknown, Walk>([
  ["card", card],
  ["question", card],
  ["dataset", card],
  ["metric", card],
  ["dashboard", dashboard],
  ["collection", entity("Collection")],
  ["document", entity("Document")],
  ["table", table],
  ["database", database],
]);

const bareTab = entity("DashboardTab");
const pairedTab = tuple(dashboard, bareTab);

export const tab: Walk = (value, at) => (Array.isArray(value) ? pairedTab : bareTab)(value, at);

const jsonClause = inJson(clauses);
const clickMappings = all(
  eachKey(jsonClause),
  each(keys({ id: jsonClause, target: keys({ id: jsonClause }, clauses) }, clauses)),
);

/** A click that has been changed to do something else may still name its old target. */
const click = depending(({ type, linkType }) => {
  const target = LINK_TARGETS.get(linkType);
  const role = type === "link" ? "link" : "idle";
  return keys(
    { ...(target && { targetId: as(role, target), tabId: as(role, tab) }), parameterMapping: clickMappings },
    clauses,
  );
});

export const linkedEntity = depending(({ model }) => {
  const target = LINK_TARGETS.get(model);
  return target && keys({ id: as("link", target) });
});

const visualizerColumn = all(
  inText(/^(\$_card:)(.+)(_name)$/, card),
  keys({ sourceId: inText(/^(card:)(.+)()$/, card) }),
);

export const visualizationSettings: Walk = keys(
  {
    click_behavior: click,
    column_settings: all(eachKey(jsonClause), each(keys({ click_behavior: click }, clauses))),
    link: keys({ entity: linkedEntity }),
    visualization: keys({ columnValuesMapping: each(each(visualizerColumn)) }, clauses),
    "timeline.selected_timeline_ids": as("idle", each(entity("Timeline"))),
    "timeline.excluded_timeline_event_ids": as("idle", each(tuple(entity("Timeline"), entity("TimelineEvent")))),
  },
  clauses,
);

/**
 * A document's link is a `serdes/meta` path. It is a numeric id in the API, and in an export if its target was deleted.
 */
function pathOrRaw(kind: unknown): Walk {
  const target = LINK_TARGETS.get(kind) ?? entity(`${kind}` as ModelName);
  return (value, at) => {
    if (Array.isArray(value)) return metaPath(value, at);
    if (typeof value !== "number") return value;
    let path: unknown = value;
    const visit: Cursor["visit"] = (reference) => {
      const id = at.visit(reference);
      if (id !== undefined) path = typeof id === "string" ? [{ model: reference.model, id }] : metaOfKey(id);
      return id;
    };
    target(value, { ...at, visit });
    return path;
  };
}

const NODE_ATTRIBUTES = new Map<unknown, Walk>([
  ["cardEmbed", keys({ id: pathOrRaw("card") })],
  [
    "smartLink",
    as(
      "link",
      depending(({ model }) => (model === "user" ? undefined : keys({ entityId: pathOrRaw(model) }))),
    ),
  ],
]);

export const documentNode: Walk = depending(({ type }) => {
  const attrs = NODE_ATTRIBUTES.get(type);
  return keys({ content: each(documentNode), ...(attrs && { attrs }) });
});
