import { describe, expect, test } from "bun:test";
import { rmSync } from "node:fs";
import { join } from "node:path";
import { card, field, from } from "../../test/cards";
import { CONTENT, edit, FILES, METADATA, wholeDataModel, withTransform } from "../../test/example";
import { replaceIn, scratchFolders, writeFiles } from "../../test/helpers";
import { inProcess } from "../../test/in-process";
import { diff } from "../index";

const scratch = scratchFolders();
const names = (items) => items.map(({ name }) => name).sort();

describe("impact", () => {
  function migrated(from, to) {
    const after = scratch(METADATA);
    replaceIn(join(after, "Lantern Shop/schemas/public/tables/orders.yaml"), from, to);
    return after;
  }
  const broken = async (options) => names((await diff(options)).changes.flatMap(({ breaks }) => breaks));

  test("a dropped column breaks its users and theirs, but not a *", async () => {
    expect(
      await broken({ before: METADATA, after: migrated("name: discount", "name: rebate"), content: CONTENT }),
    ).toEqual(["Shop overview", "Top customers"]);
  });

  test("a retyped column breaks the uses that no longer fit, and no other", async () => {
    const retyped = (type) => ({ before: METADATA, after: migrated("type/Decimal", type), content: CONTENT });
    expect((await diff(retyped("type/Float"))).changes).toMatchObject([{ attention: ["retyped column"], breaks: [] }]);
    const names = await broken(retyped("type/Text"));
    expect(names).toContainValues(["Revenue", "Large orders", "Revenue by month", "Top customers"]);
    expect(names).not.toContain("Valid orders");
  });

  test("a lost foreign key breaks what joins through it; a renamed target does not", async () => {
    const link = / {4}fk_target_field_id:\n(?: +- .*\n){2} +- products\n.*\n/;
    expect(await broken({ before: METADATA, after: migrated(link, ""), content: CONTENT })).toEqual([
      "Orders by category",
      "Shop overview",
    ]);
    expect(
      await broken({ before: METADATA, after: migrated(/(- products\n +- )id/, "$1key"), content: CONTENT }),
    ).toEqual([]);
  });

  test("a renamed variable breaks the dashboard that is wired to it", async () => {
    const after = scratch(CONTENT);
    replaceIn(join(after, FILES.sql), /(\{\{|name: | {6})country/g, "$1land");
    expect(await broken({ before: CONTENT, after })).toEqual(["Shop overview"]);
  });

  test("archived content is not broken", async () => {
    const content = scratch(CONTENT);
    edit(content, FILES.sql, (data) => Object.assign(data, { archived: true }));
    expect(
      await broken({ before: METADATA, after: migrated("name: discount", "name: rebate"), content }),
    ).not.toContain("Top customers");
  });

  test("a break stands under the card that lost the column, not under another edit", async () => {
    const tree = (columns, keys) =>
      scratch({
        ...card("Source", from("orders", { fields: columns.map((name) => field(name)) })),
        ...card("User", from("Source", { filters: [[">", {}, field("total"), 1]], ...keys })),
      });
    const { changes } = await diff({
      before: tree(["orders.id", "orders.total"]),
      after: tree(["orders.id"], { limit: 5 }),
    });
    expect(changes.map(({ name, breaks }) => [name, names(breaks)])).toEqual([
      ["Source", ["User"]],
      ["User", []],
    ]);
  });

  test("a table is dropped only from a database that the tree holds whole", async () => {
    const files = wholeDataModel();
    const outcome = async (isWhole, lost) => {
      const tree = (isLost) => {
        const folder = scratch(CONTENT);
        const kept = Object.entries(files).filter(([path]) => !isLost(path) && (isWhole || path.includes("/tables/")));
        writeFiles(folder, Object.fromEntries(kept));
        return folder;
      };
      const { changes } = await diff({ before: tree(() => false), after: tree((path) => path.includes(lost)) });
      return [changes.some(({ attention }) => attention.length > 0), changes.some(({ breaks }) => breaks.length > 0)];
    };
    expect(await outcome(true, "/products/")).toEqual([true, true]);
    expect(await outcome(false, "/products/")).toEqual([false, false]);
    expect(await outcome(false, "/category.yaml")).toEqual([true, true]);
    expect(await outcome(true, "databases/")).toEqual([false, false]);
  });

  test("the Markdown comment says which SQL could not be followed", async () => {
    const content = scratch(CONTENT);
    replaceIn(join(content, FILES.sql), "SELECT", "SELEC (((");
    const after = migrated("name: discount", "name: rebate");
    expect((await inProcess(["diff", METADATA, after, "--content", content, "--format", "markdown"])).stdout).toMatch(
      /Not checked[\s\S]*Top customers/,
    );
  });

  test("--fail-on breaking exits 1 only then", async () => {
    const status = async (after, ...flags) =>
      (await inProcess(["diff", METADATA, after, "--fail-on", "breaking", ...flags])).status;
    expect(await status(migrated("name: total", "name: net"), "--content", CONTENT)).toBe(1);
    expect(await status(migrated("name: delivery\n", "name: shipping\n"), "--content", CONTENT)).toBe(0);
    expect((await inProcess(["diff", METADATA, METADATA, "--fail-on", "breaking"])).stderr).toContain("--content");
  });

  test("in content: a removed card, a renamed snippet, a moved target; not a new title", async () => {
    const after = scratch(CONTENT);
    edit(after, FILES.model, (data) => Object.assign(data, { name: "Other" }));
    expect(await broken({ before: CONTENT, after })).toEqual([]);
    edit(after, FILES.snippet, (data) => Object.assign(data, { name: "Settled" }));
    expect(await broken({ before: CONTENT, after })).toEqual(["Shop overview", "Top customers"]);
    const without = scratch(CONTENT);
    rmSync(join(without, FILES.metric));
    expect(await broken({ before: CONTENT, after: without })).toEqual([
      "Quarterly review",
      "Revenue by month",
      "Shop overview",
    ]);
    expect(
      await broken({
        before: withTransform(scratch(CONTENT), "customers"),
        after: withTransform(scratch(CONTENT), "people"),
      }),
    ).toEqual(["Shop overview", "Top customers"]);
  });
});
