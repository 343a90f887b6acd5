import { afterEach, beforeEach, describe, expect, test } from "bun:test";
import { existsSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { CONTENT, edit, FILES, IDS, METADATA, wholeDataModel } from "./example";
import { readFiles, scratchFolders, startMbtree, writeFiles } from "./helpers";
import { API_KEY, archiveOf, logLine, StandIn } from "./stand-in";

const scratch = scratchFolders();
const TREE = readFiles(CONTENT);
const LOGIN = [200, "<!DOCTYPE html><title>Sign in</title>"];
const cutOff = (status, start) => (response) => response.writeHead(status).write(start, () => response.destroy());
let server = new StandIn();

beforeEach(async () => {
  server = await new StandIn().start();
});
afterEach(() => server.stop());

/** The environment is built from nothing, so that no real Metabase or proxy can come into it. */
async function run(args, env = {}) {
  const { PATH, SystemRoot, TEMP } = process.env;
  const result = await startMbtree(args, {
    env: { PATH, SystemRoot, TEMP, MB_URL: server.url, MB_API_KEY: API_KEY, ...env },
  }).done;
  expect(result.stdout + result.stderr).not.toMatch(/c2VjcmV0|hunter2/);
  return result;
}

describe("the connection", () => {
  const exportOnce = (flags = [], env = {}) => run(["export", scratch(), ...flags], env);

  test("has no default host, and takes the other variables", async () => {
    expect(await exportOnce([], { MB_URL: "" })).toMatchObject({
      status: 1,
      stderr: expect.stringContaining("MB_URL"),
    });
    expect(
      (await exportOnce([], { MB_URL: "", MB_API_KEY: "", METABASE_URL: `${server.url}/`, METABASE_API_KEY: API_KEY }))
        .status,
    ).toBe(0);
    expect((await exportOnce(["--header", "X-Gate: a:b"], { MB_API_KEY: "", MB_SESSION_TOKEN: API_KEY })).status).toBe(
      0,
    );
    expect(server.requests.at(-1)).toMatchObject({
      target: "/metabase/api/ee/serialization/export",
      headers: { "x-gate": "a:b" },
    });
  });

  test.each([
    [[401, "Unauthenticated"], "MB_API_KEY"],
    [[402, { message: "paid" }], "licence"],
    [[403, "You don't have permissions to do that."], "Administrators"],
    [[404, "API endpoint does not exist."], "Enterprise build"],
    [LOGIN, "login page"],
    [[302, "", { location: "/auth/login?next=hunter2" }], "login page"],
    [[500, { via: [{ message: `bad key ${API_KEY} {:password "hunter2"}` }] }], "bad key [secret]"],
  ])("says what to do about %j", async (answer, words) => {
    server.fail(/export/, answer);
    expect(await exportOnce()).toMatchObject({ status: 2, stderr: expect.stringContaining(words) });
    expect(server.requests).toHaveLength(1);
  });

  test("follows a redirect only within the origin", async () => {
    const other = await new StandIn().start();
    server.fail(
      /export/,
      [307, "", { location: "/metabase/api/ee/serialization/export" }],
      [307, "", { location: other.url }],
    );
    const { status } = await exportOnce();
    other.stop();
    expect([status, server.requests.length, other.requests.length]).toEqual([2, 2, 0]);
  });

  test("retries a read", async () => {
    server.fail(/export/, [429, "", { "retry-after": "0" }], cutOff(200, archiveOf(TREE).subarray(0, 900)), [502, ""]);
    expect([(await exportOnce()).status, server.requests.length]).toEqual([0, 4]);
  });

  test("gives up on silence after --timeout", async () => {
    server.fail(/export/, () => {});
    expect(await exportOnce(["--timeout", "0.3"])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("--timeout"),
    });
  });

  test("goes through a proxy, unless told not to", async () => {
    const proxy = await new StandIn().start();
    const env = { HTTP_PROXY: new URL(proxy.url).origin };
    await exportOnce([], env);
    await exportOnce([], { ...env, NO_PROXY: "127.0.0.1" });
    proxy.stop();
    expect([proxy.requests.map(({ target }) => target), server.requests.length]).toEqual([
      [`${server.url}/api/ee/serialization/export`],
      1,
    ]);
  });
});

describe("export", () => {
  test("sends Metabase's options", async () => {
    server.numericIds[4] = IDS.sales;
    const archive = join(scratch(), "a.tgz");
    await run([
      "export",
      archive,
      "-c",
      `4,${IDS.definitions}`,
      "-CSDfs",
      "--continue-on-error",
      "--full-stacktrace",
      "--dirname",
      "d",
    ]);
    expect(server.requests[0].query).toBe(
      `?collection=4&collection=eid:${IDS.definitions}&all_collections=false&settings=false&data_model=false&field_values=true&database_secrets=true&continue_on_error=true&full_stacktrace=true&dirname=d`,
    );
    expect((await run(["diff", archive, CONTENT, "--stat"])).stdout).toContain("4 added, 0 changed");
  });

  test("reads an archive that is gzipped twice", async () => {
    server.fail(/export/, [200, gzipSync(archiveOf({ ...TREE, "export.log": "" })), { "content-encoding": "gzip" }]);
    const folder = scratch();
    await run(["export", folder]);
    expect(readFiles(folder)).toEqual(TREE);
  });

  const partial = { [FILES.sales]: "changed: true\n" };
  test.each([
    ["an unknown collection, up to 59", [400, logLine("ERROR", "Could not find Collection")], "Could not find"],
    ["a malformed parameter", [400, { errors: { dirname: "invalid" } }], "dirname"],
    ["a failure up to 59", [500, logLine("ERROR", "Error during serialization\n  caused by: boom")], "caused by: boom"],
    [
      "a failure from 60",
      [200, archiveOf({ ...partial, "export.log": logLine("ERROR", "Error during serialization export") })],
      "Error during",
    ],
    [
      "the same in a custom layout",
      [200, archiveOf({ ...partial, "export.log": "09:00 Error during serialization export" })],
      "Error during",
    ],
    [
      "an outside card, early",
      [200, archiveOf({ "settings.yaml": "{}", "export.log": logLine("WARN", "Failed to export Card") })],
      "Failed to export",
    ],
    ["an outside card, without a word", [200, archiveOf({ "export.log": "" })], "no content"],
    ["an outside card, late", [400, "Serialization failed: 1 reference(s)"], "--collection"],
    ["no log", [200, archiveOf(partial)], "export.log"],
    ["a short body", [200, archiveOf({ ...TREE, "export.log": "" }).subarray(0, -9)], "truncated"],
    ["an error for a body", [200, { cause: "boom" }], "boom"],
  ])("%s exits 2 and touches nothing", async (_, answer, words) => {
    server.fail(/export/, answer);
    const folder = scratch(TREE);
    expect(await run(["export", folder, "--prune"])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining(words),
    });
    expect(readFiles(folder)).toEqual(TREE);
  });

  test.each([
    ["everything", [], ["model", "large", "segment"]],
    ["one collection", ["-D", "-c", IDS.definitions], ["model"]],
    ["one collection by number", ["-D", "-c", "7"], ["model"]],
    ["one collection that cannot be looked up", ["-D", "-c", "8"], ["model"]],
    ["no collections", ["-C", "-D"], []],
    ["a dry run", ["--dry-run"], []],
  ])("--prune keeps within %s", async (_, flags, pruned) => {
    for (const name of ["model", "large", "segment"]) delete server.files[FILES[name]];
    server.numericIds = { 7: IDS.definitions, 8: IDS.definitions };
    server.fail(/collection\/8/, [404, "Not found."]);
    const personal = `${TREE[FILES.sales].replaceAll(IDS.sales, "somebodysOwnCollection")}personal_owner_id: a@example.com\n`;
    const folder = scratch({ ...TREE, "collections/mine.yaml": personal });
    expect((await run(["export", folder, "--prune", ...flags])).status).toBe(0);
    expect(Object.keys(FILES).filter((name) => !existsSync(join(folder, FILES[name])))).toEqual(pruned);
    expect(existsSync(join(folder, "collections/mine.yaml"))).toBe(true);
  });

  test("prunes nothing when the server skipped an entity", async () => {
    const log = logLine("INFO", "Extracting ERROR report") + logLine("WARN", "Skipping Card 7 because of an error");
    server.fail(/export/, [200, archiveOf({ [FILES.sales]: TREE[FILES.sales], "export.log": log })]);
    const folder = scratch(TREE);
    expect(await run(["export", folder, "--prune"])).toMatchObject({
      status: 0,
      stderr: expect.stringMatching(/Skipping Card 7.*\n.*Nothing was pruned/),
    });
    expect(readFiles(folder)).toEqual(TREE);
  });
});

describe("import", () => {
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
    expect(await run(["import", CONTENT])).toMatchObject({ status, stderr: expect.stringMatching(words) });
    expect(server.requestsTo("import")).toHaveLength(1);
  });

  test("outlives the five seconds that Node's own agent allows a silent socket", async () => {
    server.fail(/import/, (response) => setTimeout(() => response.end(""), 5500));
    expect((await run(["import", CONTENT])).status).toBe(0);
  });
});

describe("pull-metadata", () => {
  test.each(["enterprise", "april-2026", "unlicensed", "open-source"])("gives the same tree on %s", async (edition) => {
    server.edition = edition;
    const folder = scratch();
    expect((await run(["pull-metadata", folder, "--field-values", "--sort"])).status).toBe(0);
    expect(await run(["diff", METADATA, folder])).toMatchObject({ stdout: "No changes\n" });
    expect(Object.keys(readFiles(folder)).filter((path) => !path.startsWith("databases/"))).toEqual([
      "field_values.json",
      "table_metadata.json",
    ]);
    expect(Object.values(readFiles(folder)).join()).not.toMatch(/db\.internal|schema: ''/);
  });

  test("asks for few values at once, only within the filters, and keeps their digits", async () => {
    server.values.field_values = server.metadata.fields.map(({ id }) => ({
      field_id: id,
      values: [id],
      human_readable_values: [],
    }));
    server.fail(/field\/9\//, [503, ""], [200, '{"values":[[9007199254740993]]}']);
    const folder = scratch();
    await run(["pull-metadata", folder, "--field-values", "--table", "orders"]);
    expect(server.requestsTo("/values")).toHaveLength(10);
    expect(server.mostAtOnce).toBeLessThanOrEqual(4);
    expect(readFileSync(join(folder, "field_values.json"), "utf8")).toContain("[9007199254740993]");
  });

  test.each([
    ["an error before any byte", /metadata/, [500, { cause: "boom" }], "boom"],
    ["an error for a body", /metadata/, [202, { via: [{ message: "boom" }], trace: [] }], "boom"],
    ["an appended error", /metadata/, [202, '{"databases":[{"id":1,"na{"via":[],"cause":"boom"}'], "boom"],
    ["a missing section", /metadata/, [202, { databases: [{ id: 1, name: "a" }] }], '"tables"'],
    ["no permissions", /metadata/, [202, { databases: [], tables: [], fields: [] }], "no database"],
    [
      "connection details",
      /metadata/,
      [202, { databases: [{ id: 1, name: "a", details: { password: "hunter2" } }] }],
      "connection details",
    ],
    ["failing values", /field\/3\//, [500, "boom"], "boom"],
  ])("%s keeps the previous files", async (_, pattern, answer, words) => {
    const folder = scratch();
    const previous = { "databases/a/a.yaml": "name: a\nengine: h2\n", "table_metadata.json": "old" };
    writeFiles(folder, previous);
    server.fail(pattern, answer);
    expect(await run(["pull-metadata", folder, "--field-values", "--prune"])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining(words),
    });
    expect(readFiles(folder)).toEqual(previous);
  });

  test("a failure ends the requests still under way", async () => {
    server.fail(/field\/3\//, () => {});
    server.fail(/field\/7\//, [500, "boom"]);
    expect((await run(["pull-metadata", scratch(), "--field-values"])).stderr).toContain("products.category");
  });

  test("downloads again after an aborted connection", async () => {
    server.fail(/metadata/, cutOff(202, '{"databases":['));
    expect((await run(["pull-metadata", scratch()])).stdout).toBe("Extracted 2 databases, 5 tables, 24 fields\n");
  });
});
