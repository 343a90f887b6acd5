import { afterEach, beforeEach, describe, expect, test } from "bun:test";
import { join } from "node:path";
import { setTimeout as pause } from "node:timers/promises";
import { load } from "js-yaml";
import { roundTrip } from "../../../test/api-round-trip";
import { serveExport } from "../../../test/api-stand-in";
import {
  CONTENT,
  dataModel,
  edit,
  entity,
  FILES,
  IDS,
  ORDERS,
  wholeDataModel,
  withTransform,
} from "../../../test/example";
import { readFiles, scratchFolders, writeFiles } from "../../../test/helpers";
import { diff, exportContent, importContent, validate } from "../../index";

const scratch = scratchFolders();
const TABLE = "databases/lantern_shop/schemas/public/tables/orders";
const DATABASE = "databases/lantern_shop/lantern_shop.yaml";
const fieldFile = (name) => `${TABLE}/fields/${name}.yaml`;
const idOf = (name) => entity("", name).entity_id;
const TRASHED = { archived: true, archived_directly: true };

/** The example, with one of each thing that the API hides or changes. */
function paidExport() {
  const folder = withTransform(scratch(CONTENT), "refunds");
  const names = { name: "Customer", entity_id: idOf("Customer"), type: "external" };
  const event = { name: "Day", timestamp: "2026-01-01T00:00:00Z", creator_id: "analyst@example.com" };
  const collection = (name, keys) => entity("Collection", name, { creator_id: undefined, ...keys });
  const action = (name, keys) =>
    entity("Action", name, { type: "implicit", implicit: [{ kind: "row/create" }], model_id: IDS.model, ...keys });
  writeFiles(folder, {
    ...wholeDataModel({
      database: { details: { host: "db" }, settings: { "auto-cruft-tables": ["tmp"] } },
      customer_id: { dimensions: [{ ...names, human_readable_field_id: [ORDERS[0], "public", "customers", "name"] }] },
      status: { has_field_values: "auto-list" },
      id: { active: false },
    }),
    "collections/transforms/jobs.yaml": collection("Jobs", { namespace: "transforms" }),
    "collections/main/old.yaml": collection("Old", TRASHED),
    "collections/main/old/inner.yaml": collection("Inner", {
      parent_id: idOf("Old"),
      archived: true,
      archived_directly: false,
    }),
    "collections/main/old/launches.yaml": entity("Timeline", "Launches", {
      collection_id: idOf("Old"),
      archived: true,
      events: [event],
    }),
    "actions/create.yaml": action("Create", { parameters: [{ id: "total", name: "Sum", type: "number" }] }),
    "actions/former.yaml": action("Former", { archived: true }),
  });
  edit(folder, `${TABLE}/orders.yaml`, (data) => Object.assign(data, { active: true, owner_user_id: 1 }));
  edit(folder, "databases/lantern_shop/schemas/public/tables/products/products.yaml", (data) => {
    data.active = false;
  });
  edit(folder, FILES.sql, (data) => Object.assign(data, TRASHED));
  return folder;
}

let original = "";
let server = {};
let settings = {};
beforeEach(async () => {
  original = paidExport();
  settings = { failing: [] };
  server = await serveExport(original, settings);
});
afterEach(() => server.close());

async function restart(options) {
  server.close();
  server = await serveExport(original, options);
}

async function exported(options = {}) {
  const target = options.target ?? scratch();
  const result = await exportContent({ url: server.url, apiKey: "stand-in", via: "api", ...options, target });
  const tree = readFiles(target);
  return { ...result, target, tree, said: result.warnings.join("\n"), data: (path) => load(tree[path]) };
}
const overOriginal = (options) => exported({ target: scratch(original), prune: true, ...options });
const changesIn = async ({ target }) =>
  (await diff({ before: original, after: target })).changes.map(({ name, details }) =>
    [name, ...details.map(({ text }) => text)].join(": "),
  );
const card = (name) => server.rows.find("Card", IDS[name]);
const field = (name) => server.rows.find("Field", [...ORDERS, name]);
const firstTile = () => server.rows.all("DashboardCard")[0];

test("the round trip loses only what is stated, and nothing of an existing tree", async () => {
  expect(await roundTrip(CONTENT, scratch())).toMatchObject({ fresh: [], pruned: [] });
  const { fresh, pruned, stated } = await roundTrip(original, scratch());
  expect({ fresh, pruned }).toEqual({ fresh: [], pruned: [] });
  expect([...stated.keys()]).toContain("tiles whose card is in the trash");
}, 30_000);

describe("a new export", () => {
  test("has no number, counter or secret, is the same every time, and says what it lacks", async () => {
    const { tree, warnings, notes } = await exported();
    expect(warnings).toEqual([]);
    expect(notes.join()).toMatch(/in the trash.*has_field_values/);
    expect(Object.values(tree).join()).not.toMatch(/MetabasePass|can_write|view_count|fingerprint|Private|Stand-in/);
    expect(server.requests.filter((url) => url.startsWith("/api/field"))).toEqual([]);
    expect((await exported()).tree).toEqual(tree);
  });

  test("has at most four requests under way at once", async () => {
    const requests = { open: 0, most: 0 };
    settings.beforeAnswer = async () => {
      requests.most = Math.max(requests.most, ++requests.open);
      await pause(10);
      requests.open--;
    };
    await exported();
    expect(requests.most).toBeGreaterThan(1);
    expect(requests.most).toBeLessThanOrEqual(4);
  });

  test("needs one more request for one more table, however many fields it has", async () => {
    const requestsWith = async (fields) => {
      writeFiles(original, fields ? dataModel("refunds", fields) : {});
      await restart({});
      await exported();
      return server.requests;
    };
    const byTable = (requests) => requests.filter((url) => url.includes("/query_metadata")).length;
    const without = await requestsWith();
    const narrow = await requestsWith(["id"]);
    const wide = await requestsWith(Array.from({ length: 30 }, (_, at) => `column_${at}`));
    expect(byTable(narrow)).toBe(byTable(without) + 1);
    expect(wide).toHaveLength(narrow.length);
  });

  test("has the defaults that an import needs, times in UTC, and an id for every row", async () => {
    Object.assign(card("large"), { entity_id: null, created_at: "2026-01-02T05:04:05.5+02:00" });
    const { data } = await exported();
    expect(data(`${TABLE}/orders.yaml`)).toMatchObject({ active: true, owner_user_id: 1 });
    expect(data("collections/main/old/inner.yaml").archived_directly).toBe(false);
    expect(data(FILES.large).created_at).toBe("2026-01-02T03:04:05.5Z");
    expect(data(FILES.large).entity_id).toMatch(/^[\w-]{21}$/);
  });

  test("has the layout and the dialect of the server's version, with the same meaning", async () => {
    const recent = await exported();
    await restart({ version: 57 });
    const old = await exported();
    expect(Object.values(old.tree).join()).not.toContain("stages");
    expect(Object.keys(old.tree)).toContain("databases/Lantern Shop/schemas/public/tables/orders/fields/total.yaml");
    const { changes } = await diff({ before: old.target, after: recent.target });
    expect(changes.filter(({ model }) => model !== "Timeline")).toEqual([]);
    await restart({ version: 47 });
    const oldest = Object.values((await exported()).tree).join();
    expect(oldest).toMatch(/^ordered_cards:/m);
    expect(oldest).not.toMatch(/^(dashcards|tabs):/m);
  });

  test("is made without --via on a free server, which cannot import", async () => {
    expect((await exported({ via: undefined })).notes[0]).toContain("ordinary API");
    await expect(exported({ via: "serialization" })).rejects.toThrow("Enterprise");
    await expect(importContent({ url: server.url, apiKey: "key", source: CONTENT })).rejects.toThrow("import cannot");
  });

  test("takes a personal collection only when it is named, and can be an archive", async () => {
    const { tree } = await exported({ collection: [`${server.rows.personal.id}`], dataModel: false });
    expect(Object.keys(tree)).toEqual([expect.any(String), expect.stringContaining("private_question")]);
    const target = join(scratch(), "all.tgz");
    await exportContent({ url: server.url, apiKey: "stand-in", target });
    expect((await diff({ before: target, after: (await exported()).target })).changes).toEqual([]);
  });

  test.each([[{}], [{ collection: [IDS.sales] }]])(
    "is the same if the lists fail: %j",
    async (options) => {
      Object.assign(server.rows.find("Card", "privateprivateprivate"), TRASHED);
      Object.assign(server.rows.find("Dashboard", IDS.dashboard), TRASHED);
      Object.assign(card("large"), TRASHED);
      const { tree } = await exported(options);
      settings.failing.push("card", "dashboard");
      expect((await exported(options)).tree).toEqual(tree);
    },
    30_000,
  );

  test.each([["targetId"], ["tabId"]])("leaves out a click whose %s was deleted", async (key) => {
    firstTile().visualization_settings.click_behavior[key] = 99;
    const { tree, said, target } = await exported();
    expect(tree[FILES.dashboard]).not.toContain("click_behavior");
    expect(said).toBe('Left out the clicks that lead to something deleted, in dashboard "Shop overview".');
    expect((await validate({ source: target })).findings.map(({ rule }) => rule)).not.toContain("raw-id");
  });

  test("keeps the number of a deleted table, and of a field that 63 would not translate, and warns", async () => {
    card("large").dataset_query.stages = [{ "source-table": 999 }];
    const tag = { name: "t", type: "table", "source-filters": [{ "field-id": field("total").id }] };
    card("sql").dataset_query.stages[0]["template-tags"] = { t: tag };
    const { said, tree } = await exported();
    expect(said).toContain('table 999 (in question "Large orders")');
    expect(said).toMatch(/table variable.*"Top customers"/);
    expect(tree[FILES.sql]).toContain(`field-id: ${field("total").id}`);
  });
});

describe("an existing tree", () => {
  test("keeps what the API hides, is told so, and then stays the same", async () => {
    const { data, said, notes, target } = await overOriginal();
    expect(data(DATABASE)).toMatchObject({ details: { host: "db" } });
    expect(said).toContain('existing tiles were kept in dashboard "Shop overview"');
    expect(notes.at(-1)).toMatch(/Left 2 files.*"Former".*orders.id/);
    expect((await exported({ target, prune: true, fmt: true })).changes).toEqual([]);
  });

  test("takes what people changed", async () => {
    Object.assign(field("status"), { has_field_values: "none" });
    Object.assign(field("total"), { has_field_values: "search" });
    server.rows.all("Dimension")[0].field_id = null;
    server.rows.find("Action", idOf("Create")).visualization_settings = { fields: { total: { hidden: true } } };
    server.rows.find("Database", ORDERS[0]).settings = { "database-enable-actions": true };
    for (const tile of server.rows.all("DashboardCard").slice(0, 2)) tile.dashboard_id = null;
    const { data } = await overOriginal();
    expect(data(fieldFile("status")).has_field_values).toBe("none");
    expect(data(fieldFile("total")).has_field_values).toBe("search");
    expect(data(fieldFile("customer_id")).dimensions).toEqual([]);
    expect(data("actions/create.yaml").visualization_settings.fields.total.hidden).toBe(true);
    expect(Object.keys(data(DATABASE).settings)).toEqual(["auto-cruft-tables", "database-enable-actions"]);
    expect(data(FILES.dashboard).dashcards).toMatchObject([{ card_id: IDS.sql }]);
    server.rows.all("DashboardTab")[1].dashboard_id = null;
    expect((await overOriginal()).data(FILES.dashboard).dashcards).toEqual([]);
  });

  test("loses the tile of a dashboard's own question, which is trashed when the tile is removed", async () => {
    Object.assign(card("owned"), TRASHED);
    const { tree } = await overOriginal();
    expect(tree[FILES.dashboard]).not.toContain(IDS.owned);
  });

  test("keeps a personal collection's name and a link to something closed, which the API rewrites", async () => {
    const link = { entity: { model: "card", id: IDS.large } };
    edit(original, FILES.dashboard, ({ dashcards }) => Object.assign(dashcards[0].visualization_settings, { link }));
    firstTile().visualization_settings.link = { entity: { restricted: true } };
    server.rows.find("Collection", IDS.sales).personal_owner_id = server.rows.admin.id;
    const { changes } = await diff({
      before: original,
      after: (await overOriginal({ collection: [IDS.sales] })).target,
    });
    expect(changes.flatMap(({ details }) => details.map(({ path }) => path))).toEqual(["personal_owner_id"]);
  });

  test("loses the files of what was deleted, and of what went with it", async () => {
    const gone = { name: "Gone", engine: "postgres", "serdes/meta": [{ id: "Gone", model: "Database" }] };
    const table = { name: "t", db_id: "Gone", "serdes/meta": [...gone["serdes/meta"], { id: "t", model: "Table" }] };
    const stub = { ...gone, name: "Stub", is_stub: true, "serdes/meta": [{ id: "Stub", model: "Database" }] };
    const deleted = {
      "actions/gone.yaml": entity("Action", "Gone action", { model_id: idOf("Gone model") }),
      "collections/gone.yaml": entity("Card", "Gone model"),
      "collections/timeline.yaml": entity("Timeline", "Gone timeline", { collection_id: idOf("Old"), archived: true }),
      "databases/gone/gone.yaml": gone,
      "databases/gone/tables/t/t.yaml": table,
    };
    writeFiles(original, {
      ...deleted,
      "databases/stub/stub.yaml": stub,
      "collections/later.yaml": entity("Collection", "Later", { namespace: "of-a-later-release" }),
      "collections/home.yaml": entity("Collection", "Home", { namespace: "transforms" }),
    });
    edit(original, "collections/t.yaml", (data) => Object.assign(data, { collection_id: idOf("Home") }));
    expect((await overOriginal()).stale.sort()).toEqual(Object.keys(deleted));
  });

  test("keeps what a list that answers 404 would have had, and says so unless the server predates it", async () => {
    const absent = ["native-query-snippet", "document"];
    await restart({ absent });
    const home = entity("Collection", "Gone", { namespace: "snippets" });
    writeFiles(original, { "collections/snippets/gone.yaml": home });
    edit(original, FILES.snippet, (data) => Object.assign(data, { collection_id: home.entity_id }));
    const result = await overOriginal();
    expect(result.said).toMatch(/The snippets were not fetched.*The documents were not fetched/s);
    expect(result.stale).toEqual([]);
    await restart({ absent, version: 56 });
    const { said } = await exported();
    expect(said).toContain("The snippets were not fetched");
    expect(said).not.toContain("The documents were not fetched");
  }, 60_000);

  test("keeps its values when a request fails", async () => {
    settings.failing.push("dashboard/:id", "table/:id/query_metadata");
    await expect(overOriginal()).rejects.toThrow(/\w\. Nothing was written; --continue-on-error/);
    const result = await overOriginal({ continueOnError: true });
    expect(result.said).toContain("did not give the display values");
    expect(await changesIn(result)).toEqual([]);
  }, 60_000);

  test("keeps a query that the server cannot convert, and a public link while sharing is off", async () => {
    const link = { public_uuid: "4a8a08f0-9d37-4737-a564-9038408b5f33", made_public_by_id: "analyst@example.com" };
    edit(original, FILES.large, (data) => Object.assign(data, link));
    await restart({ publicSharing: false });
    card("byMonth").dataset_query = {};
    server.rows.find("Segment", IDS.segment).definition = {};
    const result = await overOriginal();
    expect(result.said).toMatch(/empty query for question "Revenue by month".*Public sharing is off/s);
    expect(await changesIn(result)).toEqual([]);
  });

  test("keeps what a key with fewer rights cannot see", async () => {
    server.rows.admin.is_superuser = false;
    const closed = server.rows.find("Collection", idOf("Jobs"));
    closed.namespace = "analytics";
    for (const name of ["large", "metric", "sql"]) card(name).collection_id = closed.id;
    const result = await overOriginal();
    expect(result.said).toContain("Nothing was pruned");
    expect(await changesIn(result)).toEqual([]);
  });
});
