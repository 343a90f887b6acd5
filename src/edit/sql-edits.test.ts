import { expect, test } from "bun:test";
import { join } from "node:path";
import { FLEET } from "../../test/fleet";
import { readYaml, scratchFolders } from "../../test/helpers";
import { remap, validate } from "../index";

const scratch = scratchFolders();
const FILE = "collections/main/card.yaml";
const ID = "boatsCard000000000001";

function filter(table, alias) {
  const dimension = ["field", {}, ["db", "public", table, "id"]];
  const id = "84865b36-daa9-51a8-936a-99a24788bf1f";
  return { id, name: "f", "display-name": "f", type: "dimension", dimension, "widget-type": "id", alias };
}

function tree(native, tags = {}) {
  const stages = [{ "lib/type": "mbql.stage/native", native, "template-tags": tags }];
  return scratch({
    [FILE]: {
      name: "Card",
      entity_id: ID,
      creator_id: "a@example.com",
      display: "table",
      dataset_query: { "lib/type": "mbql/query", database: "db", stages },
      visualization_settings: {},
      "serdes/meta": [{ model: "Card", id: ID }],
    },
  });
}

function metadataOf(tables) {
  const names = Object.keys(tables);
  const fields = names.flatMap((table, index) => tables[table].map((name) => ({ table_id: index + 1, name })));
  const document = {
    databases: [{ id: 1, name: "db", engine: "postgres" }],
    tables: names.map((name, index) => ({ id: index + 1, db_id: 1, name, schema: "public" })),
    fields: fields.map((field, index) => ({ id: index + 1, base_type: "type/Text", ...field })),
  };
  return join(scratch({ "metadata.json": document }), "metadata.json");
}

const OLD = metadataOf(FLEET);
const NEW = metadataOf({ ...FLEET, boats: FLEET.boats.with(1, "title") });
const stageOf = (folder) => readYaml(folder, FILE).dataset_query.stages[0];

test.each([[NEW], [undefined]])("a short name finds a column that only SQL uses (%#)", async (metadata) => {
  const folder = tree("SELECT name FROM boats, trips");
  await remap({ folder, field: ["boats.name=title"], metadata });
  expect(stageOf(folder).native).toBe("SELECT title AS name FROM boats, trips");
});

test("a new name that the new metadata lacks is refused", async () => {
  const folder = tree("SELECT name FROM boats");
  await expect(remap({ folder, field: ["boats.name=titel"], metadata: NEW })).rejects.toThrow("metadata lacks");
});

test.each([[(tag) => ({ f: tag })], [(tag) => [tag]]])(
  "a filter's alias is renamed with the SQL (%#)",
  async (tagsOf) => {
    const folder = tree("select 1 from boats b where {{f}}", tagsOf(filter("boats", "b.id")));
    const { unsure } = await remap({ folder, field: ["boats.id=code"] });
    expect([unsure, Object.values(stageOf(folder)["template-tags"])[0].alias]).toEqual([[], "b.code"]);
  },
);

test.each([
  ["select 1 from boats where {{f}}", undefined, undefined],
  ["select 1 from boats where exists (select 1 from trips t where true [[and {{f}}]])", undefined, undefined],
  ["select 1 from boats b where {{f}}", "b.id", undefined],
  ["select 1 from boats b where {{f}}", undefined, '"alias: b.id"'],
  ["select 1 from trips where {{f}}", undefined, "does not read"],
  ["with t as (select * from boats) select 1 from t where {{f}}", undefined, "another of its parts"],
  ["select 1 from boats b where {{f}}", "x.id", "has no x"],
  ["select 1 from boats b where {{f}}", "b.code", "has no code"],
])("the field filter in %s with the alias %s", async (sql, alias, words) => {
  const { findings } = await validate({ source: tree(sql, { f: filter("boats", alias) }), metadata: OLD });
  expect(findings).toMatchObject(words ? [{ rule: "field-filter", message: expect.stringContaining(words) }] : []);
});
