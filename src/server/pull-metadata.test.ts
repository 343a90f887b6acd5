import { afterEach, beforeEach, describe, expect, test } from "bun:test";
import { runAgainst } from "../../test/against-stand-in";
import { METADATA } from "../../test/example";
import { readFiles, scratchFolders, writeFiles } from "../../test/helpers";
import { StandIn } from "../../test/stand-in";

const scratch = scratchFolders();
let server = new StandIn();

beforeEach(async () => {
  server = await new StandIn().start();
});
afterEach(() => server.stop());

const run = (args, env = {}) => runAgainst(server, args, env);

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

  test("--prune keeps the values that the server withholds, and removes those that are gone", async () => {
    server.edition = "open-source";
    const folder = scratch();
    const pull = () => run(["pull-metadata", folder, "--field-values", "--prune"]);
    await pull();
    const before = readFiles(`${folder}/databases`);
    server.fail(/field\/3\//, [403, "You don't have permissions to do that."]);
    expect(await pull()).toMatchObject({ status: 0, stderr: expect.stringContaining("values of 1 field") });
    expect(readFiles(`${folder}/databases`)).toEqual(before);
    server.values.field_values = server.values.field_values.filter(({ field_id }) => field_id !== 3);
    await pull();
    expect(Object.keys(readFiles(`${folder}/databases`))).toHaveLength(Object.keys(before).length - 1);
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
});
