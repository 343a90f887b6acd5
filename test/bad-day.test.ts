import { describe, expect, test } from "bun:test";
import { execFileSync } from "node:child_process";
import { readFileSync, renameSync, rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import {
  diff,
  duplicate,
  exportContent,
  extractFieldValues,
  extractSchema,
  extractSpec,
  extractTableMetadata,
  fmt,
  importContent,
  pack,
  remap,
  unpack,
  validate,
} from "../src/index";
import { CONTENT, edit, FILES, IDS, METADATA, wholeDataModel } from "./example";
import { EXAMPLE, isWindows, mbtree, readFiles, replaceIn, scratchFolders, writeFiles } from "./helpers";
import { inProcess } from "./in-process";
import { API_KEY, archiveOf, logLine, StandIn } from "./stand-in";

const scratch = scratchFolders();
const TREE = readFiles(CONTENT);
const WAREHOUSE = JSON.parse(readFileSync(join(EXAMPLE, "table_metadata.json"), "utf8"));
const fileWith = (content, name = "input") => join(scratch({ [name]: content }), name);
const entity = (model, id, more) => ({ name: id, entity_id: id, ...more, "serdes/meta": [{ id, model }] });

async function withServer(use) {
  const server = await new StandIn().start();
  await use(server, { url: server.url, apiKey: API_KEY }).finally(() => server.stop());
}

test("nulls written as nothing mean the same to every command", async () => {
  const files = Object.entries(TREE).map(([path, text]) => [path, text.replace(/(?<=[-:]) null$/gm, "")]);
  const folder = scratch(Object.fromEntries(files));
  expect((await validate({ source: folder })).findings).toEqual([]);
  expect((await diff({ before: CONTENT, after: folder })).changes).toEqual([]);
  expect((await fmt({ folder })).changes.length).toBeGreaterThan(0);
  expect(readFiles(folder)).toEqual(TREE);
});

describe("absence in the input is not deletion", () => {
  test.each([[undefined], [[]], [[{ id: 1, table_id: 999, name: "x" }]]])("fields: %j", async (fields) => {
    const outputFolder = scratch(METADATA);
    const inputFile = fileWith({ ...WAREHOUSE, fields });
    const { changes, warnings } = await extractTableMetadata({ inputFile, outputFolder, prune: true });
    expect([changes, warnings.length > 0]).toEqual([[], true]);
  });

  test("an input that places nothing prunes nothing", async () => {
    const options = { outputFolder: scratch(METADATA), prune: true };
    for (const input of [
      { databases: [], tables: [], fields: [] },
      { ...WAREHOUSE, databases: [{ id: 99, name: "other" }] },
    ]) {
      await expect(extractTableMetadata({ ...options, inputFile: fileWith(input) })).rejects.toThrow("no table");
    }
    for (const field_values of [[], [{ field_id: 9999, values: [1] }]]) {
      const files = { metadataFile: fileWith(WAREHOUSE), fieldValuesFile: fileWith({ field_values }) };
      await expect(extractFieldValues({ ...options, ...files })).rejects.toThrow("no row of values");
    }
    expect(readFiles(options.outputFolder)).toEqual(readFiles(METADATA));
  });

  test("a tree of some tables neither prunes the rest nor forgets the engine", async () => {
    const inputFile = scratch(wholeDataModel());
    rmSync(join(inputFile, "databases/lantern_shop/lantern_shop.yaml"));
    const { changes } = await extractTableMetadata({ inputFile, outputFolder: scratch(METADATA), prune: true });
    expect(changes.filter(({ action, path }) => action === "remove" || !path.includes("tables"))).toEqual([]);
  });

  test("diff does not take a missing section for dropped columns", async () => {
    const { changes, unknown } = await diff({ before: METADATA, after: fileWith({ ...WAREHOUSE, fields: undefined }) });
    expect([changes, unknown]).toEqual([[], [{ reason: expect.stringContaining("has no fields") }]]);
  });

  const part = { [FILES.sales]: TREE[FILES.sales] };
  test.each([
    [{ ...part, "export.log": logLine("ERROR", "Error during serialization") }, "export failed"],
    [{ ...part, "export.log": logLine("WARN", "Skipping Card 7 because of an error") }, "Nothing was pruned"],
    [{ "settings.yaml": TREE["settings.yaml"] }, "holds no content"],
    [{ [FILES.segment]: TREE[FILES.segment] }, "holds no collections"],
  ])("unpack --prune distrusts %j", async (files, words) => {
    const folder = scratch(CONTENT);
    const outcome = unpack({ archive: fileWith(archiveOf(files)), folder, prune: true });
    expect(await outcome.then(({ warnings }) => warnings.join(), String)).toContain(words);
    expect(readFiles(folder)).toEqual(TREE);
  });

  test("export --prune spares what its selection would not hold", () =>
    withServer(async (_, connection) => {
      const extra = {
        "actions/a.yaml": entity("Action", "a".repeat(21), { model_id: IDS.model }),
        "glossary/g.yaml": entity("Glossary", "term"),
      };
      const removed = async (options) =>
        (await exportContent({ ...connection, ...options, target: scratch({ ...TREE, ...extra }), prune: true })).stale;
      expect(await removed({ collection: [IDS.sales] })).toEqual([]);
      expect(await removed({ collections: false })).toEqual([]);
      expect(await removed({})).toEqual(Object.keys(extra));
    }));

  test("an export without YAML is neither a backup nor a target to plan against", () =>
    withServer(async (server, connection) => {
      for (const options of [{ dryRun: true }, { backup: join(scratch(), "b.tgz") }]) {
        server.fail(/export/, [200, archiveOf({ "export.log": "" })]);
        await expect(importContent({ ...connection, ...options, source: CONTENT })).rejects.toThrow("no content");
      }
      expect(server.requestsTo("import")).toEqual([]);
    }));
});

test("a file of another kind is never replaced", async () => {
  const database = { name: "d", engine: "h2", "serdes/meta": [{ id: "d", model: "Database" }] };
  const table = { name: "t", db_id: "d", "serdes/meta": [...database["serdes/meta"], { id: "t", model: "Table" }] };
  const folder = scratch({ ...TREE, "databases/d/d.yaml": database, "databases/t.yaml": table, "settings.json": {} });
  const before = readFiles(folder);
  for (const attempt of [
    () => extractTableMetadata({ inputFile: folder, outputFolder: join(folder, "databases") }),
    () => pack({ folder, archive: join(folder, "settings.yaml") }),
    () => extractSpec({ file: join(folder, "settings.yaml") }),
    () => extractSchema({ folder }),
  ]) {
    await expect(attempt()).rejects.toThrow("would be replaced");
  }
  expect(readFiles(folder)).toEqual(before);
});

describe.skipIf(isWindows)("what is not read is named", () => {
  test("by the commands that edit", async () => {
    const folder = scratch(CONTENT);
    renameSync(join(folder, FILES.large), join(folder, "collections/large.yml"));
    symlinkSync(join(CONTENT, FILES.large), join(folder, "collections/linked.yaml"));
    for (const { warnings } of [
      await remap({ folder, database: ["Lantern Shop=B"] }),
      await duplicate({ folder, entity: "Sales", name: "Copy" }),
    ]) {
      expect(warnings[0]).toContain("collections/large.yml, collections/linked.yaml");
    }
  });

  test("in a git source", async () => {
    const cwd = scratch(CONTENT);
    const git = (...args) => execFileSync("git", args, { cwd, encoding: "utf8" }).trim();
    git("init", "-q");
    git("add", ".");
    git("update-index", "--add", "--cacheinfo", `160000,${"1".repeat(40)},collections/shared`);
    const source = `git:${git("write-tree")}`;
    expect(
      await inProcess(["diff", source, ".", "--fail-on", "unknown", "--format", "markdown"], { cwd }),
    ).toMatchObject({
      status: 1,
      stdout: expect.stringContaining("collections/shared"),
    });
    expect((await inProcess(["validate", `${source}:collections/shared`], { cwd })).stderr).toContain("is a submodule");
    writeFiles(cwd, { [FILES.large]: "version https://git-lfs.github.com/spec/v1\noid sha256:0\nsize 1\n" });
    git("add", FILES.large);
    expect((await inProcess(["diff", `git:${git("write-tree")}`, CONTENT], { cwd })).stderr).toContain(
      "Git LFS pointer",
    );
  });
});

test("each gate fails on its own kind", async () => {
  const content = scratch(CONTENT);
  replaceIn(join(content, FILES.sql), "SELECT", "SELECT FROM FROM");
  const after = scratch(METADATA);
  replaceIn(join(after, "Lantern Shop/schemas/finance/tables/refunds.yaml"), "name: id", "name: key");
  const status = async (...gates) =>
    (await inProcess(["diff", METADATA, after, "--content", content, ...gates.flatMap((gate) => ["--fail-on", gate])]))
      .status;
  expect([
    await status("breaking"),
    await status("attention"),
    await status("unknown", "breaking"),
    await status("breaking,unknown"),
  ]).toEqual([0, 1, 1, 1]);
  expect((await diff({ before: METADATA, after, content })).unknown).toMatchObject([{ id: IDS.sql, file: FILES.sql }]);
  expect((await diff({ before: METADATA, after, content: CONTENT })).unknown).toEqual([]);
});

describe("secrets", () => {
  test("are in no diff", async () => {
    const after = scratch(CONTENT);
    edit(after, FILES.settings, (data) => {
      data["map-tile-server-url"] = "https://tiles.example.com/{z}.png?key=hunter2";
      data["oidc-providers"] = [{ name: "a", "client-secret": "hunter2" }];
      data.nested = { inner: { password: "hunter2" } };
    });
    edit(after, FILES.large, (data) => {
      data.description = "See https://example.com/?a=1&access_token=hunter2\nand ftp://me:hunter2@example.com";
    });
    const report = JSON.stringify(await diff({ before: CONTENT, after }));
    expect(report).toContain("?a=1&access_token=(secret)");
    expect(report).not.toContain("hunter2");
  });

  test.each([
    '{"databases":[{"password":"hunter2",x}]}',
    '{"databases":[{"password":hunter2}]}',
    '{"details":{"password":"hunter2",x}}',
    '{"a":1 "password":"hunter2"}',
    "PASSWORD=hunter2",
  ])("are not quoted from %s", (text) => {
    const { status, stderr } = mbtree(["extract-table-metadata", fileWith(text), scratch()]);
    expect([status, stderr.includes("hunter")]).toEqual([2, false]);
  });

  test("in a database row are warned of", async () => {
    const outputFolder = scratch();
    const inputFile = fileWith({ databases: [{ id: 1, name: "d", engine: "h2", details: { password: "hunter2" } }] });
    expect((await extractTableMetadata({ inputFile, outputFolder })).warnings[0]).toContain("(details.password)");
    expect((await validate({ source: outputFolder })).findings).toMatchObject([{ rule: "connection-secret" }]);
  });
});

test("other packings are named, and a line end after gzip is let pass", async () => {
  const archive = archiveOf(TREE);
  await expect(validate({ source: fileWith(Buffer.from("PK\x03\x04")) })).rejects.toThrow("a zip file");
  await expect(validate({ source: fileWith(gzipSync(archive)) })).rejects.toThrow("gzipped twice");
  for (const end of ["\n", "\r\n"]) {
    expect((await validate({ source: fileWith(Buffer.concat([archive, Buffer.from(end)])) })).files).toBe(13);
  }
});
