import { describe, expect, test } from "bun:test";
import { appendFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { diff, duplicate, fmt, remap, unpack, validate } from "../src/index";
import { CONTENT, dataOf, edit, FILES, IDS, METADATA, ORDERS, wholeDataModel } from "./example";
import { mbtree, readFiles, replaceIn, scratchFolders, writeFiles } from "./helpers";

const scratch = scratchFolders();
const TREE = readFiles(CONTENT);
const added = (folder) => Object.fromEntries(Object.entries(readFiles(folder)).filter(([path]) => !(path in TREE)));
const sqlOf = (folder, file = FILES.sql) => dataOf(folder, file).dataset_query.stages[0].native;

describe("duplicate", () => {
  test("copies a collection: new ids inside, the same outside", async () => {
    const folder = scratch(CONTENT);
    appendFileSync(
      join(folder, FILES.dashboard),
      `# kept\npublic_uuid: abc\ncaveats: see /question/entity/${IDS.large}\n`,
    );
    const { entities, file } = await duplicate({ folder, entity: "Sales", name: "Café Acme" });
    const copy = Object.values(added(folder)).join();
    const ownIds = Object.entries(TREE)
      .filter(([path]) => path.startsWith("collections/main"))
      .flatMap(([, text]) => [...text.matchAll(/entity_id: (.*)/g)]);
    expect([entities, file, ownIds.length]).toEqual([10, "collections/main/café_acme.yaml", 15]);
    expect(ownIds.filter(([, id]) => copy.includes(id))).toEqual([]);
    for (const kept of [IDS.snippet, IDS.segment, "# kept\npublic_uuid: null"]) expect(copy).toContain(kept);
    expect(Object.keys(added(folder))).toContain("collections/main/café_acme/shop_overview/orders_by_category.yaml");
    expect(await validate({ source: folder, metadata: METADATA })).toMatchObject({ errors: 0, warnings: 1 });
  });

  test("running it again updates the copy", async () => {
    const folder = scratch(CONTENT);
    const options = { folder, entity: IDS.sales, name: "Acme" };
    await duplicate(options);
    expect((await duplicate(options)).changes).toEqual([]);
    edit(folder, FILES.large, (data) => Object.assign(data, { name: "Big" }));
    rmSync(join(folder, FILES.document));
    expect(await duplicate(options)).toMatchObject({
      changes: [
        { action: "add", path: "collections/main/acme/big.yaml" },
        { action: "remove", path: "collections/main/acme/large_orders.yaml" },
      ],
      stale: ["collections/main/acme/quarterly_review.yaml"],
    });
    expect((await duplicate({ ...options, prune: true })).changes).toMatchObject([{ action: "remove" }]);
    expect((await duplicate({ ...options, randomIds: true })).file).toBe("collections/main/acme_2.yaml");
  });

  test("copies a dashboard with the cards it owns, into another collection", async () => {
    const folder = scratch(CONTENT);
    expect(
      mbtree(["duplicate", folder, join(folder, FILES.dashboard), "--name", "Copy", "--into", "Sales / Definitions"])
        .status,
    ).toBe(0);
    expect(Object.keys(added(folder))).toEqual(
      ["copy.yaml", "copy/orders_by_category.yaml"].map((path) => `collections/main/sales/definitions/${path}`),
    );
    expect((await validate({ source: folder })).findings).toEqual([]);
    expect((await fmt({ folder })).changes).toEqual([]);
  });

  test("writes the old layout into an old tree", async () => {
    const home = `collections/${IDS.sales}_sales`;
    const folder = scratch({
      [`${home}/${IDS.sales}_sales.yaml`]: TREE[FILES.sales],
      [`${home}/cards/${IDS.large}_large_orders.yaml`]: TREE[FILES.large],
    });
    const { id, changes } = await duplicate({ folder, entity: "Sales", name: "Café Q1/Q2" });
    const paths = changes.map(({ path }) => path.replaceAll(id, "ID").replace(/[\w-]{21}_large/, "ID_large")).sort();
    expect(paths).toEqual([
      "collections/ID_cafe_q1_q2/ID_cafe_q1_q2.yaml",
      "collections/ID_cafe_q1_q2/cards/ID_large_orders.yaml",
    ]);
  });

  test("copies a segment along to the new table, in the old layout too", async () => {
    const segment = (table, id) => `databases/Lantern Shop/schemas/public/tables/${table}/segments/${id}_open.yaml`;
    const folder = scratch({
      [`collections/cards/${IDS.model}_valid_orders.yaml`]: TREE[FILES.model],
      [segment("orders", IDS.segment)]: TREE[FILES.segment],
    });
    const { file } = await duplicate({ folder, entity: IDS.model, name: "x", table: ["orders=Sales"] });
    const [[, , id]] = dataOf(folder, file).dataset_query.stages[0].filters;
    expect(dataOf(folder, segment("Sales", id)).definition.stages[0]["source-table"]).toEqual(ORDERS.with(2, "Sales"));
  });

  test("gives a tenant its own database, and leaves the original alone", async () => {
    const folder = scratch(CONTENT);
    const { warnings } = await duplicate({ folder, entity: "Sales", name: "Acme", database: ["Lantern Shop=Acme"] });
    expect(Object.values(added(folder)).join()).not.toContain("Lantern Shop");
    expect(readFiles(folder)).toMatchObject(TREE);
    expect(warnings).toEqual([]);
    expect(Object.keys(added(folder))).toContain(FILES.segment.replace("lantern_shop", "acme"));
    expect(Object.values(added(folder)).join()).not.toContain(IDS.segment);
    expect((await validate({ source: folder })).findings).toEqual([]);
    expect(
      (await duplicate({ folder, entity: "Sales", name: "Acme", database: ["Lantern Shop=Acme"] })).changes,
    ).toEqual([]);
    expect(mbtree(["duplicate", folder, "Revenue", "--name", "x"])).toMatchObject({
      status: 1,
      stderr: expect.stringContaining(`${IDS.metric} (metric "Revenue" in Sales / Definitions)`),
    });
    await expect(duplicate({ folder, entity: "Sales", name: "x", into: IDS.definitions })).rejects.toThrow(
      "into itself",
    );
  });
});

describe("remap", () => {
  function fullTree() {
    const folder = scratch({ ...TREE, ...wholeDataModel() });
    replaceIn(join(folder, FILES.metric), "database: Lantern Shop", 'database: "Lantern Shop" # the only one');
    appendFileSync(join(folder, FILES.metric), "description: The total of orders in Lantern Shop\n");
    return folder;
  }

  test.each([
    ["database", "Lantern Shop", "", "Prod: EU", "databases/prod__eu/prod__eu.yaml"],
    [
      "schema",
      "public",
      "Lantern Shop.",
      "mart",
      "databases/lantern_shop/schemas/mart/tables/orders/segments/not_cancelled.yaml",
    ],
    ["table", "orders", "public.", "Sales", "databases/lantern_shop/schemas/public/tables/sales/sales.yaml"],
    ["field", "status", "orders.", "state", "databases/lantern_shop/schemas/public/tables/orders/fields/state.yaml"],
    ["field", "total", "orders.", '"a.b"', "databases/lantern_shop/schemas/public/tables/orders/fields/a.b.yaml"],
  ])("a %s, there and back", async (level, old, prefix, name, moved) => {
    const folder = fullTree();
    if (level === "schema") replaceIn(join(folder, FILES.sql), /(FROM|JOIN) /g, "$1 public.");
    const original = readFiles(folder);
    expect((await remap({ folder, [level]: [`${prefix}${old}=${name}`] })).unsure).toEqual([]);
    expect(readFiles(folder)).toHaveProperty([moved]);
    expect(readFiles(folder)[FILES.metric]).toMatch(/# the only one[\s\S]*The total of orders in Lantern Shop/);
    expect(await validate({ source: folder })).toMatchObject({ findings: [], notes: [] });
    await remap({ folder, [level]: [`${prefix}${name}=${old}`] });
    expect(readFiles(folder)).toEqual(original);
  });

  test("all entries apply at once, so a swap works", async () => {
    const folder = fullTree();
    await remap({
      folder,
      field: ["orders.total=discount", "orders.discount=total"],
      table: ["orders=customers", "customers=orders"],
    });
    expect(sqlOf(folder)).toContain("sum(o.discount - o.total) AS spent\nFROM customers o\nJOIN orders c");
    expect((await validate({ source: folder })).findings).toEqual([]);
  });

  test("can take a table out of its schema", async () => {
    const folder = fullTree();
    const original = readFiles(folder);
    await remap({ folder, schema: ["public="] });
    expect(dataOf(folder, "databases/lantern_shop/tables/orders/orders.yaml")["serdes/meta"]).toHaveLength(2);
    await remap({ folder, schema: ["Lantern Shop.=public"] });
    expect(readFiles(folder)).toEqual(original);
  });

  test("lists the queries it is not sure of, and the names it cannot follow", () => {
    const folder = scratch(CONTENT);
    replaceIn(join(folder, FILES.sql), "LIMIT 10", "LIMIT (");
    const { stderr, status } = mbtree(["remap", folder, "--field", "orders.total=net"]);
    expect(stderr).toMatch(/"Large orders" takes the column total.*\n.*SQL of "Top customers".*does not parse/);
    expect([status, sqlOf(folder)]).toEqual([0, expect.stringContaining("o.total")]);
  });

  test("warns of a chart that knows a column by name, and of a metric left on the old table", async () => {
    const folder = scratch(CONTENT);
    edit(folder, FILES.sql, (data) => Object.assign(data.visualization_settings, { "graph.dimensions": ["name"] }));
    expect((await remap({ folder, field: ["customers.name=title"] })).warnings).toEqual([
      expect.stringContaining("knows the column name"),
    ]);
    const { warnings } = await duplicate({ folder, entity: IDS.byMonth, name: "x", table: ["orders=sales"] });
    expect(warnings).toEqual([expect.stringContaining("would be on Lantern Shop.public.orders")]);
  });

  test("-c limits it, and a card left behind is a warning", async () => {
    const folder = scratch(CONTENT);
    const { changes, warnings } = await remap({ folder, database: ["Lantern Shop=Prod"], collection: ["Definitions"] });
    expect(changes.map(({ path }) => path)).toEqual([FILES.metric, FILES.model]);
    expect(warnings).toContain(
      'The question "Large orders" would be on Lantern Shop, but the model "Valid orders" that it is built on would be on Prod.',
    );
  });

  test.each([
    [["--database", "Lantern Shp=x"], 'Did you mean "Lantern Shop"'],
    [["--table", "Lantern Shop.public.nothing=x"], "matches nothing"],
    [["--field", "id=key"], "ambiguous"],
    [["--table", "orders=order", "--metadata", METADATA], 'Did you mean "orders"'],
    [["--field", "customers.name=title", "--metadata", METADATA], "customers.title"],
    [["--table", "orders"], "old=new"],
  ])("%j changes nothing", (flags, words) => {
    const folder = scratch(CONTENT);
    writeFiles(folder, { [FILES.sql]: TREE[FILES.sql].replace("c.id =", "c.id + o.id =") });
    const original = readFiles(folder);
    expect(mbtree(["remap", folder, ...flags])).toMatchObject({ status: 1, stderr: expect.stringContaining(words) });
    expect(readFiles(folder)).toEqual(original);
  });

  test("pack --map leaves the files alone", async () => {
    const work = scratch({ "map.yaml": "databases:\n  Lantern Shop: Prod\n" });
    const folder = scratch();
    expect(mbtree(["pack", CONTENT, join(work, "a.tgz"), "--map", join(work, "map.yaml")]).status).toBe(0);
    await unpack({ archive: join(work, "a.tgz"), folder });
    expect(dataOf(folder, FILES.metric).dataset_query.stages[0]["source-table"]).toEqual(["Prod", ...ORDERS.slice(1)]);
    expect((await diff({ before: CONTENT, after: folder })).changes).toHaveLength(8);
  });
});
