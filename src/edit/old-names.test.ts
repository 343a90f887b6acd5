import { expect, test } from "bun:test";
import { SCHEMA, SHOP } from "../../test/cards";
import { entity, METADATA } from "../../test/example";
import { readYaml, scratchFolders } from "../../test/helpers";
import { remap, validate } from "../index";

const scratch = scratchFolders();
const FILE = "collections/main/chart.yaml";
const table = (name) => [SHOP, SCHEMA, name];
const field = (name, options = null) => ["field", [SHOP, SCHEMA, ...name.split(".")], options];
const join = (name, alias, columns) => ({
  "source-table": table(name),
  alias,
  condition: ["=", 1, 1],
  fields: columns.map((column) => field(`${name}.${column}`, { "join-alias": alias })),
});
const JOINED = {
  "source-table": table("orders"),
  fields: [field("orders.id"), field("orders.total")],
  joins: [join("customers", "C", ["id", "country"])],
};
const THREE_IDS = { "source-query": JOINED, joins: [join("products", "P", ["id"])] };
const grouped = (column) => ({ "source-query": JOINED, aggregation: [["count"]], breakout: [column] });
const BY_ALIAS = grouped(["field", "C__country", { "base-type": "type/Text" }]);
const BY_FIELD = grouped(field("customers.id", { "join-alias": "C" }));

function chart(query, axis, keys = {}) {
  const dataset_query = { database: SHOP, type: "query", query };
  const visualization_settings = { "graph.dimensions": [axis] };
  return scratch({
    [FILE]: entity("Card", "Chart", { display: "bar", dataset_query, visualization_settings, ...keys }),
  });
}

async function isAccepted(source) {
  const { findings } = await validate({ source, metadata: METADATA });
  return !findings.some(({ rule }) => rule === "chart-column");
}

test.each([
  [THREE_IDS, "id_3", "id_2_2"],
  [BY_ALIAS, "C__country", "country"],
  [BY_FIELD, "id", "id_2"],
])("a legacy query may have the old name or the new one %#", async (query, old, recent) => {
  const accepted = await Promise.all([old, recent, "id_4"].map((axis) => isAccepted(chart(query, axis))));
  expect(accepted).toEqual([true, true, false]);
});

test.each([
  [BY_ALIAS, "customers.country=land", "C__country", "C__land"],
  [BY_ALIAS, "customers.country=land", "country", "land"],
  [THREE_IDS, "customers.id=key", "id_3", "id_2"],
  [THREE_IDS, "products.id=key", "id_3", "key"],
  [THREE_IDS, "orders.total=amount", "id_3", "id_3"],
  [BY_FIELD, "orders.id=key", "id", "id"],
])("remap keeps an axis on its column, in its naming %#", async (query, rename, axis, expected) => {
  const folder = chart(query, axis, { result_metadata: [{ name: axis }] });
  await remap({ folder, field: [rename] });
  expect(readYaml(folder, FILE)).toMatchObject({
    visualization_settings: { "graph.dimensions": [expected] },
    result_metadata: [{ name: expected }],
  });
});

test.each([
  [{ metabase_version: "v1.51.2 (0a1b2c3)" }, [true, false]],
  [{ metabase_version: "v1.51.2 (0a1b2c3)", card_schema: 22 }, [true, true]],
  [{ metabase_version: "v1.56.1 (0a1b2c3)" }, [false, true]],
  [{ result_metadata: [{ name: "id_3" }] }, [true, false]],
  [{ result_metadata: [{ name: "id_2_2" }], metabase_version: "v1.51.2 (0a1b2c3)" }, [false, true]],
])("the record, or else the version, decides: %j", async (keys, expected) => {
  const accepted = await Promise.all(["id_3", "id_2_2"].map((axis) => isAccepted(chart(THREE_IDS, axis, keys))));
  expect(accepted).toEqual(expected);
});
