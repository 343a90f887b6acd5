import { afterEach, beforeEach, describe, expect, test } from "bun:test";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { runAgainst } from "../../test/against-stand-in";
import { CONTENT, FILES, IDS } from "../../test/example";
import { readFiles, scratchFolders } from "../../test/helpers";
import { archiveOf, logLine, StandIn } from "../../test/stand-in";

const scratch = scratchFolders();
const TREE = readFiles(CONTENT);
let server = new StandIn();

beforeEach(async () => {
  server = await new StandIn().start();
});
afterEach(() => server.stop());

const run = (args, env = {}) => runAgainst(server, args, env);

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
    ["an outside card, without a warning", [200, archiveOf({ "export.log": "" })], "no content"],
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
