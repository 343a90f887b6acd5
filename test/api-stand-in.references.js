// Turns the portable references of an export into numbers, as Metabase's import does. It uses nothing of the product,
// so that it can judge the product. `idOf(model, key)` gives the number of an entity id, a name or a natural key.
import { randomUUID } from "node:crypto";

export const isMap = (value) => typeof value === "object" && value !== null && !Array.isArray(value);
const isEntityId = (value) => typeof value === "string" && /^[\w-]{21}$/.test(value);
const mapEntries = (map, change) => Object.fromEntries(Object.entries(map).map(([key, value]) => change(key, value)));

export const LINKED_MODELS = {
  card: "Card",
  dataset: "Card",
  question: "Card",
  collection: "Collection",
  dashboard: "Dashboard",
  database: "Database",
  table: "Table",
};
const CLAUSES = { metric: "Card", segment: "Segment", measure: "Measure" };
const ENTITY_KEYS = { "source-card": "Card", "card-id": "Card", card_id: "Card", "snippet-id": "NativeQuerySnippet" };
const NATURAL_KEYS = { "source-table": "Table", source_table: "Table", "table-id": "Table", "source-field": "Field" };

/** The references in a query, a parameter or a mapping. */
export function inQuery(value, idOf) {
  if (Array.isArray(value)) {
    const [head, second] = value;
    const at = isMap(second) ? 2 : 1;
    return value.map((item, index) => {
      if (index === at && ["field", "field-id"].includes(head) && Array.isArray(item)) return idOf("Field", item);
      if (index === at && Object.hasOwn(CLAUSES, `${head}`) && isEntityId(item)) return idOf(CLAUSES[head], item);
      return inQuery(item, idOf);
    });
  }
  if (!isMap(value)) return value;
  return mapEntries(value, (key, item) => {
    if (key === "database" && typeof item === "string") {
      return [key, item === "database/__virtual" ? -1337 : idOf("Database", item)];
    }
    if (key === "source-table" && isEntityId(item)) return [key, `card__${idOf("Card", item)}`];
    if (Object.hasOwn(ENTITY_KEYS, key) && isEntityId(item)) return [key, idOf(ENTITY_KEYS[key], item)];
    if (Object.hasOwn(NATURAL_KEYS, key) && Array.isArray(item)) return [key, idOf(NATURAL_KEYS[key], item)];
    return [key, inQuery(item, idOf)];
  });
}

/** An MBQL 5 query as 63 answers it: each clause has a fresh uuid, and template tags are a list. */
export function asAnswered(value) {
  if (Array.isArray(value)) {
    const items = value.map(asAnswered);
    const isClause = typeof items[0] === "string" && isMap(items[1]);
    return isClause ? items.with(1, { "lib/uuid": randomUUID(), ...items[1] }) : items;
  }
  if (!isMap(value)) return value;
  return mapEntries(value, (key, item) => [
    key,
    asAnswered(key === "template-tags" && isMap(item) ? Object.values(item) : item),
  ]);
}

function inJson(text, idOf) {
  return /^\[/.test(text) ? JSON.stringify(inQuery(JSON.parse(text), idOf)) : text;
}

function inClick(settings, idOf) {
  if (!isMap(settings?.click_behavior)) return settings;
  const click = { ...settings.click_behavior };
  if (click.type === "link") {
    const model = LINKED_MODELS[click.linkType];
    if (model && click.targetId) click.targetId = idOf(model, click.targetId);
    if (click.tabId) click.tabId = idOf("DashboardTab", click.tabId);
  }
  click.parameterMapping &&= mapEntries(click.parameterMapping, (key, mapping) => {
    if (mapping?.target?.type !== "dimension") return [key, mapping];
    const target = { ...mapping.target, id: inJson(mapping.target.id, idOf) };
    return [inJson(key, idOf), { ...mapping, id: inJson(mapping.id, idOf), target }];
  });
  return { ...settings, click_behavior: click };
}

export function inSettings(stored, idOf) {
  if (!isMap(stored)) return stored;
  const { column_settings: columns, ...settings } = inClick(inQuery(stored, idOf), idOf);
  if (columns) settings.column_settings = mapEntries(columns, (key, one) => [inJson(key, idOf), inClick(one, idOf)]);
  const linked = settings.link?.entity;
  if (LINKED_MODELS[linked?.model]) linked.id = idOf(LINKED_MODELS[linked.model], linked.id);
  const { visualization } = settings;
  if (visualization?.columnValuesMapping) {
    const text = JSON.stringify(visualization.columnValuesMapping);
    visualization.columnValuesMapping = JSON.parse(
      text.replace(/card:([\w-]{21})/g, (_, id) => `card:${idOf("Card", id)}`),
    );
  }
  return settings;
}

/** In display order, which the server keeps as the order of the list alone. */
export function inParameters(parameters, idOf) {
  const ordered = (parameters ?? []).toSorted((a, b) => (a.position ?? 0) - (b.position ?? 0));
  return ordered.map(({ position: _, ...parameter }) => inQuery(parameter, idOf));
}

export function inColumns(columns, idOf) {
  const models = { id: "Field", fk_target_field_id: "Field", table_id: "Table" };
  const inKey = (key, value) => (models[key] && Array.isArray(value) ? idOf(models[key], value) : inQuery(value, idOf));
  return columns?.map((column) => mapEntries(column, (key, value) => [key, inKey(key, value)])) ?? null;
}

export function inDocument(node, idOf) {
  if (!isMap(node)) return node;
  const copy = structuredClone(node);
  const key = { cardEmbed: "id", smartLink: "entityId" }[node.type];
  const path = node.attrs?.[key];
  if (Array.isArray(path)) copy.attrs[key] = idOf(path.at(-1).model, keyOf(path));
  if (node.content) copy.content = node.content.map((child) => inDocument(child, idOf));
  return copy;
}

/** What other files call the entity that has this `serdes/meta`. */
export function keyOf(path) {
  const { model, id } = path.at(-1);
  if (model !== "Table" && model !== "Field") return id;
  const [database, ...rest] = path.map((step) => step.id);
  return path[1].model === "Schema" ? [database, ...rest] : [database, null, ...rest];
}
