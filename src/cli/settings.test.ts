import { expect, test } from "bun:test";
import { cpSync, existsSync, rmSync } from "node:fs";
import { join } from "node:path";
import { CONTENT, FILES, METADATA } from "../../test/example";
import { readFiles, scratchFolders } from "../../test/helpers";
import { inProcess } from "../../test/in-process";

const scratch = scratchFolders();

function repository(settings = `content: bi\nmetadata: ${JSON.stringify(METADATA)}\n`) {
  const cwd = scratch({ ...(settings && { "mbtree.yaml": settings }), "notes/a.txt": "" });
  cpSync(CONTENT, join(cwd, "bi"), { recursive: true });
  return { cwd, run: (line) => inProcess(line.split(" "), { cwd: join(cwd, "notes") }) };
}

test.each([
  "pack TREE a.tgz",
  "remap TREE --table orders=products --dry-run --metadata=",
  "duplicate TREE Definitions --name Copy --dry-run",
  "show TREE Definitions",
  "search TREE revenue",
  "search TREE revenue month",
  "lineage TREE orders.total",
  "lineage TREE --unused",
])("%s does the same without its tree, which it asks for if there are no settings", async (line) => {
  const { run } = repository();
  const short = line.replace(" TREE", "");
  const named = await run(line.replace("TREE", "../bi"));
  expect(named.status).toBe(0);
  expect(await run(short)).toEqual(named);
  expect((await repository("").run(short)).status).toBeGreaterThan(0);
});

test("unpack updates the settings' content, unless that is a revision", async () => {
  const { cwd, run } = repository();
  await run("pack a.tgz");
  rmSync(join(cwd, "bi", FILES.large));
  expect((await run("unpack a.tgz")).status).toBe(0);
  expect(readFiles(join(cwd, "bi"))).toEqual(readFiles(CONTENT));
  expect((await repository("content: git:main:bi").run("unpack a.tgz")).stderr).toContain("cannot be written");
});

test("a lone argument of pack must be an archive's name", async () => {
  const { cwd, run } = repository();
  expect((await run("pack bi")).status).toBe(1);
  expect(existsSync(join(cwd, "notes/bi"))).toBe(false);
  expect((await repository("").run("pack bi")).stderr).toBe("Error: <folder> and <archive> arguments are required\n");
});
