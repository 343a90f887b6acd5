import { describe, expect, test } from "bun:test";
import { appendFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { CONTENT, dataOf, edit, FILES, IDS, METADATA, ORDERS } from "../../test/example";
import { readFiles, scratchFolders } from "../../test/helpers";
import { inProcess } from "../../test/in-process";
import { duplicate, fmt, validate } from "../index";

const scratch = scratchFolders();
const TREE = readFiles(CONTENT);
const added = (folder) => Object.fromEntries(Object.entries(readFiles(folder)).filter(([path]) => !(path in TREE)));

describe("duplicate", () => {
  test("copies a collection: new ids inside, the same outside", async () => {
    const folder = scratch(CONTENT);
    appendFileSync(
      join(folder, FILES.dashboard),
      `# kept\npublic_uuid: abc\ncaveats: see /question/entity/${IDS.large}\n`,
    );
    const { entities, file } = await duplicate({ folder, entity: "Sales", name: "Café Acme" });
    const copy = Object.values(added(folder)).join();
    const ownIds = Object.entries(TREE)
      .filter(([path]) => path.startsWith("collections/main"))
      .flatMap(([, text]) => [...text.matchAll(/entity_id: (.*)/g)]);
    expect([entities, file, ownIds.length]).toEqual([10, "collections/main/café_acme.yaml", 15]);
    expect(ownIds.filter(([, id]) => copy.includes(id))).toEqual([]);
    for (const kept of [IDS.snippet, IDS.segment, "# kept\npublic_uuid: null"]) expect(copy).toContain(kept);
    expect(Object.keys(added(folder))).toContain("collections/main/café_acme/shop_overview/orders_by_category.yaml");
    expect(await validate({ source: folder, metadata: METADATA })).toMatchObject({ errors: 0, warnings: 1 });
  });

  test("the copy of a personal collection is nobody's", async () => {
    const folder = scratch(CONTENT);
    const original = "collections/main/sales.yaml";
    edit(folder, original, (data) => Object.assign(data, { personal_owner_id: "a@example.com" }));
    const { file } = await duplicate({ folder, entity: IDS.sales, name: "Acme" });
    expect([original, file].map((path) => dataOf(folder, path).personal_owner_id)).toEqual(["a@example.com", null]);
  });

  test("running it again updates the copy", async () => {
    const folder = scratch(CONTENT);
    const options = { folder, entity: IDS.sales, name: "Acme" };
    await duplicate(options);
    expect((await duplicate(options)).changes).toEqual([]);
    edit(folder, FILES.large, (data) => Object.assign(data, { name: "Big" }));
    rmSync(join(folder, FILES.document));
    expect(await duplicate(options)).toMatchObject({
      changes: [
        { action: "add", path: "collections/main/acme/big.yaml" },
        { action: "remove", path: "collections/main/acme/large_orders.yaml" },
      ],
      stale: ["collections/main/acme/quarterly_review.yaml"],
    });
    expect((await duplicate({ ...options, prune: true })).changes).toMatchObject([{ action: "remove" }]);
    expect((await duplicate({ ...options, randomIds: true })).file).toBe("collections/main/acme_2.yaml");
  });

  test("copies a dashboard with the cards it owns, into another collection", async () => {
    const folder = scratch(CONTENT);
    expect(
      (
        await inProcess([
          "duplicate",
          folder,
          join(folder, FILES.dashboard),
          "--name",
          "Copy",
          "--into",
          "Sales / Definitions",
        ])
      ).status,
    ).toBe(0);
    expect(Object.keys(added(folder))).toEqual(
      ["copy.yaml", "copy/orders_by_category.yaml"].map((path) => `collections/main/sales/definitions/${path}`),
    );
    expect((await validate({ source: folder })).findings).toEqual([]);
    expect((await fmt({ folder })).changes).toEqual([]);
  });

  test("writes the old layout into an old tree", async () => {
    const home = `collections/${IDS.sales}_sales`;
    const folder = scratch({
      [`${home}/${IDS.sales}_sales.yaml`]: TREE[FILES.sales],
      [`${home}/cards/${IDS.large}_large_orders.yaml`]: TREE[FILES.large],
    });
    const { id, changes } = await duplicate({ folder, entity: "Sales", name: "Café Q1/Q2" });
    const paths = changes.map(({ path }) => path.replaceAll(id, "ID").replace(/[\w-]{21}_large/, "ID_large")).sort();
    expect(paths).toEqual([
      "collections/ID_cafe_q1_q2/ID_cafe_q1_q2.yaml",
      "collections/ID_cafe_q1_q2/cards/ID_large_orders.yaml",
    ]);
  });

  test("copies a segment along to the new table, in the old layout too", async () => {
    const segment = (table, id) => `databases/Lantern Shop/schemas/public/tables/${table}/segments/${id}_open.yaml`;
    const folder = scratch({
      [`collections/cards/${IDS.model}_valid_orders.yaml`]: TREE[FILES.model],
      [segment("orders", IDS.segment)]: TREE[FILES.segment],
    });
    const { file } = await duplicate({ folder, entity: IDS.model, name: "x", table: ["orders=Sales"] });
    const [[, , id]] = dataOf(folder, file).dataset_query.stages[0].filters;
    expect(dataOf(folder, segment("Sales", id)).definition.stages[0]["source-table"]).toEqual(ORDERS.with(2, "Sales"));
  });

  test("gives a tenant its own database, and leaves the original alone", async () => {
    const folder = scratch(CONTENT);
    const { warnings } = await duplicate({ folder, entity: "Sales", name: "Acme", database: ["Lantern Shop=Acme"] });
    expect(Object.values(added(folder)).join()).not.toContain("Lantern Shop");
    expect(readFiles(folder)).toMatchObject(TREE);
    expect(warnings).toEqual([]);
    expect(Object.keys(added(folder))).toContain(FILES.segment.replace("lantern_shop", "acme"));
    expect(Object.values(added(folder)).join()).not.toContain(IDS.segment);
    expect((await validate({ source: folder })).findings).toEqual([]);
    expect(
      (await duplicate({ folder, entity: "Sales", name: "Acme", database: ["Lantern Shop=Acme"] })).changes,
    ).toEqual([]);
    expect(await inProcess(["duplicate", folder, "Revenue", "--name", "x"])).toMatchObject({
      status: 1,
      stderr: expect.stringContaining(`${IDS.metric} (metric "Revenue" in Sales / Definitions)`),
    });
    await expect(duplicate({ folder, entity: "Sales", name: "x", into: IDS.definitions })).rejects.toThrow(
      "into itself",
    );
  });
});

test("--deep --prune removes the copy of a card that the original no longer uses", async () => {
  const folder = scratch(CONTENT);
  const copy = (prune) => duplicate({ folder, entity: "Shop overview", name: "Copy", deep: true, prune });
  await copy(false);
  expect((await copy(true)).changes).toEqual([]);
  edit(folder, FILES.dashboard, (data) => {
    data.dashcards = data.dashcards.filter(({ card_id }) => card_id !== IDS.sql);
  });
  const stale = FILES.sql.replace(".yaml", "_2.yaml");
  expect((await copy(false)).stale).toEqual([stale]);
});
