import { describe, expect, test } from "bun:test";
import { CUSTOMERS, card, dashboard, field, from, idOf, sql, table, transform } from "../../test/cards";
import { CONTENT, METADATA } from "../../test/example";
import { readFiles, scratchFolders } from "../../test/helpers";
import { inProcess } from "../../test/in-process";
import { diff, lineage, remap, show, validate } from "../index";
import { computed, named, passedOn } from "../query/columns";

const scratch = scratchFolders();
const metadata = METADATA;
const chosen = (...names) => ({ fields: names.map((name) => field(name)) });
const above = (name) => ({ filters: [[">", {}, field(name), 1]] });
const byName = (name) => ["dimension", ["field", name, null]];
const JOINED = from("orders", {
  ...chosen("orders.id", "orders.total"),
  joins: [{ ...CUSTOMERS, fields: [field("customers.id", { "join-alias": "C" })] }],
});

describe("the columns of", () => {
  test.each([
    [
      "summaries",
      card(
        "Q",
        from("orders", {
          aggregation: [
            ["count", {}],
            ["sum", {}, field("orders.total")],
            ["cum-sum", {}, field("orders.total")],
            ["distinct", { name: "n" }, field("orders.id")],
          ],
          breakout: [field("orders.status")],
        }),
      ),
      "status count sum sum_2 n",
    ],
    ["a join", card("Q", JOINED), "id total id_2"],
    ["a later stage", card("Q", [JOINED, chosen("C__id")]), "id_2"],
    [
      "a card",
      {
        ...card("M", from("orders", chosen("orders.total"))),
        ...card("Q", from("M", { expressions: [["+", { "lib/expression-name": "More" }, field("total"), 1]] })),
      },
      "total More",
    ],
    [
      "a metric",
      {
        ...card("M", from("orders", { aggregation: [["avg", {}, field("orders.total")]] }), { type: "metric" }),
        ...card("Q", from("orders", { aggregation: [["metric", {}, idOf("M")]] })),
      },
      "avg",
    ],
    ["SQL on a card", { ...card("M", JOINED), ...card("Q", sql("SELECT * FROM {{#1}} m", "M")) }, "id total C__id"],
    [
      "a transform's table",
      { ...transform("T", sql("SELECT total AS paid FROM orders"), "daily"), ...card("Q", from("daily")) },
      "paid",
    ],
    ["a table that nothing describes", card("Q", from("elsewhere")), undefined],
  ])("%s", async (_, files, names) => {
    const { nodes } = await lineage({ source: scratch(files), metadata });
    expect(nodes.find(({ name }) => name === "Q").columns?.join(" ")).toBe(names);
  });
});

test("a long alias is cut to 60 bytes with its checksum", () => {
  const [{ alias }] = named([
    passedOn(computed("b".repeat(40), undefined, []), { join: "a".repeat(40), isJoinedHere: true }),
  ]);
  expect(alias).toBe(
    `${"a".repeat(40)}__${"b".repeat(9)}_${Bun.hash
      .crc32(`${"a".repeat(40)}__${"b".repeat(40)}`)
      .toString(16)
      .padStart(8, "0")}`,
  );
});

test("lineage follows a column only into the cards that take it, unless it decides the rows", async () => {
  const source = scratch({
    ...card("M", from("orders", { ...chosen("orders.total", "orders.discount"), ...above("orders.status") })),
    ...card("Sum", from("M", { aggregation: [["sum", {}, field("total")]] })),
    ...card("Rebate", from("M", chosen("discount"))),
  });
  const users = async (target) =>
    (await lineage({ source, metadata, target, downstream: true })).nodes
      .filter(({ model }) => model === "Card")
      .map(({ name }) => name);
  expect(await users("orders.total")).toEqual(["M", "Sum"]);
  expect(await users("M.discount")).toEqual(["M", "Rebate"]);
  expect(await users("orders.status")).toEqual(["M", "Rebate", "Sum"]);
});

describe("diff finds what resolved before and does not now", () => {
  const users = {
    ...card("Q", from("M", above("paid"))),
    ...card("Far", from("Q")),
    ...dashboard("D", "M", byName("paid")),
  };
  const withAlias = (alias) => ({ ...users, ...card("M", sql(`SELECT total AS ${alias} FROM orders`)) });
  const withCustom = (name) => ({
    ...users,
    ...card("M", from("orders", { expressions: [["+", { "lib/expression-name": name }, 1, 1]] })),
  });

  test.each([
    ["a SQL alias", withAlias],
    ["a custom column", withCustom],
  ])("%s, without metadata", async (_, files) => {
    const { changes } = await diff({ before: scratch(files("paid")), after: scratch(files("net")) });
    expect(changes[0].breaks).toMatchObject([
      { name: "Far" },
      { name: "Q", reason: expect.stringMatching(/^A filter uses the column "paid"/) },
      { name: "D", reason: expect.stringContaining('The filter "P"') },
    ]);
  });

  test("or says that it cannot tell", async () => {
    const { changes, unknown } = await diff({
      before: scratch(withAlias("paid")),
      after: scratch(withAlias("(")),
    });
    expect([changes[0].breaks, unknown.map(({ name }) => name).sort()]).toEqual([[], ["D", "Q"]]);
  });

  test("and marks a lock that is lost", async () => {
    const board = (target) =>
      scratch({
        ...card("M", from("orders")),
        ...dashboard("D", "M", target, { enable_embedding: true, embedding_params: { p: "locked" } }),
      });
    const { changes } = await diff({ before: board(byName("id")), after: board(null) });
    expect(changes[0].attention).toEqual([expect.stringContaining('"M" is not wired to the locked parameter "p"')]);
  });
});

describe("remap follows a column's name", () => {
  const settings = {
    "graph.dimensions": ["id"],
    "graph.metrics": ["id_2"],
    column_settings: { '["name","id_2"]': { prefix: "#" } },
  };
  const files = {
    ...card("M", JOINED, { type: "model", result_metadata: [{ name: "id_2", display_name: "Customer" }] }),
    ...card("Q", from("M", above("C__id")), { display: "bar", visualization_settings: settings }),
    ...card("Sql", sql('SELECT m."C__id" FROM {{#1}} m', "M")),
    ...transform("T", from("customers", chosen("customers.id")), "ids"),
    ...card("OnTable", from("ids", above("ids.id"))),
    ...dashboard("D", "Q", byName("C__id")),
  };

  test("into users, filters, charts, models and written tables, and back", async () => {
    const folder = scratch(files);
    expect(await remap({ folder, field: ["customers.id=number"] })).toMatchObject({ unsure: [], warnings: [] });
    const text = (name) => readFiles(folder)[`collections/${name}.yaml`];
    expect(text("M")).toContain("- name: number");
    expect(text("Q")).toMatch(/- C__number.*metrics:\n {2}- number.*"name","number"/s);
    expect(text("D")).toContain("- C__number");
    expect(text("Sql")).toContain('m."C__number" AS "C__id"');
    expect(text("OnTable")).toMatch(/- ids\n +- number/);
    expect((await validate({ source: folder })).findings).toEqual([]);
    await remap({ folder, field: ["customers.number=id"] });
    expect(readFiles(folder)).toEqual(files);
  });

  test("beyond --only, which limits the rest", async () => {
    const { changes } = await remap({ folder: scratch(files), field: ["customers.id=number"], only: ["M"] });
    expect(changes.map(({ path }) => path.slice(12, -5))).toEqual(["D", "M", "Q", "Sql"]);
  });
});

test("show describes a card, a dashboard and a table", async () => {
  const options = { source: CONTENT, metadata };
  expect(await show({ ...options, name: "Revenue by month" })).toMatchObject({
    query: ["from public.orders", 'summarize metric("Revenue")', "group by orders.ordered_at by month"],
    columns: [{ name: "ordered_at" }, { name: "sum", type: "type/Decimal", from: [[...table("orders"), "total"]] }],
  });
  expect((await show({ ...options, name: "Shop overview" })).filters[1]).toMatchObject({
    wiring: [{ tile: "Top customers", target: "{{country}}" }],
  });
  const { stdout } = await inProcess(["show", METADATA, "orders"]);
  expect(stdout).toMatch(/customer_id +Integer +→ customers.id.*1 \(Placed\).*refunds.order_id → orders.id/s);
});
