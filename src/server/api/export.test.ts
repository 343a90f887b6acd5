import { afterEach, beforeEach, expect, test } from "bun:test";
import { join } from "node:path";
import { load } from "js-yaml";
import { ApiInstance } from "../../../test/api-instance";
import { CONTENT } from "../../../test/example";
import { readFiles, scratchFolders } from "../../../test/helpers";
import { API_KEY } from "../../../test/stand-in";
import { diff, exportContent, importContent, validate } from "../../index";

const scratch = scratchFolders();
let server = new ApiInstance();
beforeEach(async () => {
  server = await new ApiInstance().start();
});
afterEach(() => server.stop());

const ORDERS = "collections/main/sales/daily/orders.yaml";
const SUMS = "collections/main/sales/daily/sums.yaml";
async function exported(options = {}) {
  const target = options.target ?? scratch();
  const result = await exportContent({ url: server.url, apiKey: API_KEY, via: "api", ...options, target });
  return { ...result, target, tree: readFiles(target) };
}

test("gives a valid tree with no number, counter or secret, by GET alone, the same every time", async () => {
  const { target, tree, warnings } = await exported();
  expect([...server.methods, ...warnings]).toEqual(["GET"]);
  expect((await validate({ source: target })).findings).toEqual([]);
  expect(Object.values(tree).join()).not.toMatch(/hunter2|can_write|view_count|legacy_query|fingerprint|Private/);
  expect(Object.keys(tree)).toEqual(
    expect.arrayContaining([
      "collections/main/sales/daily/old.yaml",
      "databases/shop/schemas/public/tables/orders/segments/big.yaml",
    ]),
  );
  expect(load(tree[ORDERS])).toMatchObject({
    creator_id: "analyst@example.com",
    created_at: "2026-01-02T03:04:05.5Z",
    visualization_settings: {
      column_settings: { '["ref",["field",["Shop","public","orders","total"],null]]': { scale: 2 } },
    },
  });
  expect((await exported()).tree).toEqual(tree);
  expect(server.mostAtOnce).toBeLessThanOrEqual(4);
});

test("writes the layout and the dialect of the server's version, with the same meaning", async () => {
  const recent = await exported();
  server.version = "v0.57.3";
  const old = await exported();
  expect(Object.values(old.tree).join()).not.toContain("stages");
  expect(Object.keys(old.tree)).toContain("databases/Shop/schemas/public/tables/orders/fields/total.yaml");
  expect((await validate({ source: old.target })).findings).toEqual([]);
  expect((await diff({ before: old.target, after: recent.target })).changes).toEqual([]);
});

test("falls back by itself, and says so; import says that it cannot", async () => {
  expect((await exported({ via: undefined })).notes[0]).toContain("ordinary API");
  await expect(exported({ via: "serialization" })).rejects.toThrow("Enterprise");
  await expect(importContent({ url: server.url, apiKey: API_KEY, source: CONTENT })).rejects.toThrow("import cannot");
});

test("takes a personal collection only when it is named, and writes archives", async () => {
  const { tree } = await exported({ collection: ["5"], dataModel: false });
  expect(Object.keys(tree)).toEqual(["collections/main/mine.yaml", "collections/main/mine/private.yaml"]);
  const target = join(scratch(), "all.tgz");
  await exportContent({ url: server.url, apiKey: API_KEY, target });
  expect((await diff({ before: target, after: (await exported()).target })).changes).toEqual([]);
});

test("goes collection by collection if the list of cards fails", async () => {
  const { tree } = await exported();
  server.fail(/card$/, [500, "boom"]);
  expect((await exported()).tree).toEqual(tree);
});

test("a number that names nothing stays, with a warning", async () => {
  server.edit = ({ card }) => Object.assign(card[2].dataset_query, { stages: [{ "source-table": 99 }] });
  expect((await exported()).warnings.join()).toContain('table 99 (in question "Old")');
});

test("never loses a file or a query to a failure, or to a key that sees less", async () => {
  const { target, tree } = await exported();
  const again = async (options) => (await exported({ target, prune: true, ...options })).tree;
  server.fail(/dashboard\/7/, [500, "boom"], [500, "boom"]);
  await expect(again()).rejects.toThrow("--continue-on-error");
  expect(await again({ continueOnError: true })).toEqual(tree);
  server.edit = ({ card }) => Object.assign(card[1], { dataset_query: {} });
  expect(load((await again())[SUMS]).dataset_query).toEqual(load(tree[SUMS]).dataset_query);
  server.edit = (rows) => Object.assign(rows, { timeline: [] });
  server.isAdmin = false;
  expect(await again()).toEqual(tree);
  server.isAdmin = true;
  expect(Object.keys(await again())).toHaveLength(Object.keys(tree).length - 1);
});
