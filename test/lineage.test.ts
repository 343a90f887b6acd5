import { describe, expect, test } from "bun:test";
import { rmSync } from "node:fs";
import { join } from "node:path";
import { diff, lineage } from "../src/index";
import { CONTENT, edit, FILES, IDS, METADATA, ORDERS, wholeDataModel } from "./example";
import { mbtree, replaceIn, scratchFolders, writeFiles } from "./helpers";

const scratch = scratchFolders();
const names = (items) => items.map(({ name }) => name).sort();
const namesIn = async (options) => names((await lineage({ source: CONTENT, metadata: METADATA, ...options })).nodes);

function withTransform(table) {
  const folder = scratch(CONTENT);
  const id = "transformOfTheRefunds";
  const query = { database: ORDERS[0], type: "native", native: { query: "select amount from finance.refunds" } };
  const target = { database: ORDERS[0], schema: "public", name: table };
  writeFiles(folder, {
    "collections/t.yaml": {
      name: "Build",
      entity_id: id,
      source: { type: "query", query },
      target,
      "serdes/meta": [{ id, model: "Transform" }],
    },
  });
  return folder;
}

describe("lineage", () => {
  test("follows a column through a snippet, a segment and SQL", async () => {
    expect(await namesIn({ target: "orders.discount", downstream: true, depth: 1 })).toEqual([
      "Top customers",
      "Valid orders",
      "discount",
    ]);
    expect(await namesIn({ target: "status", downstream: true, depth: 1 })).toEqual([
      "Not cancelled",
      "Paid",
      "Top customers",
      "Valid orders",
      "status",
    ]);
    expect(await namesIn({ target: IDS.large, upstream: true, depth: 1 })).toEqual([
      "Large orders",
      "Valid orders",
      "total",
    ]);
  });

  test("goes through a transform and the table it writes", async () => {
    expect(await namesIn({ source: withTransform("customers"), target: "refunds.amount", downstream: true })).toContain(
      "Shop overview",
    );
  });

  test("lists what nothing uses", async () => {
    const source = scratch(CONTENT);
    for (const file of [FILES.large, FILES.sql]) rmSync(join(source, file));
    expect(await namesIn({ source, unused: true })).toEqual([
      "Paid",
      "Valid orders",
      "customers",
      "page_views",
      "refunds",
    ]);
  });

  test("reports SQL that it cannot analyse", () => {
    const source = scratch(CONTENT);
    replaceIn(join(source, FILES.sql), "GROUP BY", "GROUP GROUP");
    const { stdout, stderr } = mbtree(["lineage", source, "Top customers", "--format", "json"]);
    expect(JSON.parse(stdout).unanalysed).toMatchObject([{ id: IDS.sql }]);
    expect(stderr).toContain("could not be analysed");
  });

  test("keeps names as text in diagrams", () => {
    const source = scratch(CONTENT);
    edit(source, FILES.snippet, (data) => Object.assign(data, { name: 'a"]<b>\\' }));
    const draw = (format) =>
      mbtree(["lineage", source, IDS.snippet, "--downstream", "--depth", "1", "--format", format]).stdout;
    expect(draw("mermaid")).toContain('n1["a#34;#93;#60;b#62;#92;<br>snippet"]\n  n1 --> n0');
    expect(draw("dot")).toContain('n1 [label="a\\"]<b>\\\\\\nsnippet"');
  });
});

describe("impact", () => {
  function migrated(from, to) {
    const after = scratch(METADATA);
    replaceIn(join(after, "Lantern Shop/schemas/public/tables/orders.yaml"), from, to);
    return after;
  }
  const broken = async (options) => names((await diff(options)).changes.flatMap(({ breaks }) => breaks));

  test("a dropped column breaks its users and theirs, but not a *", async () => {
    expect(
      await broken({ before: METADATA, after: migrated("name: discount", "name: rebate"), content: CONTENT }),
    ).toEqual(["Shop overview", "Top customers"]);
    expect(await broken({ before: METADATA, after: migrated("jsonb", "json"), content: CONTENT })).toEqual([
      "Large orders",
      "Valid orders",
    ]);
  });

  test("a lost foreign key breaks what joins through it; a renamed target does not", async () => {
    const link = / {4}fk_target_field_id:\n(?: +- .*\n){2} +- products\n.*\n/;
    expect(await broken({ before: METADATA, after: migrated(link, ""), content: CONTENT })).toEqual([
      "Orders by category",
      "Shop overview",
    ]);
    expect(
      await broken({ before: METADATA, after: migrated(/(- products\n +- )id/, "$1key"), content: CONTENT }),
    ).toEqual([]);
  });

  test("a renamed variable breaks the dashboard that is wired to it", async () => {
    const after = scratch(CONTENT);
    replaceIn(join(after, FILES.sql), /(\{\{|name: | {6})country/g, "$1land");
    expect(await broken({ before: CONTENT, after })).toEqual(["Shop overview"]);
  });

  test("a table is dropped only from a database that the tree holds whole", async () => {
    const files = wholeDataModel();
    const outcome = async (isWhole, lost) => {
      const tree = (isLost) => {
        const folder = scratch(CONTENT);
        const kept = Object.entries(files).filter(([path]) => !isLost(path) && (isWhole || path.includes("/tables/")));
        writeFiles(folder, Object.fromEntries(kept));
        return folder;
      };
      const { changes } = await diff({ before: tree(() => false), after: tree((path) => path.includes(lost)) });
      return [changes.some(({ attention }) => attention.length > 0), changes.some(({ breaks }) => breaks.length > 0)];
    };
    expect(await outcome(true, "/products/")).toEqual([true, true]);
    expect(await outcome(false, "/products/")).toEqual([false, false]);
    expect(await outcome(false, "/category.yaml")).toEqual([true, true]);
    expect(await outcome(true, "databases/")).toEqual([false, false]);
  });

  test("the Markdown comment says which SQL could not be followed", () => {
    const content = scratch(CONTENT);
    replaceIn(join(content, FILES.sql), "SELECT", "SELEC (((");
    const after = migrated("name: discount", "name: rebate");
    expect(mbtree(["diff", METADATA, after, "--content", content, "--format", "markdown"]).stdout).toMatch(
      /Not checked[\s\S]*Top customers/,
    );
  });

  test("--fail-on breaking exits 1 only then", () => {
    const status = (after, ...flags) => mbtree(["diff", METADATA, after, "--fail-on", "breaking", ...flags]).status;
    expect(status(migrated("name: total", "name: net"), "--content", CONTENT)).toBe(1);
    expect(status(migrated("name: delivery\n", "name: shipping\n"), "--content", CONTENT)).toBe(0);
    expect(mbtree(["diff", METADATA, METADATA, "--fail-on", "breaking"]).stderr).toContain("--content");
  });

  test("in content: a removed card, a renamed snippet, a moved target; not a new title", async () => {
    const after = scratch(CONTENT);
    edit(after, FILES.model, (data) => Object.assign(data, { name: "Other" }));
    expect(await broken({ before: CONTENT, after })).toEqual([]);
    edit(after, FILES.snippet, (data) => Object.assign(data, { name: "Settled" }));
    expect(await broken({ before: CONTENT, after })).toEqual(["Shop overview", "Top customers"]);
    const without = scratch(CONTENT);
    rmSync(join(without, FILES.metric));
    expect(await broken({ before: CONTENT, after: without })).toEqual([
      "Quarterly review",
      "Revenue by month",
      "Shop overview",
    ]);
    expect(await broken({ before: withTransform("customers"), after: withTransform("people") })).toEqual([
      "Shop overview",
      "Top customers",
    ]);
  });
});
