import { afterEach, beforeEach, expect, test } from "bun:test";
import { join } from "node:path";
import { runAgainst } from "../../test/against-stand-in";
import { CONTENT, edit, entity, FILES, IDS, wholeDataModel } from "../../test/example";
import { readFiles, scratchFolders } from "../../test/helpers";
import { StandIn } from "../../test/stand-in";

const scratch = scratchFolders();
const DATABASE = "databases/lantern_shop/lantern_shop.yaml";
const TABLE = "databases/lantern_shop/schemas/public/tables/orders/orders.yaml";
const FOLDER = "collections/folder.yaml";
const SNIPPET = "collections/part.yaml";
let server = new StandIn();

beforeEach(async () => {
  server = await new StandIn().start();
  Object.assign(server.files, wholeDataModel());
});
afterEach(() => server.stop());

async function warningsOf(source, ...flags) {
  const { status, stderr } = await runAgainst(server, ["import", source, ...flags], {});
  expect(status).toBe(0);
  return stderr;
}

const table = (keys) => ({ [TABLE]: `${wholeDataModel()[TABLE]}${keys.replaceAll(", ", "\n")}\n` });
const folder = (keys, name = "Folder") => ({ [FOLDER]: JSON.stringify(entity("Collection", name, keys)) });
const library = (keys) => folder({ type: "library", ...keys }, "librarylibrarylibrary");
const snippet = (keys) => ({
  [SNIPPET]: JSON.stringify(entity("NativeQuerySnippet", "Part", { content: "1", ...keys })),
});
const HIDDEN = table("visibility_type: hidden, data_layer: hidden");

test.each([
  ["un-hide a table", HIDDEN, table("data_layer: internal")],
  ["to hide a table", table("data_layer: internal"), HIDDEN],
  ["back to unconfigured", table("data_authority: computed"), table("data_authority: unconfigured")],
  ["change the data_source", table("data_source: metabase-transform"), table("data_source: upload")],
  ["change its namespace", folder({}), folder({ namespace: "snippets" })],
  ["change the description", library({}), library({ description: "Ours" })],
  ["change the archived", folder({ type: "tenant-specific-root-collection" }), folder({ archived: true })],
  ["change its creator", snippet({}), snippet({ creator_id: "other@example.com" })],
])("warns that Metabase refuses: %s", async (words, there, sent) => {
  Object.assign(server.files, there);
  expect(await warningsOf(scratch(there), "--dry-run")).not.toContain("refuses");
  expect(await warningsOf(scratch(sent), "--dry-run")).toContain(words);
  expect(await warningsOf(scratch(sent))).toContain(words);
});

test("one of a table's two visibility keys may change, and an absent key changes nothing", async () => {
  Object.assign(server.files, table("data_layer: internal, data_source: metabase-transform"));
  expect(await warningsOf(scratch(table("data_layer: final")), "--dry-run")).not.toContain("refuses");
});

test("says when the target's database has no tables, unless the import brings them", async () => {
  expect(await warningsOf(CONTENT, "--dry-run")).not.toContain("no tables");
  for (const path of Object.keys(wholeDataModel())) if (path !== DATABASE) delete server.files[path];
  expect(await warningsOf(CONTENT, "--dry-run")).toMatch(/Lantern Shop has no tables yet, so .*public\.orders/);
  const withTables = scratch({ ...readFiles(CONTENT), ...wholeDataModel() });
  expect(await warningsOf(withTables, "--dry-run")).not.toContain("no tables");
});

test("advises metadata for the tables that the target cannot check, unless a map would ignore it", async () => {
  for (const path of Object.keys(wholeDataModel())) if (path !== DATABASE) delete server.files[path];
  const source = scratch(readFiles(CONTENT));
  expect(await warningsOf(source)).toContain("lists them all. Name one with --metadata.\n");
  const map = join(scratch({ "map.yaml": "tables:\n  Lantern Shop.public.orders: sales\n" }), "map.yaml");
  expect(await warningsOf(source, "--map", map)).toContain("lists them all.\n");
});

test("says that the target loses the actions of a model that becomes a question", async () => {
  server.files["actions/ship.yaml"] = JSON.stringify(
    entity("Action", "Ship", { type: "implicit", model_id: IDS.model }),
  );
  const source = scratch(readFiles(CONTENT));
  expect(await warningsOf(source, "--dry-run")).not.toContain("loses");
  edit(source, FILES.model, (data) => Object.assign(data, { type: "question" }));
  expect(await warningsOf(source, "--dry-run")).toContain('loses the action "Ship"');
});

test("says that an H2 database is refused", async () => {
  const source = scratch({ [DATABASE]: wholeDataModel()[DATABASE].replace("postgres", "h2") });
  expect(await warningsOf(source, "--dry-run")).toContain("H2 database");
});
