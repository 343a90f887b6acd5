import { expect, test } from "bun:test";
import { join } from "node:path";
import { fmt, lineage, pack, remap, validate } from "../src/index";
import { CONTENT, dataModel, dataOf, edit, FILES, IDS, METADATA, ORDERS } from "./example";
import { readFiles, scratchFolders, writeFiles } from "./helpers";

// Shapes that only some releases or engines write.

const scratch = scratchFolders();
const ID = "aShapeThatFewTreesUse";
const [SHOP] = ORDERS;

function treeWith(files) {
  const folder = scratch(CONTENT);
  writeFiles(folder, files);
  return folder;
}

const entity = (model, data) => ({ name: "Rare", entity_id: ID, ...data, "serdes/meta": [{ id: ID, model }] });
const card = (dataset_query) =>
  entity("Card", { ...dataOf(CONTENT, FILES.large), name: "Rare", entity_id: ID, dataset_query });
const usersOf = async (source, target) =>
  (await lineage({ source, target, downstream: true })).nodes.map(({ model, name }) => `${model} ${name}`);

test.each(["Metric", "LegacyMetric"])("a %s is followed like a metric card", async (model) => {
  const definition = { "source-table": ORDERS, aggregation: [["sum", ["field", [...ORDERS, "tax"], null]]] };
  const folder = treeWith({ "databases/m.yaml": entity(model, { table_id: ORDERS, definition }) });
  edit(folder, FILES.byMonth, (data) => {
    data.display = "scalar";
    data.dataset_query = {
      database: SHOP,
      type: "query",
      query: { "source-table": ORDERS, aggregation: [["metric", ID]] },
    };
  });
  expect(await usersOf(folder, "orders.tax")).toEqual(
    expect.arrayContaining([`${model} Rare`, "Card Revenue by month"]),
  );
  const archive = join(scratch(), "one.tgz");
  await pack({ folder, archive, only: [IDS.byMonth] });
  expect((await validate({ source: archive })).findings).toEqual([]);
});

test.each([undefined, 7])("a transform whose target has the database %p writes to that of its source", async (raw) => {
  const source = {
    type: "query",
    query: { database: SHOP, type: "native", native: { query: "select 1 from finance.refunds" } },
  };
  const target = { ...(raw && { database: raw }), schema: "public", name: "customers" };
  const folder = treeWith({ "transforms/t.yaml": entity("Transform", { source, target }) });
  expect(await usersOf(folder, "refunds")).toContain("Card Top customers");
  await remap({ folder, table: ["customers=people"], database: [`${SHOP}=Prod`] });
  expect(dataOf(folder, "transforms/t.yaml").target).toEqual({ ...target, name: "people" });
});

test("fields that are unfolded from a JSON column follow it", async () => {
  const name = "extra → user → id";
  const files = dataModel("orders", ["extra", name], { [name]: { nfc_path: ["extra", "user", "id"] } });
  const query = { "source-table": ORDERS, fields: [["field", [...ORDERS, name], null]] };
  const folder = treeWith({ ...files, "collections/c.yaml": card({ database: SHOP, type: "query", query }) });
  expect(await usersOf(folder, "orders.extra")).toContain("Card Rare");
  await remap({ folder, field: ["orders.extra=payload"] });
  const texts = Object.values(readFiles(folder)).join();
  expect(texts).not.toContain("extra");
  expect(texts).toContain("name: payload → user → id");
  expect(texts).toContain("nfc_path:\n- payload\n- user");
});

test("remap lists the queries that it cannot rewrite: MongoDB's, and an old action's", async () => {
  const mongo = card({ database: SHOP, type: "native", native: { collection: "orders", query: '[{"$limit": 1}]' } });
  const dataset_query = { database: 1, type: "native", native: { query: "call purge('orders')" } };
  const action = entity("Action", {
    model_id: IDS.model,
    type: "query",
    query: [{ database_id: SHOP, dataset_query }],
  });
  const folder = treeWith({ "collections/c.yaml": mongo, "actions/a.yaml": action });
  const { unsure } = await remap({ folder, table: ["orders=sales"] });
  expect(unsure.map(({ file }) => file)).toEqual(["actions/a.yaml", "collections/c.yaml"]);
});

test("remap reaches settings and display values that have files of their own", async () => {
  const path = (...more) =>
    [["Database", SHOP], ["Schema", "public"], ["Table", "orders"], ...more].map(([model, id]) => ({ id, model }));
  const dimension = { entity_id: ID, field_id: [...ORDERS, "id"], human_readable_field_id: [...ORDERS, "status"] };
  const fields = [{ "serdes/meta": path(["Field", "total"], ["FieldUserSettings", "1"]) }];
  const folder = treeWith({
    "databases/settings.yaml": { fields, "serdes/meta": path(["TableUserSettings", "1"]) },
    "databases/dimension.yaml": { ...dimension, "serdes/meta": [{ model: "Dimension" }] },
  });
  expect((await validate({ source: folder, metadata: METADATA })).findings).toEqual([]);
  await remap({ folder, database: [`${SHOP}=Prod`] });
  expect(
    [dataOf(folder, "databases/settings.yaml"), dataOf(folder, "databases/dimension.yaml")].map(
      (data) => JSON.stringify(data).match(/Prod/g).length,
    ),
  ).toEqual([2, 2]);
});

test("fmt leaves the mappings of one parameter in their order", async () => {
  const folder = scratch(CONTENT);
  const cards = [IDS.large, IDS.byMonth].sort().reverse();
  const mapped = ({ dashcards }) => dashcards.find((tile) => tile.parameter_mappings?.length > 0);
  edit(folder, FILES.dashboard, (data) => {
    const [first] = mapped(data).parameter_mappings;
    mapped(data).parameter_mappings = cards.map((card_id) => ({ ...first, card_id }));
  });
  await fmt({ folder });
  expect(mapped(dataOf(folder, FILES.dashboard)).parameter_mappings.map(({ card_id }) => card_id)).toEqual(cards);
});

test("a tag without a type, and a target that names its tag by id, are valid", async () => {
  const native = { query: "select {{a}}", "template-tags": { a: { id: "a1", name: "a", type: null } } };
  const folder = treeWith({ "collections/c.yaml": card({ database: SHOP, type: "native", native }) });
  edit(folder, FILES.dashboard, ({ dashcards }) => {
    dashcards.flatMap((tile) => tile.parameter_mappings ?? [])[0].target = ["variable", ["template-tag", { id: "a1" }]];
  });
  expect((await validate({ source: folder })).findings).toEqual([]);
});
