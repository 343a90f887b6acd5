import { expect, test } from "bun:test";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { writeWarehouse } from "../../bench/warehouse.js";
import { CONTENT, edit, entity, FILES, IDS, METADATA, wholeDataModel } from "../../test/example";
import { EXAMPLE, mbtree, readFiles, replaceIn, scratchFolders, writeFiles } from "../../test/helpers";
import { inProcess } from "../../test/in-process";
import { docs } from "./docs";

const folder = scratchFolders();
const ORDERS = "table/Lantern%20Shop/public/orders";

async function siteOf(options) {
  const out = folder();
  await docs({ source: CONTENT, metadata: METADATA, out, ...options });
  return readFiles(out);
}

function storeOf(files, store) {
  const pieces = Object.entries(files).filter(([path]) => path.startsWith(`data/${store}-`));
  return new Map(pieces.flatMap(([, text]) => JSON.parse(text.slice(text.indexOf(",") + 1, -3))));
}

const textOf = (files) =>
  Object.entries(files)
    .flatMap(([path, text]) => (path.startsWith("data/") ? text : []))
    .join();

test("the same trees give the same bytes, wherever they are and on either runtime", async () => {
  const copy = folder(EXAMPLE);
  const { status, stdout } = mbtree(["docs", "content", "--metadata", "databases", "--out", "site"], { cwd: copy });
  expect(status).toBe(0);
  expect(readFiles(join(copy, "site"))).toEqual(await siteOf({}));
  expect(readFiles(join(EXAMPLE, "../../docs/commands"))["docs.md"]).toContain(stdout.replaceAll("\\", "/"));
});

test("a folder that is not a site is refused and left as it was", async () => {
  for (const files of [{ "index.html": "mine" }, { "mbtree-site.txt": "mine" }, { ".env": "mine" }]) {
    const out = folder(files);
    const { status, stderr } = await inProcess(["docs", CONTENT, "--out", out]);
    expect([status, readFiles(out)]).toEqual([2, files]);
    expect(stderr).toContain("is not a site that mbtree wrote");
  }
});

test("a site replaces the earlier one and keeps other files, and a failed run changes nothing", async () => {
  const { metadata } = writeWarehouse(folder(), 5000);
  const out = folder();
  expect((await docs({ source: metadata, out })).counts.column).toBe(5000);
  writeFiles(out, { CNAME: "docs.example.com" });
  const large = readFiles(out);
  expect(large["data/pages-1.js"]).toBeDefined();
  await expect(docs({ source: join(out, "absent"), out })).rejects.toThrow();
  expect(readFiles(out)).toEqual(large);
  await docs({ source: CONTENT, metadata: METADATA, out });
  expect(readFiles(out)).toEqual({ ...(await siteOf({})), CNAME: "docs.example.com" });
});

test("a source with nothing in it makes no site", async () => {
  const out = join(folder(), "site");
  await expect(docs({ source: folder({ "collections/a.yaml": "a: [" }), out })).rejects.toThrow();
  expect(existsSync(out)).toBe(false);
});

test("no secret and no id of a public link is in the site", async () => {
  const source = folder(CONTENT);
  const link = "7b1e4c52-93ad-4f6e-8c07-5d2a9e6f1b34";
  writeFiles(source, {
    ...wholeDataModel({ database: { details: { password: "leakone" } } }),
    "collections/python.yaml": entity("Transform", "Load", {
      source: { type: "python", body: 'API_KEY = "leak2"' },
    }),
  });
  edit(source, FILES.dashboard, (data) => Object.assign(data, { public_uuid: link }));
  edit(source, FILES.sql, (data) => {
    data.description = `Kept: ${link} https://a.example/?token=leakthree https://a.example/public/question/leakfour-1234`;
  });
  const files = await siteOf({ source });
  expect(textOf(files)).toContain("Kept: (secret)");
  expect(textOf(files)).not.toMatch(/leak(?:one|2|three|four)|7b1e4c52/);
  expect(storeOf(files, "pages").get(`dashboard/${IDS.dashboard}`).ref.flags).toContain("public");
});

test.each([
  ["with content", (metadata) => ({ metadata })],
  ["alone", (source) => ({ source, metadata: undefined })],
])("sampled values need the flag, and a sensitive column has none: %s", async (_, optionsFor) => {
  const metadata = folder(METADATA);
  const tables = join(metadata, "Lantern Shop/schemas/public/tables");
  replaceIn(join(tables, "orders/status.yaml"), /value: .*/, "value: zebra");
  expect(textOf(await siteOf(optionsFor(metadata)))).not.toContain("zebra");
  expect(textOf(await siteOf({ ...optionsFor(metadata), values: true }))).toContain("zebra");
  replaceIn(join(tables, "orders.yaml"), /^( *)- name: status$/m, "$&\n$1  visibility_type: sensitive");
  expect(textOf(await siteOf({ ...optionsFor(metadata), values: true }))).not.toContain("zebra");
});

test("a column's steps lead to the items that mbtree lineage finds", async () => {
  const steps = storeOf(await siteOf({}), "lineage");
  const reached = new Set([`${ORDERS}?column=discount`]);
  for (const address of reached) for (const next of steps.get(address).downstream) reached.add(next.address);
  const { stdout } = await inProcess([
    "lineage",
    CONTENT,
    "orders.discount",
    "--downstream",
    "--metadata",
    METADATA,
    "--format",
    "json",
  ]);
  const expected = JSON.parse(stdout).nodes.flatMap(({ id }) => (typeof id === "string" ? id : []));
  const found = [...reached].slice(1).map((address) => address.split(/[/?]/)[1]);
  expect([...new Set(found)].sort()).toEqual(expected.sort());
});

test("a site of tables alone says that nothing was checked", async () => {
  expect((await siteOf({ source: METADATA }))["data/site.js"]).toContain("Health checks content");
});

test("the health rules are on, unless they are given a level", async () => {
  const source = folder(CONTENT);
  edit(source, FILES.dashboard, (data) => Object.assign(data, { dashcards: [] }));
  expect((await siteOf({ source }))["data/site.js"]).toContain("unused-question");
  expect((await siteOf({ source, rules: { "unused-question": "off" } }))["data/site.js"]).not.toContain(
    "unused-question",
  );
});
