import { describe, expect, test } from "bun:test";
import { rmSync } from "node:fs";
import { join } from "node:path";
import { CONTENT, edit, FILES, IDS, METADATA, withTransform } from "../../test/example";
import { replaceIn, scratchFolders } from "../../test/helpers";
import { inProcess } from "../../test/in-process";
import { lineage } from "../index";

const scratch = scratchFolders();
const names = (items) => items.map(({ name }) => name).sort();
const namesIn = async (options) => names((await lineage({ source: CONTENT, metadata: METADATA, ...options })).nodes);

describe("lineage", () => {
  test("follows a column through a snippet, a segment and SQL", async () => {
    expect(await namesIn({ target: "orders.discount", downstream: true, depth: 1 })).toEqual([
      "Top customers",
      "Valid orders",
      "discount",
    ]);
    expect(await namesIn({ target: "status", downstream: true, depth: 1 })).toEqual([
      "Not cancelled",
      "Paid",
      "Top customers",
      "Valid orders",
      "status",
    ]);
    expect(await namesIn({ target: IDS.large, upstream: true, depth: 1 })).toEqual([
      "Large orders",
      "Valid orders",
      "total",
    ]);
  });

  test("goes through a transform and the table it writes", async () => {
    expect(
      await namesIn({
        source: withTransform(scratch(CONTENT), "customers"),
        target: "refunds.amount",
        downstream: true,
      }),
    ).toContain("Shop overview");
  });

  test("lists what nothing uses", async () => {
    const source = scratch(CONTENT);
    for (const file of [FILES.large, FILES.sql]) rmSync(join(source, file));
    expect(await namesIn({ source, unused: true })).toEqual([
      "Paid",
      "Valid orders",
      "customers",
      "page_views",
      "refunds",
    ]);
  });

  test("reports SQL that it cannot analyse", async () => {
    const source = scratch(CONTENT);
    replaceIn(join(source, FILES.sql), "GROUP BY", "GROUP GROUP");
    const { stdout, stderr } = await inProcess(["lineage", source, "Top customers", "--format", "json"]);
    expect(JSON.parse(stdout).unanalysed).toMatchObject([{ id: IDS.sql }]);
    expect(stderr).toContain("could not be analysed");
  });

  test("keeps names as text in diagrams", async () => {
    const source = scratch(CONTENT);
    edit(source, FILES.snippet, (data) => Object.assign(data, { name: 'a"]<b>\\' }));
    const draw = async (format) =>
      (await inProcess(["lineage", source, IDS.snippet, "--downstream", "--depth", "1", "--format", format])).stdout;
    expect(await draw("mermaid")).toContain('n1["a#34;#93;#60;b#62;#92;<br>snippet"]\n  n1 --> n0');
    expect(await draw("dot")).toContain('n1 [label="a\\"]<b>\\\\\\nsnippet"');
  });
});
