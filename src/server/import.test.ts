import { afterEach, beforeEach, describe, expect, test } from "bun:test";
import { cpSync, rmSync } from "node:fs";
import { join } from "node:path";
import { LOGIN, runAgainst, runOnNodeAgainst } from "../../test/against-stand-in";
import { CONTENT, dataModel, edit, entity, FILES, IDS, METADATA, wholeDataModel } from "../../test/example";
import { readFiles, replaceIn, scratchFolders, writeFiles } from "../../test/helpers";
import { inProcess } from "../../test/in-process";
import { API_KEY, logLine, StandIn } from "../../test/stand-in";

const scratch = scratchFolders();
const TREE = readFiles(CONTENT);
let server = new StandIn();

beforeEach(async () => {
  server = await new StandIn().start();
});
afterEach(() => server.stop());

const run = (args, env = {}) => runAgainst(server, args, env);

function repository(settings) {
  const cwd = scratch({ "mbtree.yaml": `content: bi\n${settings}` });
  cpSync(CONTENT, join(cwd, "bi"), { recursive: true });
  const env = { MB_URL: server.url, MB_API_KEY: API_KEY };
  return { cwd, tree: join(cwd, "bi"), status: async (...args) => (await inProcess(args, { cwd, env })).status };
}

describe("import with mbtree.yaml", () => {
  test("follows its rules and overrides, in a dry run too", async () => {
    Object.assign(server.files, wholeDataModel());
    const rules = "rules: {public-link: error}\n";
    const { cwd, tree, status } = repository(rules);
    edit(tree, FILES.sql, (data) => Object.assign(data, { public_uuid: "11111111-1111-4111-8111-111111111111" }));
    expect([await status("import"), await status("import", "--dry-run")]).toEqual([1, 1]);
    expect(server.requestsTo("import")).toEqual([]);
    expect(await status("import", "--dry-run", "--no-validate")).toBe(0);
    const overrides = 'overrides: [{files: ["bi/**/top_*"], rules: {public-link: off}}]';
    writeFiles(cwd, { "mbtree.yaml": `content: bi\n${rules}${overrides}` });
    expect([await status("import", "--dry-run"), await status("import")]).toEqual([0, 0]);
  });

  test("an override follows a file that the map moves", async () => {
    Object.assign(server.files, wholeDataModel());
    const { cwd, status } = repository('overrides: [{files: ["**/orders/**"], rules: {missing-reference: off}}]');
    writeFiles(cwd, { "map.yaml": "tables: {orders: sales}" });
    expect(await status("import", "-C", "--map", "map.yaml", "--dry-run")).toBe(0);
    writeFiles(cwd, { "mbtree.yaml": "content: bi" });
    expect(await status("import", "-C", "--map", "map.yaml", "--dry-run")).toBe(1);
  });

  test("its metadata stands in for tables that the target does not list, and hides nothing that it lacks", async () => {
    const { tree, status } = repository(`metadata: ${JSON.stringify(METADATA)}`);
    const [[path, database]] = Object.entries(wholeDataModel());
    server.files[path] = database;
    replaceIn(join(tree, FILES.metric), "- total", "- totl");
    expect([await status("import", "--dry-run"), await status("import", "--dry-run", "--metadata=")]).toEqual([1, 0]);
    replaceIn(join(tree, FILES.metric), "- totl", "- total");
    Object.assign(server.files, dataModel("products", ["id", "category"]));
    server.files["databases/other/other.yaml"] = database.replaceAll("Lantern Shop", "Other");
    expect(await status("import", "--dry-run")).toBe(1);
    expect(await repository("metadata: absent").status("import", "--no-validate")).toBe(0);
  });

  test("export goes to its content", async () => {
    const { tree, status } = repository("");
    rmSync(join(tree, FILES.large));
    expect(await status("export")).toBe(0);
    expect(readFiles(tree)).toEqual(TREE);
  });
});

describe("import", () => {
  test("--prune refuses to archive what only the target uses", async () => {
    const source = scratch(TREE);
    rmSync(join(source, FILES.large));
    const theirs = entity("Dashboard", "Theirs", { dashcards: [{ card_id: IDS.large }] });
    server.files["collections/theirs.yaml"] = JSON.stringify(theirs);
    const args = ["import", source, "--since", CONTENT, "--prune"];
    expect(await run(args)).toMatchObject({ status: 2, stderr: expect.stringContaining('"Theirs" uses') });
    expect(server.requestsTo("import")).toEqual([]);
    delete server.files["collections/theirs.yaml"];
    expect((await run(args)).status).toBe(0);
  });

  test("export, edit, import, export", async () => {
    const first = scratch();
    const second = scratch();
    const backup = join(scratch(), "b.tgz");
    await run(["export", first]);
    edit(first, FILES.large, (data) => Object.assign(data, { name: "Große Bestellungen" }));
    expect(await run(["import", first, "--backup", backup, "--no-reindex"])).toMatchObject({
      status: 0,
      stdout: "Imported 13 files\n",
    });
    expect(server.requestsTo("import")[0].query).toBe("?reindex=false");
    await run(["export", second]);
    expect(readFiles(second)).toEqual(readFiles(first));
    expect((await run(["diff", backup, second])).stdout).toContain("renamed from");
  });

  test("asks the target about references that leave the source", async () => {
    const source = scratch({ [FILES.large]: TREE[FILES.large] });
    expect((await run(["import", source])).status).toBe(0);
    delete server.files[FILES.model];
    expect(await run(["import", source])).toMatchObject({ status: 1, stdout: expect.stringContaining(IDS.model) });
    expect(server.requestsTo("import")).toHaveLength(1);
    expect((await run(["import", source, "--no-validate"])).status).toBe(0);
  });

  test("--dry-run prints the plan, in which an absent key keeps its value", async () => {
    const source = scratch(TREE);
    rmSync(join(source, FILES.document));
    edit(source, FILES.sales, (data) => delete data.description);
    edit(source, FILES.dashboard, (data) => delete data.dashcards);
    edit(source, FILES.metric, (data) => Object.assign(data.dataset_query, { database: "Elsewhere" }));
    Object.assign(server.files, wholeDataModel());
    delete server.files[FILES.large];
    const { status, stdout } = await run(["import", source, "--dry-run"]);
    expect(stdout).toMatch(
      /database Elsewhere does not exist.*\+ question "Large orders".*tile "Top customers" removed.*= document/s,
    );
    expect(stdout).toEndWith("1 to create, 2 to overwrite, 1 left behind, 1 dependency missing there\n");
    expect([status, server.requestsTo("import")]).toEqual([1, []]);
  });

  test("refuses MBQL 5 for an old server, unless forced", async () => {
    server.version = "v1.56.3.1-SNAPSHOT";
    expect(await run(["import", CONTENT])).toMatchObject({ status: 2, stderr: expect.stringContaining("Metabase 56") });
    expect(server.requestsTo("import")).toEqual([]);
    expect((await run(["import", CONTENT, "--force"])).status).toBe(0);
    expect((await run(["import", CONTENT, "-CD"])).status).toBe(0);
  });

  test("--dry-run finds a database missing on a fresh target, even without validation", async () => {
    expect(await run(["import", CONTENT, "--dry-run", "--no-validate"])).toMatchObject({
      status: 1,
      stdout: expect.stringContaining("database Lantern Shop does not exist"),
    });
  });

  test("does not import if the backup fails", async () => {
    server.fail(/export/, [500, "boom"]);
    expect((await run(["import", CONTENT, "--backup", join(scratch(), "b.tgz")])).status).toBe(2);
    expect(server.requestsTo("import")).toEqual([]);
  });

  const failure = logLine("ERROR", "Error during serialization import\n  caused by: Card 'x' was not found");
  test.each([
    ["losses", [200, logLine("WARN", "Skipping deserialization error")], 1, /Skipping deserialization/],
    ["a version mismatch", [200, logLine("WARN", "Version mismatch loading")], 0, /Version mismatch/],
    ["an unreadable archive", [422, logLine("ERROR", "Cannot unpack archive")], 2, /Cannot unpack archive\n$/],
    ["no root", [400, logLine("ERROR", "No source dir detected")], 2, /No source dir detected\n$/],
    ["a content error", [500, failure], 2, /was not found.*partly applied/],
    ["a content error with a 200", [200, failure], 2, /was not found.*partly applied/],
    ["a gateway timeout", [504, "<html><title>Gateway Time-out</title>"], 2, /still running/],
    ["a lost connection", (response) => response.destroy(), 2, /still running/],
    ["a login page", LOGIN, 2, /login page/],
    ["a page that starts with a comment", [200, "<!-- sso -->", { "content-type": "text/html" }], 2, /login page/],
    [
      "JSON for a log",
      [200, { message: "Sign in" }, { "content-type": "application/json" }],
      2,
      /not an import log but: Sign in/,
    ],
    ["no content", [204, ""], 2, /HTTP 204/],
  ])("%s is reported, and never retried", async (_, answer, status, words) => {
    server.fail(/import/, answer);
    const runner = typeof answer === "function" ? runOnNodeAgainst : runAgainst;
    expect(await runner(server, ["import", CONTENT])).toMatchObject({ status, stderr: expect.stringMatching(words) });
    expect(server.requestsTo("import")).toHaveLength(1);
  });
});
