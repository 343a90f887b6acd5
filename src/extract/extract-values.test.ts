import { describe, expect, test } from "bun:test";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { EXAMPLE, readFiles, readYaml, scratchFolders } from "../../test/helpers";
import { inProcess } from "../../test/in-process";

const scratch = scratchFolders();
const TEXT = readFileSync(join(EXAMPLE, "table_metadata.json"), "utf8");
const VALUES = join(EXAMPLE, "field_values.json");
const TREE = readFiles(join(EXAMPLE, "databases"));
const TABLES = Object.fromEntries(Object.entries(TREE).filter(([, text]) => !text.startsWith("field_id")));
const ORDERS = "Lantern Shop/schemas/public/tables/orders.yaml";

async function extractValues(values, metadata = TEXT, flags = [], out = join(scratch(), "out")) {
  const folder = scratch({ values, metadata });
  const result = await inProcess([
    "extract-field-values",
    join(folder, "metadata"),
    join(folder, "values"),
    out,
    ...flags,
  ]);
  return { ...result, out, files: existsSync(out) ? readFiles(out) : {} };
}

function warehouse(tableNames, fields = []) {
  return {
    databases: [{ id: 1, name: "db", engine: "h2" }],
    tables: tableNames.map((name, index) => ({ id: index + 1, db_id: 1, name })),
    fields: fields.map((field, index) => ({ id: index + 1, table_id: 1, ...field })),
  };
}

describe("extract-field-values", () => {
  test("writes the example", async () => {
    const { stdout, files } = await extractValues(readFileSync(VALUES));
    expect(stdout).toBe("Extracted values for 4 fields (0 skipped, 0 orphans)\n");
    expect({ ...TABLES, ...files }).toEqual(TREE);
  });

  test("keeps digits and strings as they are", async () => {
    const values = '[9007199254740993,0.12345678901234567890123,1E400,1.5,"no","010","1_000","2024-01-02"]';
    const { files } = await extractValues(
      `{"field_values":[{"field_id":1,"values":${values}}]}`,
      warehouse(["t"], [{ name: "a.b" }]),
    );
    expect(files["db/tables/t/a__DOT__b.yaml"].split("values:\n")[1].trim().split(/\s*- /).slice(1)).toEqual([
      ...["9007199254740993", "0.12345678901234567890123", "1.0e+400", "1.5"],
      ...["'no'", "'010'", "'1_000'", "'2024-01-02'"],
    ]);
  });

  test("labels all values if any has a label; skips empty lists; reports orphans; prunes", async () => {
    const field_values = [
      { field_id: 12, values: [1, 2, 3], human_readable_values: ["Placed", null] },
      { field_id: 3, values: [] },
      { field_id: 404, values: [1] },
    ];
    const { stdout, stderr, out, files } = await extractValues({ field_values }, TEXT, ["--prune"], scratch(TREE));
    const status = ORDERS.replace(".yaml", "/status.yaml");
    expect(stdout).toBe("Extracted values for 1 fields (1 skipped, 1 orphans)\n");
    expect(stderr).toContain("(404)");
    expect(readYaml(out, status).values).toEqual([{ value: 1, label: "Placed" }, { value: 2 }, { value: 3 }]);
    expect(Object.keys(files)).toEqual([...Object.keys(TABLES), status].sort());
  });

  test("keeps fields of like names apart, whatever the row order", async () => {
    const metadata = warehouse(["t"], [{ name: "a" }, { name: "A" }, { name: "a" }, { name: "a" }]);
    const field_values = [1, 2, 3, 4].map((field_id) => ({ field_id, values: [field_id] }));
    const { files } = await extractValues({ field_values }, metadata);
    expect(Object.keys(files)).toHaveLength(4);
    expect((await extractValues({ field_values: field_values.toReversed() }, metadata)).files).toEqual(files);
  });
});
