import { expect, test } from "bun:test";
import { readFileSync, renameSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { CONTENT, dataOf, edit, FILES, IDS, METADATA, ORDERS } from "../../test/example";
import { replaceIn, scratchFolders, writeFiles } from "../../test/helpers";
import { inProcess } from "../../test/in-process";
import { withValueAt } from "../base/data";
import { diffContent } from "../diff/content";
import { diffAsMarkdown } from "./diff-markdown";
import { diffAsText } from "./diff-text";

const scratch = scratchFolders();
const TABLES = "Lantern Shop/schemas/public/tables";
const field = (name, options = {}) => ["field", options, [...ORDERS, name]];
const firstStage = (data) => data.dataset_query.stages[0];
const report = async (...args) => (await inProcess(["diff", ...args])).stdout;

function edited(edits, from = CONTENT) {
  const folder = scratch(from);
  for (const [file, change] of Object.entries(edits)) edit(folder, file, change);
  return folder;
}

test("the verdict comes first, then the changes in the order of risk, and looks are counted", async () => {
  const after = edited({
    [FILES.dashboard]: (data) => data.dashcards[0].size_y++,
    [FILES.large]: (data) => Object.assign(data, { public_uuid: "7d3c1b52-0a52-4c3e-9d57-1f6f3b7a9c10" }),
    [FILES.metric]: (data) => Object.assign(firstStage(data), { limit: 3 }),
    [FILES.model]: (data) => Object.assign(data, { description: "Other words" }),
    [FILES.sql]: (data) => Object.assign(firstStage(data), { native: "select nothing from orders" }),
  });
  const text = await report(CONTENT, after, "--metadata", METADATA);
  expect(text.match(/^[A-Z].*/gm)).toEqual([
    "Breaks 2 items. 1 change deserves a second look. 5 changes: 0 added, 5 changed, 0 removed",
    "What breaks",
    "Worth a second look",
    "Changes of meaning",
    "Wording",
    "Folded; --all shows them",
  ]);
  expect(text).toContain("1 difference of looks");
  expect(text).not.toContain("height");
  expect(await report(CONTENT, after, "--all")).toMatch(/^Looks\n.*Shop overview.*\n.*height/m);
});

test("what an upgrade adds is counted, and one change to many columns is said once", async () => {
  const upgrade = (keys) => (data) => {
    for (const column of data.fields) Object.assign(column, keys);
  };
  const stamped = edited({ [`${TABLES}/orders.yaml`]: upgrade({ database_is_pk: false }) }, METADATA);
  expect(await report(METADATA, stamped)).toMatch(/^No breaks.*\n\nFolded.*\n +\d+ differences that Metabase makes/);
  const described = edited({ [`${TABLES}/orders.yaml`]: upgrade({ caveats: "Late" }) }, METADATA);
  const text = await report(METADATA, described);
  expect(text.match(/Late/g)).toHaveLength(1);
  expect(text).toContain("namely Lantern Shop.public.orders.");
});

test("a list of columns reads as those that went", async () => {
  const after = edited({
    [FILES.model]: (data) => Object.assign(firstStage(data), { fields: [field("id"), field("total")] }),
  });
  expect(await report(CONTENT, after, "--metadata", METADATA)).toMatch(/columns removed: .*ordered_at/);
});

test("a click reads as where it leads and what it passes", async () => {
  const [{ id, name }] = dataOf(CONTENT, FILES.dashboard).parameters;
  const passed = { id, source: { type: "column", id: "ordered_at" }, target: { type: "parameter", id } };
  const click = { type: "link", linkType: "dashboard", targetId: IDS.dashboard, parameterMapping: { [id]: passed } };
  const after = edited({
    [FILES.dashboard]: (data) =>
      Object.assign(data.dashcards.at(-1), { visualization_settings: { click_behavior: click } }),
  });
  expect(await report(CONTENT, after)).toContain(
    `click now leads to the dashboard "Shop overview", passing ordered_at to the filter "${name}"`,
  );
});

test("a renamed join, a default spelt out and a column's new key are no removal and addition", async () => {
  const [before, after] = [
    ["Old", {}, JSON.stringify(["ref", ["field", [...ORDERS, "total"], null]])],
    ["New", { "temporal-unit": "default" }, JSON.stringify(["name", "total"])],
  ].map(([alias, options, key]) =>
    edited({
      [FILES.model]: (data) => {
        const conditions = [["=", {}, field("id"), field("id", { "join-alias": alias })]];
        const joins = [{ alias, conditions, stages: [{ "source-table": ORDERS }] }];
        Object.assign(firstStage(data), { joins, fields: [field("ordered_at", options)] });
        data.visualization_settings = { column_settings: { [key]: { column_title: "Sum" } } };
      },
    }),
  );
  const text = await report(before, after);
  expect(text).toContain('join "Old" renamed to "New"');
  expect(text).not.toMatch(/^ .*(?:removed|added|set)/m);
});

test("what a renamed join breaks stands under the rename", async () => {
  const [before, after] = ["Old", "New"].map((alias) =>
    edited({
      [FILES.model]: (data) => {
        const conditions = [["=", {}, field("id"), field("id", { "join-alias": alias })]];
        firstStage(data).joins = [{ alias, conditions, fields: "all", stages: [{ "source-table": ORDERS }] }];
      },
      [FILES.large]: (data) =>
        Object.assign(firstStage(data), { filters: [["not-null", {}, ["field", {}, "Old__total"]]] }),
    }),
  );
  expect(await report(before, after, "--metadata", METADATA)).toMatch(
    /What breaks\n.*"Valid orders".*\n +join "Old" renamed/,
  );
});

test("a long filter is not cut before the value that changed", async () => {
  const values = Array.from({ length: 30 }, (_, index) => `Category ${index}`);
  const [before, after] = ["Gadget", "Gizmo"].map((last) =>
    edited({
      [FILES.metric]: (data) =>
        Object.assign(firstStage(data), { filters: [["in", {}, field("id"), ...values, last]] }),
    }),
  );
  expect(await report(before, after)).toMatch(/"Gadget".*"Gizmo"/s);
});

test("an added card says what it is, and one that is made again is compared with its namesake", async () => {
  const card = readFileSync(join(CONTENT, FILES.large), "utf8").replaceAll(IDS.large, "a".repeat(21));
  const added = scratch(CONTENT);
  writeFiles(added, { "collections/main/sales/other.yaml": card });
  expect(await report(CONTENT, added)).toMatch(/\+ added question "Large orders" in Sales\n.*\n +from "Valid orders"/);
  const remade = scratch(CONTENT);
  writeFiles(remade, { [FILES.large]: card });
  edit(remade, FILES.large, (data) => Object.assign(firstStage(data), { limit: 7 }));
  const text = await report(CONTENT, remade);
  expect(text).toMatch(/~ remade question "Large orders" in Sales\n +limit.* 7\n +! made again under a new id/);
  expect(text).not.toContain("removed question");
});

test("a probable rename names the remap command, which repairs what it breaks", async () => {
  const after = scratch(METADATA);
  replaceIn(join(after, TABLES, "orders.yaml"), "name: total\n", "name: amount\n");
  renameSync(join(after, TABLES, "customers.yaml"), join(after, TABLES, "clients.yaml"));
  replaceIn(join(after, TABLES, "clients.yaml"), "name: customers", "name: clients");
  const content = scratch(CONTENT);
  const text = await report(METADATA, after, "--content", content);
  expect(text.match(/The column Lantern Shop.public.orders.total does not exist/g)).toHaveLength(1);
  const repairs = [...text.matchAll(/mbtree remap (--\w+) '(.*)'/g)].flatMap((match) => match.slice(1));
  expect(repairs).toHaveLength(4);
  expect((await inProcess(["remap", content, ...repairs, "--metadata", after])).status).toBe(0);
  expect(await report(METADATA, after, "--content", content)).toStartWith("No breaks found");
});

function* places(value, path = []) {
  if (path.length > 0 && path[0] !== "serdes/meta") yield [path, value];
  if (typeof value !== "object" || value === null) return;
  for (const [key, item] of Object.entries(value)) yield* places(item, [...path, key]);
}

test("no report holds undefined, [object Object] or a raw clause", async () => {
  const colors = new Proxy({}, { get: () => String });
  const source = (path, data) => ({
    name: path,
    paths: data ? [path] : [],
    links: [],
    read: () => Buffer.from(JSON.stringify(data)),
  });
  const parts = [null, [], {}, ["name"], [{ name: "source" }], field("id"), [field("total", { binning: {} })]];
  const edits = Object.values(FILES).flatMap((file) => {
    const data = dataOf(CONTENT, file);
    return [...places(data)].flatMap(([place, old]) =>
      (typeof old === "object" ? parts : [null, 3, "text"]).map((value) => [file, data, place, value]),
    );
  });
  await fc.assert(
    fc.asyncProperty(fc.constantFrom(...edits), fc.boolean(), async ([file, data, place, value], isAdded) => {
      const sides = [source(file, isAdded ? undefined : data), source(file, withValueAt(data, place, value))];
      const result = { changes: await diffContent(sides, {}), notes: [] };
      for (const format of [diffAsText, diffAsMarkdown]) {
        expect(format(result, colors, { all: true })).not.toMatch(/undefined|\[object |\["|\{"/);
      }
    }),
    { seed: 1, numRuns: 1000 },
  );
});
