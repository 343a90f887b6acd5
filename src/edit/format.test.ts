import { describe, expect, test } from "bun:test";
import { join } from "node:path";
import { CONTENT, dataOf, FILES } from "../../test/example";
import { readFiles, scratchFolders } from "../../test/helpers";
import { inProcess } from "../../test/in-process";
import { fmt } from "../index";

const scratch = scratchFolders();

describe("fmt", () => {
  const meta = "serdes/meta:\n- id: x\n  model: Card\n";

  test("keeps meaning exactly, and settles in one run", async () => {
    const given = `z: {b: 1.0, '10': 12345678901234567890123, 2: ~, a: "no"}\nname: "a\\nb"\nempty:\n${meta}flag: yes\nraw: !!binary AQ==\n`;
    const folder = scratch({ "collections/a.yaml": given });
    expect((await inProcess(["fmt", folder, "--check"])).status).toBe(1);
    await fmt({ folder });
    expect(readFiles(folder)["collections/a.yaml"]).toBe(
      `name: |-\n  a\n  b\n${meta}empty: null\nflag: true\nraw: !!binary |-\n  AQ==\nz:\n  '10': 12345678901234567890123\n  2: null\n  a: 'no'\n  b: 1.0\n`,
    );
    expect((await inProcess(["fmt", folder, "--check"])).status).toBe(0);
  });

  test("leaves a file with comments alone and says so", async () => {
    const files = { "collections/a.yaml": `${meta}name: a # why\n` };
    const folder = scratch({ ...files, "collections/b.yaml": `${meta}name: |\n  # heading\n` });
    expect(await fmt({ folder })).toMatchObject({
      changes: [{ path: "collections/b.yaml" }],
      warnings: [expect.stringContaining("a.yaml")],
    });
    expect(readFiles(folder)).toMatchObject(files);
  });

  test("unpack --fmt formats on the way in", async () => {
    const archive = join(scratch(), "a.tgz");
    const folder = scratch();
    await inProcess(["pack", scratch({ [FILES.sales]: dataOf(CONTENT, FILES.sales) }), archive]);
    await inProcess(["unpack", archive, folder, "--fmt"]);
    expect(readFiles(folder)).toEqual({ [FILES.sales]: readFiles(CONTENT)[FILES.sales] });
  });
});
