import { expect, test } from "bun:test";
import { load } from "js-yaml";
import { CONTENT, ORDERS } from "../../../test/example";
import { scratchFolders } from "../../../test/helpers";
import { inProcess } from "../../../test/in-process";
import { diff, show, validate } from "../../index";
import { readDbt } from "./artifacts";

const scratch = scratchFolders();
const COLUMNS = "id customer_id product_id status total discount ordered_at".split(" ");
const TYPES = { ordered_at: "timestamp", category: "text" };
const MODELS = { orders: COLUMNS, products: ["id", "category"] };

/** A target folder. A model whose columns are null is in the manifest alone. */
function target(
  models,
  { schema = "public", adapter = "postgres", type = "integer", config = {}, database = ORDERS[0], errors = null } = {},
) {
  const nodes = (make) =>
    Object.fromEntries(
      Object.entries(models).flatMap(([name, columns]) =>
        make(name, columns).map((node) => [`model.shop.${name}`, node]),
      ),
    );
  const manifest = nodes((name) => [{ name, schema, alias: config[name]?.alias ?? name, config: config[name] ?? {} }]);
  const catalog = nodes((name, columns) =>
    columns
      ? [
          {
            metadata: { schema, name: config[name]?.alias ?? name },
            columns: Object.fromEntries(
              columns.map((column, index) => [column, { name: column, type: TYPES[column] ?? type, index }]),
            ),
          },
        ]
      : [],
  );
  const folder = scratch({
    "manifest.json": JSON.stringify({ metadata: { adapter_type: adapter }, nodes: manifest }),
    "catalog.json": JSON.stringify({ nodes: catalog, sources: {}, errors }),
  });
  return `dbt:${database}:${folder}`;
}

const after = async (models, options) =>
  (await diff({ before: target(MODELS), after: target(models, { schema: "ci_7", ...options }), content: CONTENT }))
    .changes;

test("a build in its own schema, of only some models, changes nothing", async () => {
  expect(await after({ orders: COLUMNS, products: null })).toEqual([]);
});

test("a dropped column, a dropped model and a new alias break their users", async () => {
  const breaking = (id) => ({
    kind: "removed",
    id,
    breaks: expect.arrayContaining([expect.objectContaining({ model: "Card" })]),
  });
  expect(await after({ orders: COLUMNS.filter((name) => name !== "total"), products: null })).toMatchObject([
    breaking([...ORDERS, "total"]),
  ]);
  expect(await after({ orders: null })).toMatchObject([breaking(ORDERS.with(2, "products"))]);
  expect(await after(MODELS, { config: { products: { alias: "wares" } } })).toMatchObject([
    breaking(ORDERS.with(2, "products")),
    { kind: "added" },
  ]);
});

test("a model goes where it is configured to, although CI builds all into one schema", async () => {
  expect(await after(MODELS, { config: { products: { schema: "mart" } } })).toMatchObject([
    { kind: "added", id: [ORDERS[0], "mart", "products"] },
    { kind: "removed", id: ORDERS.with(2, "products") },
  ]);
  expect(
    await after({ a: COLUMNS, b: MODELS.products }, { config: { a: { alias: "orders" }, b: { alias: "products" } } }),
  ).toEqual([]);
});

test("a failed catalog, another database and a wrong name do not pass in silence", async () => {
  const compare = (options, database) =>
    diff({ before: target(MODELS, { database }), after: target(MODELS, { ...options, database }), content: CONTENT });
  expect((await compare({})).unknown).toEqual([]);
  expect((await compare({ errors: ["denied"] })).notes.join()).toContain("1 error");
  expect((await compare({ config: { orders: { database: "other" } } })).notes.join()).toContain("another database");
  expect((await compare({}, "Elsewhere")).unknown).toHaveLength(1);
  await expect(compare({}, "lantern shop")).rejects.toThrow('"Lantern Shop"?');
});

test("as metadata, it speaks only of its own tables", async () => {
  expect((await validate({ source: CONTENT, metadata: target(MODELS) })).findings).toEqual([]);
  const { findings } = await validate({
    source: CONTENT,
    metadata: target({ orders: COLUMNS.filter((name) => name !== "discount"), products: ["id"] }),
  });
  expect(findings.map(({ rule }) => rule).sort()).toEqual(["missing-reference", "unknown-sql-name"]);
});

test.each([
  ["postgres", "character varying(256)", "type/Text"],
  ["snowflake", "TIMESTAMP_NTZ", "type/DateTime"],
  ["bigquery", "ARRAY<STRUCT<a INT64>>", "type/Array"],
  ["sqlserver", "datetimeoffset", "type/DateTimeWithZoneOffset"],
])("%s: %s is %s", async (adapter, type, expected) => {
  expect(JSON.stringify(await show({ source: target(MODELS, { adapter, type }), name: "products" }))).toContain(
    expected,
  );
});

test("letter case is the engine's", async () => {
  const compare = async (adapter) =>
    (await diff({ before: target({ a: ["id"] }, { adapter }), after: target({ a: ["ID"] }, { adapter }) })).changes
      .length;
  expect([await compare("sqlserver"), await compare("postgres")]).toEqual([0, 2]);
  expect((await show({ source: target({ a: null }, { adapter: "snowflake", database: "W" }), name: "a" })).id).toEqual([
    "W",
    "PUBLIC",
    "A",
  ]);
});

test("lineage writes exposures", async () => {
  const { exposures } = load(
    (await inProcess(["lineage", CONTENT, "--metadata", target(MODELS), "--format", "dbt"])).stdout,
  );
  expect(exposures.find(({ type }) => type === "dashboard")).toMatchObject({
    label: "Shop overview",
    depends_on: ["ref('orders')", "ref('products')"],
  });
  expect((await inProcess(["lineage", CONTENT, "--format", "dbt"])).status).toBe(1);
});

test("an empty catalog, and a first side in schemas that no content uses, are unknown", async () => {
  const unknownOf = async (before, later) => (await diff({ before, after: later, content: CONTENT })).notes.join();
  expect(await unknownOf(target(MODELS), target({ orders: null, products: null }))).toContain("holds no model");
  expect(await unknownOf(target(MODELS, { schema: "dev" }), target(MODELS))).toContain("none of the tables");
});

test("two models with one schema and alias are not taken for one", async () => {
  const config = { orders: { database: "eu" }, orders_us: { database: "us", alias: "orders" } };
  const both = (orders, others) => target({ ...MODELS, orders, orders_us: others }, { config });
  const fewer = COLUMNS.filter((name) => name !== "total");
  const dropped = (others) => diff({ before: both(COLUMNS, others), after: both(fewer, others), content: CONTENT });
  expect((await dropped(["id"])).changes).toMatchObject([{ kind: "removed", id: [...ORDERS, "total"] }]);
  const { changes, unknown } = await dropped(COLUMNS);
  expect(changes).toEqual([]);
  expect(unknown).toMatchObject([{ reason: expect.stringContaining("ref('orders') and ref('orders_us')") }]);
});

test("a dot in a model's name is no version", async () => {
  const refsOf = async (file, nodes) => {
    const { relations } = await readDbt(scratch({ [file]: JSON.stringify({ nodes }) }), {});
    return Array.from(relations.values(), ({ ref }) => ref);
  };
  const ids = ["sales.orders", "sales.visits", "sales.orders.v2"].map((name) => `model.shop.${name}`);
  const expected = ["ref('sales.orders')", "ref('sales.visits')", "ref('sales.orders', v=2)"];
  const declared = {
    [ids[0]]: { name: "sales.orders", version: null },
    [ids[1]]: { name: "sales.visits" },
    [ids[2]]: { name: "sales.orders", version: 2 },
  };
  expect(await refsOf("manifest.json", declared)).toEqual(expected);
  const built = Object.fromEntries(ids.map((id) => [id, { metadata: { name: id } }]));
  expect(await refsOf("catalog.json", built)).toEqual(expected);
});
