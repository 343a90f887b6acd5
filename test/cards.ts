import { toMetabaseYaml } from "../src/yaml/metabase-style";
import { ORDERS } from "./example";

// Small cards on the example company's tables, for tests of columns.

export const [SHOP, SCHEMA] = ORDERS;
export const idOf = (name) => name.padEnd(21, "_");
export const table = (name) => [SHOP, SCHEMA, name];
export const field = (name, options = {}) => [
  "field",
  name.includes(".") ? options : { "base-type": "type/*", ...options },
  name.includes(".") ? [SHOP, SCHEMA, ...name.split(".")] : name,
];
export const from = (source, clauses = {}) => ({
  ...(/^[A-Z]/.test(source) ? { "source-card": idOf(source) } : { "source-table": table(source) }),
  ...clauses,
});

export function sql(native, card) {
  const tag = { name: "#1", "display-name": "#1", type: "card", "card-id": card && idOf(card) };
  return { native, ...(card && { "template-tags": { "#1": tag } }) };
}

export function entity(model, name, keys) {
  const id = idOf(name);
  const data = { name, entity_id: id, creator_id: "a@example.com", ...keys, "serdes/meta": [{ id, model }] };
  return { [`collections/${name}.yaml`]: toMetabaseYaml(data) };
}

export function card(name, stages, keys = {}) {
  const dataset_query = {
    database: SHOP,
    "lib/type": "mbql/query",
    stages: [stages]
      .flat()
      .map((stage) => ({ "lib/type": `mbql.stage/${stage.native ? "native" : "mbql"}`, ...stage })),
  };
  return entity("Card", name, { display: "table", dataset_query, visualization_settings: {}, ...keys });
}

export function transform(name, stage, target) {
  const source = { type: "query", query: { database: SHOP, stages: [stage] } };
  return entity("Transform", name, { source, target: { database: SHOP, schema: SCHEMA, name: target, type: "table" } });
}

export function dashboard(name, shown, target, keys = {}) {
  const mapping = { card_id: idOf(shown), parameter_id: "p", target };
  const tile = {
    entity_id: idOf(`${name}Tile`),
    card_id: idOf(shown),
    row: 0,
    col: 0,
    size_x: 4,
    size_y: 4,
    parameter_mappings: [mapping],
  };
  return entity("Dashboard", name, {
    parameters: [{ id: "p", name: "P", slug: "p", type: "number/=" }],
    dashcards: [tile],
    ...keys,
  });
}

export const CUSTOMERS = {
  alias: "C",
  fields: "all",
  stages: [from("customers")],
  conditions: [["=", {}, field("orders.customer_id"), field("customers.id", { "join-alias": "C" })]],
};
