import { describe, expect, test } from "bun:test";
import { appendFileSync } from "node:fs";
import { join } from "node:path";
import { CONTENT, dataOf, edit, FILES, IDS, METADATA, ORDERS, wholeDataModel } from "../../test/example";
import { readFiles, replaceIn, scratchFolders, writeFiles } from "../../test/helpers";
import { inProcess } from "../../test/in-process";
import { diff, duplicate, remap, unpack, validate } from "../index";

const scratch = scratchFolders();
const TREE = readFiles(CONTENT);
const sqlOf = (folder, file = FILES.sql) => dataOf(folder, file).dataset_query.stages[0].native;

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

  test("lists the queries it is not sure of", async () => {
    const folder = scratch(CONTENT);
    replaceIn(join(folder, FILES.sql), "LIMIT 10", "LIMIT (");
    const { stderr, status } = await inProcess(["remap", folder, "--field", "orders.total=net"]);
    expect(stderr).toMatch(/SQL of "Top customers".*does not parse/);
    expect([status, sqlOf(folder)]).toEqual([0, expect.stringContaining("o.total")]);
  });

  test("keeps the name that a chart knows, and warns of a metric left on the old table", async () => {
    const folder = scratch(CONTENT);
    edit(folder, FILES.sql, (data) => Object.assign(data.visualization_settings, { "graph.dimensions": ["name"] }));
    expect((await remap({ folder, field: ["customers.name=title"] })).warnings).toEqual([]);
    expect(readFiles(folder)[FILES.sql]).toMatch(/title AS name.*dimensions:\n {2}- name/s);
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
  ])("%j changes nothing", async (flags, words) => {
    const folder = scratch(CONTENT);
    writeFiles(folder, { [FILES.sql]: TREE[FILES.sql].replace("c.id =", "c.id + o.id =") });
    const original = readFiles(folder);
    expect(await inProcess(["remap", folder, ...flags])).toMatchObject({
      status: 1,
      stderr: expect.stringContaining(words),
    });
    expect(readFiles(folder)).toEqual(original);
  });

  test("pack --map leaves the files alone", async () => {
    const work = scratch({ "map.yaml": "databases:\n  Lantern Shop: Prod\n" });
    const folder = scratch();
    expect((await inProcess(["pack", CONTENT, join(work, "a.tgz"), "--map", join(work, "map.yaml")])).status).toBe(0);
    await unpack({ archive: join(work, "a.tgz"), folder });
    expect(dataOf(folder, FILES.metric).dataset_query.stages[0]["source-table"]).toEqual(["Prod", ...ORDERS.slice(1)]);
    expect((await diff({ before: CONTENT, after: folder })).changes).toHaveLength(8);
  });
});
