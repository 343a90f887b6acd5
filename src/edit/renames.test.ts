import { expect, test } from "bun:test";
import { join } from "node:path";
import fc from "fast-check";
import { card, dashboard, field, from, idOf, SCHEMA, SHOP, sql, transform } from "../../test/cards";
import { dataModel } from "../../test/example";
import { readFiles, readYaml, scratchFolders } from "../../test/helpers";
import { duplicate, remap } from "../index";

const scratch = scratchFolders();

function metadataOf(tables) {
  const names = Object.keys(tables);
  const fields = names.flatMap((table, index) => tables[table].map((name) => ({ table_id: index + 1, name })));
  const document = {
    databases: [{ id: 1, name: SHOP, engine: "postgres" }],
    tables: names.map((name, index) => ({ id: index + 1, db_id: 1, name, schema: SCHEMA })),
    fields: fields.map((field, index) => ({ id: index + 1, base_type: "type/Text", ...field })),
  };
  return join(scratch({ "metadata.json": document }), "metadata.json");
}

const described = (tables) =>
  Object.assign({}, ...Object.entries(tables).map(([name, columns]) => dataModel(name, columns)));
const contentOf = (folder) =>
  Object.keys(readFiles(folder))
    .filter((path) => path.startsWith("collections/"))
    .map((path) => readYaml(folder, path));
const joined = (table, fields = "all") => ({
  alias: table.toUpperCase(),
  fields,
  stages: [from(table)],
  conditions: [["=", {}, 1, 1]],
});
const chart = (...names) => ({ display: "bar", visualization_settings: { "graph.metrics": names } });
const above = (name) => ({ filters: [[">", {}, field(name), 1]] });

/** The same content, written for any names. It picks columns by position, and numbers equal names by itself. */
function contentFor(tables, { listed, picks }) {
  const taken = new Set();
  const columns = Object.entries(tables).flatMap(([table, names], index) =>
    names.slice(listed[index] ? 1 : 0).map((own) => {
      let name = own;
      for (let number = 2; taken.has(name); number++) name = `${own}_${number}`;
      taken.add(name);
      return { name, alias: index === 0 ? own : `${table.toUpperCase()}__${own}` };
    }),
  );
  const [axis, grouped, filtered, wired] = picks.map((pick) => columns[pick % columns.length]);
  const list = (table, options) => tables[table].slice(1).map((name) => field(`${table}.${name}`, options));
  const joins = ["b", "c"].map((table, index) =>
    joined(table, listed[index + 1] ? list(table, { "join-alias": table.toUpperCase() }) : "all"),
  );
  const keys = Object.entries(tables).flatMap(([table, names]) => names.slice(0, 1).map((name) => [table, name]));
  return {
    ...card("M", from("a", { joins, ...(listed[0] && { fields: list("a") }) }), chart(axis.name)),
    ...card("Q", from("M", { ...above(filtered.alias), breakout: [field(grouped.alias)] }), chart(grouped.name)),
    ...dashboard("D", "M", ["dimension", ["field", wired.alias, null], { "stage-number": 1 }]),
    ...Object.assign({}, ...keys.map(([table, name]) => card(`K${table}`, from(table, above(`${table}.${name}`))))),
  };
}

test("a rename gives what would have been written for the new names, whatever the metadata", async () => {
  const names = fc.shuffledSubarray(["id", "name", "kind", "size"], { minLength: 2, maxLength: 3 });
  const shape = fc.record({
    tables: fc.record({ a: names, b: names, c: names }),
    listed: fc.tuple(fc.boolean(), fc.boolean(), fc.boolean()),
    picks: fc.array(fc.nat(20), { minLength: 4, maxLength: 4 }),
    table: fc.constantFrom("a", "b", "c"),
    place: fc.nat(1),
    name: fc.constantFrom("id", "name", "kind", "size", "fresh"),
  });
  const property = fc.asyncProperty(shape, async ({ tables, table, place, name, ...choices }) => {
    fc.pre(!tables[table].includes(name));
    const renamed = { ...tables, [table]: tables[table].with(place, name) };
    const files = contentFor(tables, choices);
    const expected = contentOf(scratch(contentFor(renamed, choices)));
    const field = [`${SHOP}.${SCHEMA}.${table}.${tables[table][place]}=${name}`];
    const ways = [{ model: described(tables) }, { model: described(renamed) }, { metadata: metadataOf(renamed) }, {}];
    for (const { model, metadata } of ways) {
      const folder = scratch({ ...files, ...model });
      const error = await remap({ folder, field, metadata }).then(
        () => undefined,
        (error) => error,
      );
      if (!error) {
        expect(contentOf(folder)).toEqual(expected);
        continue;
      }
      expect(readFiles(folder)).toMatchObject(files);
      expect(error.message).toMatch(model || metadata ? /matches nothing/ : /matches nothing|--metadata/);
      if (model || metadata) expect(contentOf(folder)).toEqual(expected);
    }
  });
  await fc.assert(property, { seed: 20, numRuns: 40, endOnFailure: true });
}, 60_000);

test.each([[metadataOf({ a: ["id", "mass"] })], [undefined]])(
  "a column that is used only by name (%#)",
  async (metadata) => {
    const files = (name) => ({ ...card("M", from("a"), { type: "model" }), ...card("Q", from("M", above(name))) });
    const folder = scratch(files("kg"));
    await remap({ folder, field: ["a.kg=mass"], metadata });
    expect(readFiles(folder)).toEqual(files("mass"));
  },
);

test("a name that the metadata lacks is refused, also where no key gives it", async () => {
  const folder = scratch({ ...card("M", from("a")), ...card("Q", from("M", above("kg"))) });
  const metadata = metadataOf({ a: ["id", "mass"] });
  await expect(remap({ folder, field: ["a.kg=mas"], metadata })).rejects.toThrow("metadata lacks");
});

test("without metadata, a name that a joined table may have is not guessed", async () => {
  const folder = scratch(card("M", from("a", { ...above("a.title"), joins: [joined("b")] }), chart("name")));
  await expect(remap({ folder, field: ["a.title=name"] })).rejects.toThrow("public.b, which only --metadata");
});

test("nor is one that SQL passes on from such a table", async () => {
  const folder = scratch(card("M", sql("SELECT * FROM a JOIN b ON a.title > ''"), chart("name")));
  await expect(remap({ folder, field: ["a.title=name"] })).rejects.toThrow("b, which only --metadata");
});

test.each([
  ["SQL on a card", { ...card("M", from("a")), ...card("Q", sql("SELECT 1 FROM {{#1}} m WHERE kg > 1", "M")) }],
  ["a transform's table", { ...transform("T", from("a"), "t"), ...card("Q", from("t", above("t.kg"))) }],
])("a column that is used only through %s", async (_, files) => {
  const folder = scratch({ ...files, ...described({ a: ["id", "mass"] }) });
  await remap({ folder, field: ["a.kg=mass"] });
  expect(readFiles(folder)["collections/Q.yaml"]).toBe(files["collections/Q.yaml"].replace("kg", "mass"));
});

test("a table and its column are renamed at once, with new metadata", async () => {
  const files = (table, own, name) =>
    card("M", from(table, { ...above(`${table}.${own}`), joins: [joined("b")] }), chart(name));
  const folder = scratch(files("a", "title", "name"));
  const metadata = metadataOf({ z: ["name"], b: ["name"] });
  await remap({ folder, table: ["a=z"], field: ["a.title=name"], metadata });
  expect(readFiles(folder)).toEqual(files("z", "name", "name_2"));
});

test("where a table has both columns, references move over and the numbers stay", async () => {
  const files = (name) => card("M", from("a", { joins: [joined("b")] }), chart(name, "old_2", "new_2"));
  const folder = scratch(files("old"));
  await remap({ folder, field: ["a.old=new"], metadata: metadataOf({ a: ["old", "new"], b: ["old", "new"] }) });
  expect(readFiles(folder)).toEqual(files("new"));
});

test("a query that lists both columns returns one afterwards", async () => {
  const files = (own, ...names) =>
    card("M", from("a", { fields: [field(`a.${own}`), field("a.new")], joins: [joined("b")] }), chart(...names));
  const folder = scratch(files("old", "old", "new", "old_2", "new_2"));
  await remap({ folder, field: ["a.old=new"], metadata: metadataOf({ a: ["old", "new"], b: ["old", "new"] }) });
  expect(readFiles(folder)).toEqual(files("new", "new", "new", "old", "new_2"));
});

test("the old field may linger in the data model as an inactive one", async () => {
  const files = (name) => ({
    ...card("M", from("a", { fields: [field(`a.${name}`)] })),
    ...card("Q", from("M", above(name))),
  });
  const folder = scratch({ ...files("kg"), ...dataModel("a", ["kg", "mass"], { kg: { active: false } }) });
  await remap({ folder, field: ["a.kg=mass"] });
  expect(readFiles(folder)).toMatchObject(files("mass"));
});

test("a record of a joined column keeps the name that it has in its own table", async () => {
  const record = (name) => ({
    name,
    "lib/original-name": "id",
    "lib/source-column-alias": "id",
    "lib/desired-column-alias": "B__id",
  });
  const files = (name) => card("M", from("a", { joins: [joined("b")] }), { result_metadata: [record(name)] });
  const folder = scratch(files("id_2"));
  await remap({ folder, field: ["a.id=code"], metadata: metadataOf({ a: ["code"], b: ["id"] }) });
  expect(readFiles(folder)).toEqual(files("id"));
});

test.each([
  [
    "another",
    {
      ...card("M", from("b")),
      ...card("Q", from("a", { ...above("name"), joins: [{ ...joined("b"), stages: [from("M")] }] })),
    },
  ],
  ["no", { ...card("M", sql("SELECT title FROM a")), ...card("Q", from("M", above("a.title"))) }],
])("a reference that would mean %s column stops the whole remap", async (word, content) => {
  const files = { ...content, ...described({ a: ["id", "title"], b: ["id", "name"] }) };
  const folder = scratch(files);
  const before = readFiles(folder);
  await expect(remap({ folder, field: ["a.title=name"] })).rejects.toThrow(
    `question "Q" (collections/Q.yaml) would mean ${word} column`,
  );
  expect(readFiles(folder)).toEqual(before);
});

test("a copy that moves to another table than its model gets a warning", async () => {
  const grouped = from("M", { breakout: [field("a.kg")] });
  const folder = scratch({ ...card("M", from("a", { fields: [field("a.kg")] })), ...card("Q", grouped, chart("kg")) });
  const { warnings } = await duplicate({ folder, entity: idOf("Q"), name: "Copy", table: ["a=b"] });
  expect(warnings).toEqual([expect.stringContaining('a.kg in the question "Q"')]);
});

test("a key that a limited remap leaves behind is a warning", async () => {
  const folder = scratch({
    ...card("M", from("a", { fields: [field("a.kg")] })),
    ...card("Q", from("M", above("a.kg"))),
  });
  const { warnings } = await remap({ folder, field: ["a.kg=mass"], only: [idOf("M")] });
  expect(warnings).toEqual([expect.stringContaining('a.kg in the question "Q"')]);
});
