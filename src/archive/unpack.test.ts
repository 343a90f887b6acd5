import { describe, expect, test } from "bun:test";
import { renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { create, Header } from "tar";
import { CONTENT, dataOf, entity, FILES, IDS } from "../../test/example";
import { mbtree, readFiles, scratchFolders, writeFiles } from "../../test/helpers";
import { inProcess } from "../../test/in-process";
import { pack, unpack } from "../index";

const scratch = scratchFolders();
const TREE = readFiles(CONTENT);

async function packed(folder = CONTENT, options = {}) {
  const archive = join(scratch(), "a.tgz");
  return { archive, ...(await pack({ folder, archive, ...options })) };
}

function tarOf(...entries) {
  const blocks = entries.flatMap(({ content = "", ...fields }) => {
    const header = new Header({ type: "File", size: content.length, mtime: new Date(0), ...fields });
    header.encode();
    return [header.block, Buffer.from(content.padEnd(Math.ceil(content.length / 512) * 512, "\0"))];
  });
  return Buffer.concat([...blocks, Buffer.alloc(1024)]);
}

describe("unpack", () => {
  test.each([[false], [true]])("strips the wrapper and hidden files (GNU names: %p)", async (isGnu) => {
    const long = `collections/${"n".repeat(120)}.yaml`;
    const content = TREE[FILES.sales];
    const file = join(scratch(), "a.tar");
    const cwd = scratch({
      [`w/${long}`]: content,
      "w/collections/._a.yaml": "\0",
      "w/.DS_Store": "",
      "w/export.log": "",
      "w/.git/config": "",
    });
    if (isGnu) {
      writeFileSync(
        file,
        tarOf({ path: "././@LongLink", type: "NextFileHasLongPath", content: `w/${long}` }, { path: "cut", content }),
      );
    } else {
      create({ file, cwd, sync: true }, ["."]);
    }
    const folder = scratch();
    await unpack({ archive: file, folder });
    expect(readFiles(folder)).toEqual({ [long]: content });
  });

  test("updates a tree: moves, stale entities, foreign files", async () => {
    const server = scratch(TREE);
    rmSync(join(server, FILES.document));
    renameSync(join(server, FILES.large), join(server, "collections/main/big.yaml"));
    const { archive } = await packed(server);
    const foreign = { ".git/HEAD": "x", "README.md": "x", "collections/notes.yaml": "a: 1\n" };
    const folder = scratch({ ...TREE, ...foreign });
    const moved = [
      { action: "add", path: "collections/main/big.yaml" },
      { action: "remove", path: FILES.large },
    ];
    expect((await unpack({ archive, folder, dryRun: true })).changes).toEqual(moved);
    expect(await unpack({ archive, folder })).toMatchObject({ changes: moved, stale: [FILES.document] });
    expect((await unpack({ archive, folder, prune: true, collection: [IDS.definitions] })).changes).toEqual([]);
    await unpack({ archive, folder, prune: true });
    expect(readFiles(folder)).toEqual({ ...readFiles(server), ...foreign });
  });

  test.each([
    [{ collection: [IDS.definitions] }, "some collections only"],
    [{ collection: [IDS.sales] }, 'collection "Marketing"'],
    [{ only: [IDS.large] }, "--only or --since"],
  ])("--prune leaves what an archive of %j does not speak for", async (selection, words) => {
    const folder = scratch(TREE);
    writeFiles(folder, {
      "collections/marketing.yaml": entity("Collection", "Marketing"),
      "collections/loose.yaml": entity("Dashboard", "Loose"),
      "collections/snippets/idle.yaml": entity("NativeQuerySnippet", "Idle"),
    });
    const { archive } = await packed(folder, selection);
    expect(await unpack({ archive, folder, prune: true })).toMatchObject({
      changes: [],
      stale: [],
      warnings: expect.arrayContaining([expect.stringContaining(words)]),
    });
  });

  test("--prune takes an archive with an item of the root collection for a whole export", async () => {
    const folder = scratch(TREE);
    writeFiles(folder, { "collections/loose.yaml": entity("Dashboard", "Loose") });
    const { archive } = await packed(folder);
    writeFiles(folder, { "collections/marketing.yaml": entity("Collection", "Marketing") });
    expect((await unpack({ archive, folder, prune: true })).stale).toEqual(["collections/marketing.yaml"]);
  });

  test("keeps an entity whose path another has taken", async () => {
    const folder = scratch({ [FILES.large]: TREE[FILES.document].replaceAll(IDS.document, "anotherEntityAltogethr") });
    await unpack({ archive: (await packed()).archive, folder });
    expect(dataOf(folder, FILES.large.replace(".yaml", "_2.yaml")).name).toBe("Quarterly review");
  });

  test("keeps a foreign file that is in the way, but repairs one that does not parse", async () => {
    const folder = scratch({ [FILES.large]: "my: notes\n", [FILES.sales]: "a: 1\n<<<<<<< HEAD\nb: 2\n" });
    const { warnings } = await unpack({ archive: (await packed()).archive, folder });
    expect(readFiles(folder)).toEqual({ ...TREE, [FILES.large.replace(".yaml", "_2.yaml")]: "my: notes\n" });
    expect(warnings).toEqual([expect.stringContaining("large_orders_2.yaml")]);
  });

  test("warns when the folder only wraps a tree", async () => {
    const folder = scratch({ [`metabase/${FILES.sales}`]: TREE[FILES.sales] });
    expect((await unpack({ archive: (await packed()).archive, folder })).warnings).toEqual([
      expect.stringContaining("beside metabase/"),
    ]);
  });

  const good = { path: "w/collections/a.yaml", content: TREE[FILES.sales] };
  const laughs = Array.from({ length: 9 }, (_, n) => `a${n}: &a${n} [${Array(9).fill(n ? `*a${n - 1}` : "x")}]\n`).join(
    "",
  );
  test.each([
    ["a cut gzip", gzipSync(tarOf(good)).subarray(0, -6), "truncated"],
    ["a cut tar", gzipSync(tarOf(good).subarray(0, -1024)), "truncated"],
    [
      "a corrupt header",
      Buffer.concat([tarOf(good).subarray(0, -1024), Buffer.alloc(512, "x"), tarOf(good)]),
      "corrupt",
    ],
    ["no archive", Buffer.from("<html>"), "not a folder or a tar archive"],
    ["a path that leaves", tarOf(good, { path: "w/../../evil.yaml" }), "leaves the folder"],
    ["an absolute path", tarOf(good, { path: "/tmp/evil.yaml" }), "leaves the folder"],
    ["a link", tarOf(good, { path: "w/collections/l", type: "SymbolicLink", linkpath: "/" }), "link"],
    ["a file in a file", tarOf(good, { path: `${good.path}/b.yaml` }), "both a file and a folder"],
    ["a huge file", tarOf(good, { path: "w/big", size: 2 ** 30 }), "limit"],
    ["deep YAML", tarOf({ ...good, content: "[".repeat(5000) }), "nested deeper"],
    ["exploding aliases", tarOf({ ...good, content: laughs }), "aliases"],
  ])("%s exits 2 and touches nothing", async (fault, bytes, words) => {
    // Gzip and the stack are the runtime's own.
    const run = /gzip|deep/.test(fault) ? mbtree : inProcess;
    const folder = scratch({ keep: "" });
    expect(await run(["unpack", join(scratch({ a: bytes }), "a"), folder])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining(words),
    });
    expect(readFiles(folder)).toEqual({ keep: "" });
  });
});
