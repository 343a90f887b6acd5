import { expect, test } from "bun:test";
import { FLEET, fleet } from "../../../../test/fleet";

const TYPES = { name: "type/Text", town: "type/Text", built: "type/Date", length: "type/Float", id: "type/Integer" };

function faults(engine, sql, options = {}) {
  const { analyse, syntaxFault } = fleet(engine, { types: TYPES, ...options });
  const syntax = syntaxFault(sql);
  return syntax ? [syntax] : analyse(sql).faults;
}

const ENGINES =
  "postgres redshift snowflake bigquery sqlserver athena clickhouse mysql sqlite materialize unknown".split(" ");
const KNOWN = ENGINES.slice(0, -2);
const without = (...names) => KNOWN.filter((engine) => !names.includes(engine));
const JOINED = "from boats b join harbours h on h.id = b.harbour_id";

test.each([
  ["select id, name form boats", KNOWN],
  ["select count(id from boats", KNOWN],
  ["select id from boats where name = 'Ada", KNOWN],
  ["select name from boats group by name where id > 1", KNOWN],
  ["select name from boats group name", KNOWN],
  ["select name from boats order name", KNOWN],
  ["select id from (select id from boats group by id) s where id > 1 qualify frobnicate over by", ["postgres"]],
  ["select id from boats group by id union select id from boats where id > 1 qualify x over by", ["postgres"]],
  ["select id -- the boat's\n from boats qualify frobnicate over by", ["postgres"]],
  ["select id from boats where built between 2025-01-01 and '2026-01-01'", KNOWN],
  ["select id, from boats", without("snowflake", "bigquery", "clickhouse")],
  ["select id from boats qualify frobnicate over by", ["postgres"]],
  [`select id ${JOINED}`, without("clickhouse")],
  [`select b.id ${JOINED} group by id`, ["postgres"]],
  [`select b.id ${JOINED} order by id`, []],
  ["select id from boats join harbours using (id)", []],
  ["select name, count(*) from boats", without("mysql", "sqlite")],
  ["select * from harbours group by town", without("mysql", "sqlite")],
  ["select lower(name) as n, count(*) from boats group by n", []],
  ["select name, median(length) from boats group by 1", []],
  ["select name, sum(length) over () from boats", []],
  ["select id from boats where count(*) > 1", KNOWN],
  ["select id from boats union select id, town from harbours", KNOWN],
  ["select sum(name) from boats", ["postgres", "bigquery", "athena"]],
  ["select avg(b) from (select built as b from boats) s", without("clickhouse", "mysql", "sqlite")],
  ["select extract(year from length) from boats", ["postgres", "bigquery", "athena"]],
  ["select sum(length), sum(info), max(name) from boats", []],
])("%s is refused by %p", (sql, engines) => {
  expect(ENGINES.filter((engine) => faults(engine, sql).length > 0)).toEqual(engines);
});

test("a reserved word that is a column needs quotes", () => {
  const tables = { boats: [...FLEET.boats, "order"] };
  expect(faults("postgres", "select id, order from boats", { tables })[0].text).toContain('quote it: "order"');
});

test("a syntax error is placed after wide characters", () => {
  const sql = "select '⛵😀' from boats where where";
  expect(faults("postgres", sql)[0].origin.start).toBe(sql.lastIndexOf("where"));
});

test("a clause whose tag always has a value is never left out", () => {
  const sql = "select id from boats where [[id = {{id}}]]";
  const count = (tag) => faults("postgres", sql, { tags: { id: { type: "number", ...tag } } }).length;
  expect([{}, { required: true }, { default: "1" }].map(count)).toEqual([1, 0, 0]);
});

test("a number tag in GROUP BY may be any item", () => {
  const tags = { n: { type: "number" } };
  expect(faults("postgres", "select count(*), name from boats group by {{n}}", { tags })).toEqual([]);
});

test("what the driver rewrites, or the parser cannot hold, is no syntax error", () => {
  expect(faults("postgres", "select id from boats where built > {d '2020-01-01'}")).toEqual([]);
  expect(faults("postgres", `select ${"1 + ".repeat(50_000)}1`)).toEqual([]);
  expect(faults("postgres", "select from from")).toHaveLength(1);
});

test.each([
  ["select info.port.town from boats", [], "info info.port info.port.town"],
  ["select s.i.PORT from (select info as i from boats) s", [], "info info.port"],
  ["select b.info.port.twon from boats b", ["info.port.twon"], "info info.port"],
  ["select tags.anything from boats", [], "tags"],
])("the members of a BigQuery structure: %s", (sql, missing, used) => {
  const tables = { boats: [...FLEET.boats, "info.port", "info.port.town"] };
  const analysis = fleet("bigquery", { tables }).analyse(sql);
  const pathOf = (key) => key.slice(3).join(".");
  expect(analysis.missing.map(({ key }) => pathOf(key))).toEqual(missing);
  expect(
    analysis.uses
      .flatMap(({ keys }) => keys.map(pathOf))
      .filter(Boolean)
      .join(" "),
  ).toBe(used);
});
