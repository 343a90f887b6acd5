import { describe, expect, test } from "bun:test";
import { existsSync, readdirSync, readFileSync, rmSync, statSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { writeWarehouse } from "../../bench/warehouse.js";
import {
  EXAMPLE,
  isWindows,
  mbtree,
  readFiles,
  readYaml,
  scratchFolders,
  startMbtree,
  writeFiles,
} from "../../test/helpers";
import { inProcess } from "../../test/in-process";

const scratch = scratchFolders();
const TEXT = readFileSync(join(EXAMPLE, "table_metadata.json"), "utf8");
const VALUES = join(EXAMPLE, "field_values.json");
const TREE = readFiles(join(EXAMPLE, "databases"));
const TABLES = Object.fromEntries(Object.entries(TREE).filter(([, text]) => !text.startsWith("field_id")));
const ORDERS = "Lantern Shop/schemas/public/tables/orders.yaml";
const example = () => JSON.parse(TEXT);

function extractWith(runner) {
  return async (input, flags = [], out = join(scratch(), "out")) => {
    const result = await runner(["extract-table-metadata", join(scratch({ input }), "input"), out, ...flags]);
    return { ...result, out, files: existsSync(out) ? readFiles(out) : {} };
  };
}

const extract = extractWith(inProcess);
/** For the worker, and for errors whose words come from the runtime. */
const extractOnNode = extractWith(mbtree);

function warehouse(tableNames, fields = []) {
  return {
    databases: [{ id: 1, name: "db", engine: "h2" }],
    tables: tableNames.map((name, index) => ({ id: index + 1, db_id: 1, name })),
    fields: fields.map((field, index) => ({ id: index + 1, table_id: 1, ...field })),
  };
}

function naturalKeys(withIds) {
  const { databases, tables, fields } = example();
  const database = (id) => databases[id - 1].name;
  const table = (id) => [database(tables[id - 1].db_id), tables[id - 1].schema ?? null, tables[id - 1].name];
  const field = (id) => {
    const row = fields[id - 1];
    return row && [...(field(row.parent_id) ?? table(row.table_id)), row.name];
  };
  const own = (key) => (withIds ? key : undefined);
  return {
    databases: databases.map((row) => ({ ...row, id: own(row.name) })),
    tables: tables.map((row) => ({ ...row, id: own(table(row.id)), db_id: database(row.db_id) })),
    fields: fields.map((row) => ({
      ...row,
      id: own(field(row.id)),
      table_id: table(row.table_id),
      parent_id: field(row.parent_id),
      fk_target_field_id: field(row.fk_target_field_id),
    })),
  };
}

describe("extract-table-metadata", () => {
  const { databases, tables, fields } = example();
  test.each([
    ["as it is", TEXT],
    ["compact", JSON.stringify(example())],
    ["with CRLF", JSON.stringify(example(), null, "\t").replaceAll("\n", "\r\n")],
    ["with a BOM", `\ufeff${TEXT}`],
    ["as UTF-16 LE", Buffer.from(`\ufeff${TEXT}`, "utf16le")],
    ["as UTF-16 BE without a BOM", Buffer.from(TEXT, "utf16le").swap16()],
    ["gzipped", gzipSync(TEXT)],
    ["with sections reversed and a stranger", { fields, note: { a: [1] }, more: [1], tables, databases }],
    ["with natural keys", naturalKeys(true)],
    ["with natural keys and no ids", naturalKeys(false)],
  ])("reads the example %s", async (_, input) => {
    expect(await extract(input)).toMatchObject({ stdout: "Extracted 2 databases, 5 tables, 24 fields\n", stderr: "" });
    expect((await extract(input)).files).toEqual(TABLES);
  });

  test("reads standard input", () => {
    const out = scratch();
    expect(mbtree(["extract-table-metadata", "-", out], { input: TEXT }).status).toBe(0);
    expect(readFiles(out)).toEqual(TABLES);
  });

  test("names its missing arguments", () => {
    expect(mbtree(["extract-table-metadata", "a"])).toEqual({
      status: 1,
      stdout: "",
      stderr: "Error: <input-file> and <output-folder> arguments are required\n",
    });
  });

  test("finds an unfolded JSON field under either of its natural keys", async () => {
    const input = naturalKeys(false);
    input.fields[0].fk_target_field_id = ["Lantern Shop", "public", "orders", "delivery", "carrier"];
    const { fields } = readYaml((await extract(input)).out, "Lantern Shop/schemas/public/tables/customers.yaml");
    expect(fields[0].fk_target_field_id.slice(3)).toEqual(["delivery → carrier"]);
  });

  test("builds tables from natural-key fields alone, and says what is absent", async () => {
    const { stdout, stderr } = await extract({ fields: naturalKeys(false).fields });
    expect(stdout).toBe("Extracted 0 databases, 5 tables, 24 fields\n");
    expect(stderr).toContain("no databases and no tables");
  });

  test("--sort hides the order of rows and keys", async () => {
    const reversed = (rows) => rows.toReversed().map((row) => Object.fromEntries(Object.entries(row).reverse()));
    const input = { databases: reversed(databases), tables: reversed(tables), fields: reversed(fields) };
    expect((await extract(input)).files).not.toEqual(TABLES);
    expect((await extract(input, ["--sort"])).files).toEqual((await extract(TEXT, ["--sort"])).files);
  });

  test("filters leave foreign keys whole", async () => {
    const { files, stdout } = await extract(TEXT, ["--database", "* Shop", "--table", "{ord,x}er?", "--table", "none"]);
    expect(stdout).toBe("Extracted 1 database, 1 table, 9 fields\n");
    expect(files[ORDERS]).toBe(TREE[ORDERS]);
  });

  test("counts what it leaves out", async () => {
    const input = warehouse(
      ["t"],
      [
        { name: "a", parent_id: 2 },
        { name: "b", parent_id: 1 },
        { name: "c", fk_target_field_id: 99, parent_id: 98 },
        { name: "d", table_id: 7 },
      ],
    );
    input.tables.push({ id: 7, db_id: 5, name: "lost" });
    const { stdout, stderr, files } = await extract(input);
    expect(stdout).toBe("Extracted 1 database, 1 table, 3 fields\n");
    expect(stderr).toMatch(
      /1 orphan table.*1 orphan field.*1 unresolvable foreign key.*1 parent link.*2 parent links \(in a cycle/,
    );
    expect(files["db/tables/t.yaml"]).toBe("name: t\ndb_id: db\nfields:\n  - name: a\n  - name: b\n  - name: c\n");
  });

  test("gives every name a file of its own, whatever the row order", async () => {
    const names = ["", ".", "..", "../../x", "a/b", "a__SLASH__b", "a\0\n", "é".repeat(200), `${"é".repeat(200)}x`];
    names.push("same", "same", "same", "Same", "\u00e9", "e\u0301", "same.yaml", ".git");
    const input = warehouse(names, [{ name: "f", table_id: 11 }]);
    const { files, out } = await extract(input);
    const paths = Object.keys(files).filter((path) => path.startsWith("db/tables/"));
    expect(paths.map((path) => readYaml(out, path).name).sort()).toEqual(names.toSorted());
    expect(new Set(paths.map((path) => path.normalize().toLowerCase())).size).toBe(names.length);
    expect((await extract({ ...input, tables: input.tables.toReversed() })).files).toEqual(files);
    expect(Object.keys((await extract(warehouse([]), ["--prune"], out)).files)).toEqual(["db/db.yaml"]);
  });

  test("--portable-names escapes what Windows forbids", async () => {
    expect(Object.keys((await extract(warehouse(["a:b", "con", "x."]), ["--portable-names"])).files).slice(1)).toEqual([
      "db/tables/__U0063__on.yaml",
      "db/tables/a__U003A__b.yaml",
      "db/tables/x__U002E__.yaml",
    ]);
  });
});

describe("a second run", () => {
  const smaller = example();
  smaller.tables = smaller.tables.filter(({ name }) => name !== "page_views");
  smaller.fields = smaller.fields.filter(({ name, table_id }) => table_id !== 5 && name !== "status");
  const foreign = { "Lantern Shop/tables/notes.yaml": "todo: 1\n", [ORDERS.replace("orders", "copy")]: TREE[ORDERS] };

  test("rewrites only what changed, and counts stale files", async () => {
    const out = scratch(TREE);
    const inodes = () => Object.keys(TREE).map((path) => statSync(join(out, path)).ino);
    const before = inodes();
    expect((await extract(smaller, [], out)).stderr).toContain("3 stale files");
    const after = inodes();
    expect(Object.keys(TREE).filter((_, index) => before[index] !== after[index])).toEqual([ORDERS]);
  });

  test("--prune removes dropped tables and values, and nothing foreign", async () => {
    const { files, out } = await extract(smaller, ["--prune"], scratch({ ...TREE, ...foreign }));
    expect(Object.keys({ ...TREE, ...foreign }).filter((path) => !(path in files))).toEqual([
      "Lantern Events/tables/page_views.yaml",
      "Lantern Events/tables/page_views/device.kind.yaml",
      "Lantern Shop/schemas/public/tables/orders/status.yaml",
    ]);
    expect(existsSync(join(out, "Lantern Events/tables"))).toBe(false);
  });

  test.skipIf(isWindows)("--prune follows no link", async () => {
    const status = ORDERS.replace(".yaml", "/status.yaml");
    const views = "Lantern Events/tables/page_views";
    const elsewhere = scratch(TREE);
    const out = scratch(TREE);
    for (const path of [status, views, `${views}.yaml`]) {
      rmSync(join(out, path), { recursive: true });
      symlinkSync(join(elsewhere, path), join(out, path));
    }
    const input = join(scratch({ input: smaller }), "input");
    expect(await inProcess(["extract-table-metadata", input, out, "--prune"])).toMatchObject({ status: 0, stderr: "" });
    expect(readFiles(elsewhere)).toEqual(TREE);
  });

  test("--prune keeps within the filters and the sections given", async () => {
    expect((await extract(smaller, ["--prune", "--schema", "finance"], scratch(TREE))).files).toEqual(TREE);
    expect((await extract({ databases: smaller.databases }, ["--prune"], scratch(TREE))).files).toEqual(TREE);
  });

  test("--check lists drift and writes nothing", async () => {
    expect((await extract(TEXT, ["--check"], scratch(TREE))).status).toBe(0);
    const { status, stdout, files } = await extract(smaller, ["--check"], scratch(TREE));
    expect(status).toBe(1);
    expect(stdout).toContain(`change ${ORDERS}`);
    expect(stdout).toContain("remove Lantern Events/tables/page_views.yaml");
    expect(files).toEqual(TREE);
  });

  test.skipIf(isWindows)("never writes through a link", async () => {
    const out = scratch();
    const elsewhere = scratch();
    symlinkSync(elsewhere, join(out, "Lantern Shop"));
    expect(await extract(TEXT, [], out)).toMatchObject({ status: 2, stderr: expect.stringContaining("symbolic link") });
    expect([readdirSync(out), readdirSync(elsewhere)]).toEqual([["Lantern Shop"], []]);
  });
});

describe("bad input", () => {
  const error = '{"via":[{"type":"X","message":"Out of memory"}],"trace":[["a","b"]],"cause":"Out of memory"}';
  test.each([
    ["empty", "", "is empty"],
    ["truncated", TEXT.slice(0, 1500), /line \d+.*"fields".*truncated/],
    ["truncated gzip", gzipSync(TEXT).subarray(0, 300), "gzip data is truncated"],
    ["an error after half a name", TEXT.slice(0, TEXT.indexOf("signed_up") + 3) + error, "Out of memory"],
    ["an error after a row", TEXT.slice(0, TEXT.indexOf('{"id":7,')) + error, "Out of memory"],
    ["an error after a section", `{"databases":[]${error}`, "Out of memory"],
    ["a server error", error, /server error.*Out of memory/],
    ["no sections", "{}", "with-databases=true"],
    ["a login page", "<!doctype html><html>", "HTML page"],
    ["field values", readFileSync(VALUES), "swapped"],
    [
      "a row of the wrong shape",
      { fields: [{ id: 1, table_id: 1, name: "a" }, { id: 2 }] },
      'row 2 of "fields" has no',
    ],
    ["a syntax error", TEXT.replace('"name":"price"', '"name" "price"'), "line 21, byte"],
    ["a trailing comma", '{"tables":[{"id":1,"db_id":1,"name":"a"},]}', 'row 2 of "tables" is not valid JSON'],
    ["Latin-1", Buffer.from(TEXT, "latin1"), 'row 1 of "tables" is not valid UTF-8'],
    ["deep nesting", `{"fields":[${"[".repeat(1e5)}`, "limit of 64 levels"],
    ["a huge row", `{"fields":["${"x".repeat(65 << 20)}"]}`, "limit of 64 MB"],
  ])("%s exits 2 and touches nothing", async (fault, input, message) => {
    const run = /gzip|syntax|comma|Latin|deep/.test(fault) ? extractOnNode : extract;
    const { status, stderr, out } = await run(input);
    expect(stderr).toMatch(message);
    expect([status, stderr.trim().split("\n").length, existsSync(out)]).toEqual([2, 1, false]);
  });
});

describe("a large input", () => {
  const [grouped, shuffled] = [false, true].map((isShuffled) =>
    writeWarehouse(scratch(), 100_000, { shuffled: isShuffled }),
  );

  test("gives one tree through the worker and the spill, in any row order", async () => {
    const first = await extractOnNode(readFileSync(grouped.metadata), ["--sort"]);
    const second = await extractOnNode(readFileSync(shuffled.metadata), ["--sort"]);
    expect(first.stdout).toEndWith(" 100000 fields\n");
    expect(first.stderr).toBe("");
    expect(second.files).toEqual(first.files);
  });

  test("reports a bad row from either thread", async () => {
    const input = readFileSync(grouped.metadata, "utf8").replace('{"id":90000,"table_id"', '{"id":90000,"t"');
    expect((await extractOnNode(input)).stderr).toContain('row 90000 of "fields" has no "table_id"');
  });

  test.skipIf(isWindows).each([".", "new"])("Ctrl-C while writing to %s leaves things as they were", async (target) => {
    const out = scratch({ "keep.txt": "" });
    const { child, done } = startMbtree(["extract-table-metadata", shuffled.metadata, join(out, target)]);
    while (readdirSync(out).length === 1) await Bun.sleep(1);
    child.kill("SIGINT");
    expect((await done).signal).toBe("SIGINT");
    expect(readdirSync(out)).toEqual(["keep.txt"]);
  });

  test("the next run clears what a kill left behind", async () => {
    const out = scratch();
    writeFiles(out, { ".mbtree-tmp-2147483000-x/0": "half a fi" });
    expect((await extract(TEXT, [], out)).files).toEqual(TABLES);
  });
});
