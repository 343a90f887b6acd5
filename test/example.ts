import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { toMetabaseYaml } from "../src/yaml/metabase-style";
import { parseYaml } from "../src/yaml/read";
import { EXAMPLE, writeFiles } from "./helpers";

// Names for the parts of the example company's content tree.

export const CONTENT = join(EXAMPLE, "content");
export const METADATA = join(EXAMPLE, "databases");
export const ORDERS = ["Lantern Shop", "public", "orders"];

const SALES = "collections/main/sales";

export const FILES = {
  sales: `${SALES}.yaml`,
  definitions: `${SALES}/definitions.yaml`,
  model: `${SALES}/definitions/valid_orders.yaml`,
  metric: `${SALES}/definitions/revenue.yaml`,
  byMonth: `${SALES}/revenue_by_month.yaml`,
  large: `${SALES}/large_orders.yaml`,
  sql: `${SALES}/top_customers.yaml`,
  dashboard: `${SALES}/shop_overview.yaml`,
  owned: `${SALES}/shop_overview/orders_by_category.yaml`,
  document: `${SALES}/quarterly_review.yaml`,
  snippet: "collections/snippets/paid.yaml",
  segment: "databases/lantern_shop/schemas/public/tables/orders/segments/not_cancelled.yaml",
  settings: "settings.yaml",
};

export function dataOf(folder, file) {
  return parseYaml(readFileSync(join(folder, file), "utf8"));
}

export const IDS = Object.fromEntries(
  Object.entries(FILES).map(([name, file]) => [name, dataOf(CONTENT, file).entity_id]),
);

export function edit(folder, file, change) {
  const data = dataOf(folder, file);
  change(data);
  writeFileSync(join(folder, file), toMetabaseYaml(data));
}

const TYPES = { ordered_at: "type/DateTime", name: "type/Text", country: "type/Text", category: "type/Text" };

/** The files of an export's data model for one table of the shop. */
export function dataModel(table, columns, extra = {}) {
  const meta = [
    { id: ORDERS[0], model: "Database" },
    { id: "public", model: "Schema" },
    { id: table, model: "Table" },
  ];
  const folder = `databases/lantern_shop/schemas/public/tables/${table}`;
  const field = (name, position) => ({
    name,
    table_id: [ORDERS[0], "public", table],
    base_type: TYPES[name] ?? "type/Integer",
    position,
    ...extra[name],
    "serdes/meta": [...meta, { id: name, model: "Field" }],
  });
  const files = {
    "databases/lantern_shop/lantern_shop.yaml": {
      name: ORDERS[0],
      engine: "postgres",
      ...extra.database,
      "serdes/meta": meta.slice(0, 1),
    },
    [`${folder}/${table}.yaml`]: { name: table, db_id: ORDERS[0], schema: "public", active: true, "serdes/meta": meta },
    ...Object.fromEntries(columns.map((name, position) => [`${folder}/fields/${name}.yaml`, field(name, position)])),
  };
  return Object.fromEntries(Object.entries(files).map(([path, data]) => [path, toMetabaseYaml(data)]));
}

export function wholeDataModel(extra = {}) {
  return {
    ...dataModel("products", ["id", "category"]),
    ...dataModel("customers", ["id", "name", "country"]),
    ...dataModel("orders", ["id", "customer_id", "product_id", "status", "total", "discount", "ordered_at"], extra),
  };
}

/** The least that an entity's file holds. Its id follows from its name. */
export function entity(model, name, keys = {}) {
  const id = name.replace(/\W/g, "").padEnd(21, "_");
  return { name, entity_id: id, creator_id: "analyst@example.com", ...keys, "serdes/meta": [{ id, model }] };
}

/** Adds a transform that writes this table. */
export function withTransform(folder, table) {
  const query = { database: ORDERS[0], type: "native", native: { query: "select amount from finance.refunds" } };
  const target = { database: ORDERS[0], schema: "public", name: table };
  writeFiles(folder, {
    "collections/t.yaml": entity("Transform", "Build", { source: { type: "query", query }, target }),
  });
  return folder;
}
