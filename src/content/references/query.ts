import { asText, isMap } from "../../base/data.js";
import { isEntityId } from "../ids.js";
import { database, entity, field, table } from "./targets.js";
import { as, type Cursor, depending, each, keys, skip, type Walk, walkItems } from "./walk.js";

// References in queries and parameters. Like the server, this recognizes keys and clause operators at any depth.

const CLAUSES = new Map<unknown, Walk>([
  ["field", field],
  ["field-id", field],
  ["metric", entity("Card", "metric")],
  ["segment", entity("Segment")],
  ["measure", entity("Measure")],
]);

/** The id stands second in legacy MBQL, and after the options in MBQL 5. */
function walkList(list: unknown[], at: Cursor, rest: Walk, isId: (value: unknown) => boolean): unknown {
  const target = list.length <= 3 && CLAUSES.get(list[0]);
  const place = isMap(list[1]) ? 2 : 1;
  return walkItems(list, at, (index) => (target && index === place && isId(list[place]) ? target : rest));
}

const card = entity("Card");

export const query: Walk = (value, at) =>
  Array.isArray(value)
    ? walkList(value, at, query, (id) => typeof id !== "string" || !/^(?:ga|gaid):/.test(id))
    : queryKeys(value, at);

const sourceTable: Walk = (value, at) => {
  if (typeof value !== "string") return table(value, at);
  const raw = /^card__(\d+)$/.exec(value);
  return asText(card(raw ? Number(raw[1]) : value, at)) ?? value;
};

const fieldOrClause: Walk = (value, at) => (Array.isArray(value) && value[0] === "field" ? query : field)(value, at);

const QUERY_KEYS: Record<string, Walk> = {
  database,
  "source-table": sourceTable,
  source_table: sourceTable,
  "source-card": card,
  "source-field": field,
  "card-id": card,
  "snippet-id": entity("NativeQuerySnippet"),
  "table-id": table,
  "field-id": fieldOrClause,
};

export const templateTags = each(keys({ ...QUERY_KEYS, default: skip }, query));

const queryKeys = keys(
  {
    ...QUERY_KEYS,
    // Users choose the keys of `expressions` and `template-tags`, so a key such as `database` is only a name there.
    expressions: each(query),
    "template-tags": templateTags,
    "source-metadata": (value, at) => columns(value, at),
    "lib/stage-metadata": (value, at) => keys({ columns })(value, at),
  },
  query,
);

/** For values that mix clauses with other data, where `[metric, revenue]` may just be two column names. */
export const clauses: Walk = (value, at) =>
  Array.isArray(value)
    ? walkList(
        value,
        at,
        clauses,
        (id) => Array.isArray(id) || isEntityId(id) || (typeof id === "number" && value[0] === "field"),
      )
    : clauseKeys(value, at);

const clauseKeys = keys({ "source-field": field }, clauses);

/** Cached result columns. */
export const columns: Walk = as(
  "cache",
  each(keys({ id: field, fk_target_field_id: field, table_id: table, "table-id": table }, clauses)),
);

const activeSource = keys({ card_id: card, value_field: clauses, label_field: clauses });
/** The importer looks the card up even if the values no longer come from it. */
const idleSource = as("idle", keys({ card_id: as("link", card), value_field: clauses, label_field: clauses }));
const [activeParameter, idleParameter] = [activeSource, idleSource].map((source) =>
  keys({ target: clauses, values_source_config: source }),
);

export const parameters = each(
  depending((parameter) => (parameter.values_source_type === "card" ? activeParameter : idleParameter)),
);

export const parameterMappings = each(keys({ card_id: card, target: clauses }));
