import { expect, test } from "bun:test";
import { join } from "node:path";
import { CONTENT, dataModel, ORDERS } from "../../test/example";
import { EXAMPLE, readFiles, readYaml, scratchFolders, writeFiles } from "../../test/helpers";
import { extractFieldValues, extractTableMetadata, pack } from "../index";

const scratch = scratchFolders();

async function packed(folder = CONTENT, options = {}) {
  const archive = join(scratch(), "a.tgz");
  return { archive, ...(await pack({ folder, archive, ...options })) };
}

test("an export's data model becomes a metadata tree, without what is inactive", async () => {
  const meta = [
    ["Database", ORDERS[0]],
    ["Schema", "public"],
    ["Table", "orders"],
    ["Field", "status"],
    ["FieldValues", "0"],
  ];
  const folder = scratch(
    dataModel("orders", ["status", "old", "id"], {
      old: { active: false },
      id: { fk_target_field_id: [...ORDERS, "status"] },
    }),
  );
  writeFiles(folder, {
    "databases/v.yaml": `values: [9007199254740993]\nserdes/meta: ${JSON.stringify(meta.map(([model, id]) => ({ model, id })))}\n`,
  });
  const { archive } = await packed(folder);
  const outputFolder = scratch();
  expect(await extractTableMetadata({ inputFile: archive, outputFolder })).toMatchObject({
    databases: 1,
    tables: 1,
    fields: 2,
    warnings: [],
  });
  expect(readYaml(outputFolder, "Lantern Shop/schemas/public/tables/orders.yaml").fields).toEqual([
    { name: "status", base_type: "type/Integer" },
    { name: "id", base_type: "type/Integer", fk_target_field_id: [...ORDERS, "status"] },
  ]);
  for (const metadataFile of [folder, join(EXAMPLE, "table_metadata.json")]) {
    const out = scratch();
    await extractFieldValues({ metadataFile, fieldValuesFile: archive, outputFolder: out });
    expect(readFiles(out)["Lantern Shop/schemas/public/tables/orders/status.yaml"]).toEndWith("  - 9007199254740993\n");
  }
});
