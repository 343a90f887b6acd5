import { describe, expect, test } from "bun:test";
import { rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { load } from "js-yaml";
import { CONTENT, dataModel, edit, entity, FILES, IDS, METADATA, ORDERS } from "../../test/example";
import { readFiles, replaceIn, scratchFolders, writeFiles } from "../../test/helpers";
import { diff, duplicate, pack, remap, unpack, validate } from "../index";

const scratch = scratchFolders();
async function packed(folder, options = {}) {
  const archive = join(scratch(), "part.tgz");
  const result = await pack({ folder, archive, ...options });
  const out = scratch();
  if (result.files > 0) await unpack({ archive, folder: out });
  return { ...result, out, tree: readFiles(out) };
}

describe("shipping a part", () => {
  test("--since takes what changed with what it needs, and nothing if nothing did", async () => {
    const folder = scratch(CONTENT);
    expect((await packed(folder, { since: CONTENT })).files).toBe(0);
    replaceIn(join(folder, FILES.sql), "GROUP BY", "GROUP  BY");
    const paths = Object.keys((await packed(folder, { since: CONTENT })).tree);
    expect(paths).toEqual(expect.arrayContaining([FILES.sql, FILES.snippet, FILES.sales]));
    for (const path of [FILES.dashboard, FILES.settings]) expect(paths).not.toContain(path);
  });

  test("--prune sends what was removed as archived", async () => {
    const folder = scratch(CONTENT);
    rmSync(join(folder, FILES.large));
    expect((await packed(folder, { since: CONTENT })).files).toBe(0);
    const { tree, archived, warnings } = await packed(folder, { since: CONTENT, prune: true });
    expect(warnings.join()).toContain('"Shop overview" links to the question "Large orders"');
    expect(archived).toHaveLength(1);
    expect(load(tree[FILES.large])).toMatchObject({ archived: true, archived_directly: true });
    await expect(packed(folder, { prune: true })).rejects.toThrow("--since");
  });

  test("--only takes names, also with a comma", async () => {
    const folder = scratch(CONTENT);
    replaceIn(join(folder, FILES.sql), "name: Top customers", "name: Top, by far");
    expect((await packed(folder, { only: ["Top", "by far"] })).tree).toEqual(
      (await packed(folder, { only: [IDS.sql] })).tree,
    );
  });

  test("--no-archived keeps what is needed, and --no-public-links drops the link", async () => {
    const folder = scratch(CONTENT);
    writeFiles(folder, {
      "collections/old.yaml": entity("Dashboard", "Old", { archived: true }),
      "collections/open.yaml": entity("Dashboard", "Open", { public_uuid: "hunter2" }),
      [FILES.sql]: { ...load(readFiles(folder)[FILES.sql]), archived: true },
    });
    const { tree, warnings } = await packed(folder, { archived: false, publicLinks: false });
    expect(tree["collections/old.yaml"]).toBeUndefined();
    expect(tree["collections/open.yaml"]).not.toContain("hunter2");
    expect(warnings.join()).toContain('kept because other items need them: question "Top customers"');
  });

  test("duplicate --deep copies the cards of a dashboard", async () => {
    const folder = scratch(CONTENT);
    const { file } = await duplicate({ folder, entity: "Shop overview", name: "Copy", into: "root", deep: true });
    expect(readFiles(folder)[file]).not.toContain(IDS.sql);
    expect((await validate({ source: folder })).findings).toEqual([]);
  });
});

describe("--since with --prune", () => {
  const LARGE = readFiles(CONTENT)[FILES.large];
  function without(...paths) {
    const folder = scratch(CONTENT);
    for (const path of paths) rmSync(join(folder, path));
    return folder;
  }
  const pruned = (folder, options = {}) => packed(folder, { since: CONTENT, prune: true, ...options });

  test.each([
    ["emptied", FILES.large, ""],
    ["cut short", FILES.large, LARGE.slice(0, LARGE.indexOf("display:"))],
    ["cut short and renamed", "collections/big.yaml", LARGE.slice(0, LARGE.indexOf("display:"))],
    ["cut inside its model's name", FILES.large, LARGE.slice(0, LARGE.indexOf("model: Card") + 9)],
    ["named .yml", FILES.large.replace(".yaml", ".yml"), LARGE],
    ["hidden", "collections/.big.yaml", LARGE],
    ["outside the known folders", "big.yaml", LARGE],
  ])("refuses a file that is %s", async (_, path, text) => {
    const folder = without(FILES.large);
    writeFiles(folder, { [path]: text });
    await expect(pruned(folder)).rejects.toThrow(`question "Large orders" (${path})`);
  });

  test("refuses a file that has become a link, but not for an unrelated stray file", async () => {
    const folder = without(FILES.large);
    writeFiles(folder, { "collections/notes.yaml": "a: 1", "collections/large_orders.md": IDS.large });
    expect((await pruned(folder)).archived).toHaveLength(1);
    symlinkSync(join(CONTENT, FILES.large), join(folder, FILES.large));
    await expect(pruned(folder)).rejects.toThrow("linked file");
  });

  test.each([
    [FILES.sql, 'dashboard "Shop overview" uses the question "Top customers"'],
    [FILES.model, 'question "Large orders" uses the model'],
    [FILES.snippet, 'question "Top customers" uses the snippet'],
    [FILES.definitions, 'is in the collection "Definitions"'],
  ])("refuses %s, which is still in use", async (path, words) => {
    await expect(pruned(without(path))).rejects.toThrow(words);
  });

  test("minds a user only while it is live, and until its change is sent", async () => {
    const board = (keys) => ({ "collections/board.yaml": entity("Dashboard", "Board", keys) });
    const dashcards = [{ card_id: IDS.large }];
    const since = scratch(CONTENT);
    writeFiles(since, board({ dashcards }));
    const folder = without(FILES.large);
    expect((await pruned(folder, { since })).archived).toHaveLength(2);
    writeFiles(folder, board({ dashcards, archived: true }));
    expect((await pruned(folder, { since })).archived).toHaveLength(1);
    await expect(pruned(folder, { since, collection: [IDS.sales] })).rejects.toThrow("outside the selection");
    writeFiles(folder, board({ dashcards }));
    edit(since, FILES.large, (data) => Object.assign(data, { archived: true }));
    expect((await pruned(folder, { since })).archived).toHaveLength(1);
  });
});

describe("--map with a part", () => {
  const mapOf = (text) => join(scratch({ "map.yaml": text }), "map.yaml");

  test("fits the whole tree, and gives the files that the whole tree would have", async () => {
    const folder = scratch(CONTENT);
    const map = mapOf("databases: {Lantern Shop: Production}\ntables: {products: goods, orders: sales}");
    replaceIn(join(folder, FILES.large), "name: Large", "name: Big");
    const whole = (await packed(folder, { map, metadata: METADATA })).tree;
    for (const part of [{ since: CONTENT }, { only: [IDS.large] }]) {
      const { tree } = await packed(folder, { map, metadata: METADATA, ...part });
      expect(tree[FILES.large]).toContain("Production");
      expect(tree[FILES.dashboard]).toBeUndefined();
      expect(whole).toMatchObject(tree);
      await expect(packed(folder, { map: mapOf("tables: {ordrs: sales}"), ...part })).rejects.toThrow("ordrs");
    }
  });

  test("a short name need only be unique within a fixed selection", async () => {
    const folder = scratch(CONTENT);
    writeFiles(folder, dataModel("other", ["total"]));
    const options = { map: mapOf("fields: {total: amount}"), dataModel: false };
    expect((await packed(folder, options)).tree[FILES.metric]).toContain("amount");
    await expect(packed(folder, { ...options, only: [IDS.metric] })).rejects.toThrow("other.total");
  });
});

describe("recent content", () => {
  const BUNDLE = "data_apps/till/dist/index.js";
  function withApp() {
    const folder = scratch(CONTENT);
    const home = entity("Collection", "Till");
    writeFiles(folder, {
      "collections/data_apps/till.yaml": home,
      "data_apps/till/data_app.yaml": entity("DataApp", "Till app", {
        slug: "till",
        path: "./dist/index.js",
        collection: home.entity_id,
      }),
      [BUNDLE]: "run();",
    });
    return folder;
  }

  test("a bundle travels through pack, diff, duplicate and --prune", async () => {
    const folder = withApp();
    const { out, tree } = await packed(folder);
    expect(tree[BUNDLE]).toBe("run();");
    writeFiles(folder, { [BUNDLE]: "stop();" });
    expect((await diff({ before: out, after: folder })).changes).toMatchObject([{ model: "DataApp" }]);
    await duplicate({ folder, entity: "Till", name: "Other" });
    expect(readFiles(folder)["data_apps/till-other/dist/index.js"]).toBe("stop();");
    await unpack({ archive: CONTENT, folder: out, prune: true });
    expect(readFiles(out)).toEqual(readFiles(CONTENT));
  });

  test("a transform's test follows its tables and its copy", async () => {
    const folder = scratch(CONTENT);
    const query = { database: ORDERS[0], type: "native", native: { query: "select total from public.orders" } };
    const transform = entity("Transform", "Totals", {
      source: { type: "query", query },
      target: { database: ORDERS[0], schema: "marts", name: "totals" },
    });
    const inputs = [{ table: { schema: "public", name: "orders" }, rows: [{ total: 1 }] }];
    writeFiles(folder, {
      "collections/totals.yaml": transform,
      "collections/test.yaml": entity("TransformTest", "Check", { transform_id: transform.entity_id, inputs }),
    });
    await remap({ folder, table: ["orders=sales"], field: ["orders.total=amount"] });
    expect(load(readFiles(folder)["collections/test.yaml"]).inputs).toEqual([
      { table: { schema: "public", name: "sales" }, rows: [{ amount: 1 }] },
    ]);
    expect((await duplicate({ folder, entity: "Totals", name: "Again" })).entities).toBe(2);
  });
});
