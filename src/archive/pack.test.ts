import { describe, expect, test } from "bun:test";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { list } from "tar";
import { CONTENT, FILES, IDS, wholeDataModel } from "../../test/example";
import { mbtree, readFiles, scratchFolders } from "../../test/helpers";
import { pack, unpack, validate } from "../index";

const scratch = scratchFolders();
const TREE = readFiles(CONTENT);

async function packed(folder = CONTENT, options = {}) {
  const archive = join(scratch(), "a.tgz");
  return { archive, ...(await pack({ folder, archive, ...options })) };
}

function entriesOf(file) {
  const paths = [];
  list({ file, sync: true, onReadEntry: ({ path }) => paths.push(path) });
  return paths;
}

async function namesPacked(options) {
  const entries = entriesOf((await packed(CONTENT, options)).archive);
  return Object.keys(FILES).filter((name) => entries.includes(`metabase_data/${FILES[name]}`));
}

describe("pack", () => {
  test("lists every folder before what is in it, and only importable files", async () => {
    const long = `collections/${"é".repeat(100)}/${"x".repeat(150)}.yaml`;
    const folder = scratch({
      [long]: TREE[FILES.sales],
      "collections/a.yml": TREE[FILES.model],
      "README.md": "",
      "export.log": "",
    });
    const { archive, warnings } = await packed(folder);
    expect(entriesOf(archive)).toEqual(
      ["", "collections/", long.replace(/x.*/, ""), long].map((path) => `metabase_data/${path}`),
    );
    expect(warnings).toEqual([expect.stringContaining("collections/a.yml")]);
  });

  test("gives the same bytes on Node and Bun, whatever the files' times", async () => {
    const archive = join(scratch(), "a.tgz");
    expect(mbtree(["pack", scratch(TREE), archive]).status).toBe(0);
    expect(readFileSync(archive)).toEqual(readFileSync((await packed()).archive));
  });

  test("gives a settings-only archive a known folder", async () => {
    const { archive } = await packed(CONTENT, { collections: false, dataModel: false });
    expect(entriesOf(archive)).toEqual(["metabase_data/", "metabase_data/collections/", "metabase_data/settings.yaml"]);
  });

  test("selects as an export does", async () => {
    expect(await namesPacked({ collection: [IDS.definitions], settings: false })).toEqual([
      "sales",
      "definitions",
      "model",
      "metric",
      "segment",
    ]);
    expect(await namesPacked({ collections: false })).toEqual(["segment", "settings"]);
    expect(await namesPacked({ only: [IDS.large] })).toEqual(["sales", "definitions", "model", "large", "segment"]);
    await expect(namesPacked({ collection: ["Sales"] })).rejects.toThrow(`has the id ${IDS.sales}`);
    expect((await validate({ source: (await packed(CONTENT, { only: [IDS.document] })).archive })).findings).toEqual(
      [],
    );
  });

  test("warns of secrets, or leaves them out", async () => {
    const folder = scratch(wholeDataModel({ database: { details: { host: "h", password: "hunter2" } } }));
    expect((await packed(folder)).warnings).toEqual([expect.stringContaining("(details.password)")]);
    const { archive, warnings } = await packed(folder, { databaseSecrets: false });
    const out = scratch();
    await unpack({ archive, folder: out });
    expect([warnings, readFiles(out)]).toEqual([[], wholeDataModel()]);
  });
});
