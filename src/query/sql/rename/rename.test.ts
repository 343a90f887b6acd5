import { expect, test } from "bun:test";
import { FLEET, renamed } from "../../../../test/fleet";

test.each([
  ["postgres", "SELECT name FROM boats ORDER BY name", "SELECT title AS name FROM boats ORDER BY name"],
  ["postgres", "select b.Name from boats b group by name", "select b.Title AS Name from boats b group by title"],
  ["postgres", "select name::text from boats", "select title::text AS name from boats"],
  ["postgres", "select name as title from boats", "select title as title from boats"],
  ["postgres", "select name AS title from boats", "select title from boats"],
  ["postgres", `select "name" AS "name" from "boats"`, `select "title" AS  "name" from "boats"`],
  ["postgres", "select * from boats order by name", "select * from boats order by title"],
  [
    "postgres",
    "select * from (select name from boats) t where name > ''",
    "select * from (select title AS name from boats) t where name > ''",
  ],
  ["postgres", "select name from (select name from boats) t", "select title AS name from (select title from boats) t"],
  [
    "postgres",
    "select name from boats union select name from boats order by name",
    "select title AS name from boats union select title from boats order by name",
  ],
  ["postgres", "update boats set name = 'a' returning name", "update boats set title = 'a' returning title AS name"],
  ["sqlite", "select NAME, max(name) from boats", `select TITLE AS name, max(title) AS "max(name)" from boats`],
  ["mysql", "select nAme, max(name) from boats", "select title AS nAme, max(title) AS `max(name)` from boats"],
  ["clickhouse", "with upper(name) as n select n from boats", "with upper(title) as n select n from boats"],
])("there and back in %s: %s", (engine, sql, expected) => {
  const tables = { ...FLEET, boats: FLEET.boats.with(1, "title") };
  expect(renamed(sql, "boats.name=title", engine)).toBe(expected);
  expect(renamed(sql, "boats.name=title", engine, { tables })).toBe(expected);
  expect(renamed(expected, "boats.title=name", engine, { tables })).toBe(sql);
  expect(renamed(expected, "boats.title=name", engine, { hasMetadata: false })).toBe(sql);
});

const JOINED = "from boats b join harbours h on h.id = b.harbour_id";

test.each([
  [`select depth ${JOINED} where b.length > 3`, "boats.length=depth"],
  [`select depth ${JOINED}`, "boats.length=depth"],
  [`select length, h.depth ${JOINED}`, "boats.length=depth"],
  ["select fare / 10 as band, count(*) from trips group by band", "trips.fare=band"],
  ["select 1 from boats b where exists (select 1 from trips t where t.fare > length)", "trips.fare=length"],
  ["select town from harbours natural join boats", "boats.id=boat_key"],
  ["select town from harbours natural join boats", "boats.length=depth"],
  ["select to_jsonb(b) from boats b", "boats.name=title"],
  ["select pg_relation_size('boats'), count(*) from boats", "boats=vessels"],
  ["select 'public.boats'::regclass", "boats=vessels"],
  ["select kind from `fleet.log_*`", "log_1=old", "bigquery"],
  [`select id from boats where info = "title" and name > ''`, "boats.name=title", "sqlite"],
  ["select id + 1 as title, name from boats", "boats.name=title", "clickhouse"],
  ["select v from boats unpivot (v for k in (length, rank))", "boats.length=SIZE", "snowflake"],
])("unsure: %s, %s", (sql, entry, engine = "postgres") => {
  const [, table, old, name] = /(\w+)\.(\w+)=(\w+)/.exec(entry) ?? [];
  const tables = {
    ...FLEET,
    ...(table && { [table]: FLEET[table].map((column) => (column === old ? name : column)) }),
  };
  for (const options of [{}, { tables }, { hasMetadata: false }]) {
    expect(renamed(sql, entry, engine, options)).toStartWith("unsure");
  }
});

test("a word in double quotes may be text", () => {
  const sql = `select id from boats where info = "name"`;
  expect(renamed(sql, "boats.name=title", "unknown", { hasMetadata: false })).toStartWith("unsure");
  expect(renamed(sql, "boats.name=title", "mysql")).toBe(sql);
});

test("a path that qualifies a column is renamed with its table", () => {
  const sql = "select `fleet.boats`.`name` as n from `fleet.boats`";
  expect(renamed(sql, "boats=vessels", "bigquery")).toBe(sql.replaceAll("boats", "vessels"));
});

test.each([
  ["postgres", "authorization", `"authorization"`],
  ["postgres", "straße", "straße"],
  ["mysql", "usage", "`usage`"],
  ["sqlite", "transaction", `"transaction"`],
  ["h2", "VALUE", `"VALUE"`],
  ["oracle", "MODE", `"MODE"`],
  ["snowflake", "ÉTAT", `"ÉTAT"`],
  ["bigquery", "état", "`état`"],
  ["athena", "état", `"état"`],
])("%s spells %s as %s", (engine, name, text) => {
  expect(renamed("SELECT LENGTH AS l FROM boats", `boats.length=${name}`, engine)).toBe(
    `SELECT ${text} AS l FROM boats`,
  );
});

test("a card's column is renamed like a field", () => {
  const options = {
    tags: { "#1": { type: "card", "card-id": "one" } },
    offers: { one: { names: ["a", "c"], coverage: "all" } },
    columnOf: ({ name }) => (name === "a" ? "b" : name),
  };
  expect(renamed("select a, c from {{#1}} t where t.a > 1", "trips=x", "postgres", options)).toBe(
    "select b AS a, c from {{#1}} t where t.b > 1",
  );
  expect(renamed("select b from {{#1}} t, (select 1 as b) u", "trips=x", "postgres", options)).toStartWith("unsure");
});
