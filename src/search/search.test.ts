import { expect, test } from "bun:test";
import { join } from "node:path";
import { writeWarehouse } from "../../bench/warehouse";
import { CONTENT, entity, METADATA, ORDERS } from "../../test/example";
import { EXAMPLE, mbtree, replaceIn, scratchFolders, writeFiles } from "../../test/helpers";
import { extractTableMetadata, search } from "../index";

const scratch = scratchFolders();
const first = async (query, options) => {
  const [hit] = (await search({ source: CONTENT, metadata: METADATA, query, ...options })).results;
  return hit && `${hit.kind} ${hit.name}`;
};

test.each([
  ["where is revenue defined?", "metric Revenue"],
  ["orders total", "column total"],
  ["orderedAt", "column ordered_at"],
  ["CUSTOMER", "table customers"],
  ["categories", "column category"],
  ["statuses", "column status"],
  ["cusotmers", "table customers"],
  ["disc", "column discount"],
  ["cafes", "table customers"],
  ["shipped", "value status"],
  ["limit", "question Top customers"],
  ["zebra", undefined],
])("%s finds %s first", async (query, expected) => {
  expect(await first(query)).toBe(expected);
});

test.each([
  ["cancel", "canceled_at"],
  ["cancellation", "canceled_at"],
  ["cancelled", "canceled_at"],
  ["acquisition", "acquired_on"],
  ["subscribed", "subscription_id"],
  ["shipping", "shipped_on"],
  ["shipped", "shipped_on"],
  ["custody", undefined],
])("%s finds another form of the word: %s", async (query, expected) => {
  const names = ["canceled_at", "acquired_on", "subscription_id", "shipped_on", "customer"];
  const source = scratch(METADATA);
  const table = { name: "t", db_id: "Lantern Events", fields: names.map((name) => ({ name })) };
  writeFiles(source, { "Lantern Events/tables/t.yaml": table });
  const { results } = await search({ source, query, kind: ["column"] });
  expect(results[0]?.name).toBe(expected);
});

test("puts the word itself before its other forms", async () => {
  const source = scratch(CONTENT);
  const named = (name) => entity("Dashboard", name);
  writeFiles(source, { "collections/a.yaml": named("Billed"), "collections/b.yaml": named("Billing") });
  expect([await first("billing", { source }), await first("billed", { source })]).toEqual([
    "dashboard Billing",
    "dashboard Billed",
  ]);
});

test("puts what live content uses first, and what is archived last", async () => {
  const source = scratch(CONTENT);
  const card = (id, keys) => ({ ...entity("Card", id, keys), name: "Top customers" });
  writeFiles(source, { "collections/a.yaml": card("a", { archived: true }), "collections/b.yaml": card("b") });
  const { results } = await search({ source, query: "top customers", kind: ["question"] });
  expect(results.map(({ file }) => file.slice(-8))).toEqual(["ers.yaml", "s/b.yaml", "s/a.yaml"]);
});

test("works on tables alone, and counts what the limit leaves out", async () => {
  const { results, total } = await search({ source: METADATA, query: "id", limit: 2 });
  expect([results.length, total > 2]).toEqual([2, true]);
  await expect(search({ source: METADATA, query: "id", kind: ["colum"] })).rejects.toThrow('"column"?');
});

test("finds no value inside a sensitive column, and no credential", async () => {
  const metadata = scratch(METADATA);
  expect(await first("desktop")).toBe("value kind");
  replaceIn(
    join(metadata, "Lantern Events/tables/page_views.yaml"),
    "name: device\n",
    "name: device\n    visibility_type: sensitive\n",
  );
  expect(await first("desktop", { metadata })).toBeUndefined();

  const source = scratch(CONTENT);
  const description = "Zebra https://example.com/?token=walrus and dblink('host=h password=narwhal')";
  writeFiles(source, { "collections/d.yaml": entity("Dashboard", "D", { description }) });
  const found = await Promise.all(["zebra", "walrus", "narwhal"].map((word) => first(word, { source })));
  expect(found).toEqual(["dashboard D", undefined, undefined]);

  writeFiles(metadata, {
    "Lantern Events/tables/t.yaml": { name: "t", description, db_id: "Lantern Events", fields: [] },
  });
  expect([await first("zebra", { metadata }), await first("walrus", { metadata })]).toEqual(["table t", undefined]);
});

test("finds an export's sampled values beside metadata that has none", async () => {
  const source = scratch(CONTENT);
  const meta = [...ORDERS, "status", "0"].map((id, index) => ({
    id,
    model: ["Database", "Schema", "Table", "Field", "FieldValues"][index],
  }));
  writeFiles(source, { "databases/values.yaml": { values: ["Mislaid"], "serdes/meta": meta } });
  expect(await first("mislaid", { source, metadata: join(EXAMPLE, "table_metadata.json") })).toBe("value status");
});

test("finds the same in a large tree, which two threads read, as in its JSON", async () => {
  const folder = scratch();
  // The second thread joins in after 500 tables.
  const { metadata } = writeWarehouse(folder, 8000, { width: 10 });
  const source = join(folder, "tree");
  await extractTableMetadata({ inputFile: metadata, outputFolder: source });
  const found = (name) => JSON.parse(mbtree(["search", name, "parcel", "route", "--format", "json"]).stdout);
  const inTree = found(source);
  expect(inTree.total).toBeGreaterThan(100);
  expect(inTree).toEqual(found(metadata));
});
