import { expect, test } from "bun:test";
import { fleet, short } from "../../../test/fleet";

const tags = { "#1": { type: "card", "card-id": "one" } };
const namesOf = ({ output }) => [...output.columns.map(({ name }) => name), ...(output.unknown ? ["…"] : [])].join("|");

test.each([
  ["sqlite", "select NAME, count( * ), length+1 from boats", "name|count( * )|length+1"],
  ["sqlite", "select * from harbours a join (select 1 as x, 2 as town) b using (town)", "id|town|country|depth|x"],
  ["mysql", "select distinct NAME, Sum(id), 'a' from boats", "NAME|Sum(id)|a"],
  ["mysql", "select id + {{n}}, name from boats", "name|…"],
  ["h2", "select name, count(*), sum( b.id ), id + 1 from boats b", "NAME|COUNT(*)|SUM(B.ID)|…"],
  ["snowflake", "select * exclude id rename town as city, depth + 1 from harbours", "CITY|COUNTRY|DEPTH|DEPTH + 1"],
  ["bigquery", "select 1, name, 2 from fleet.boats", "f0_|name|f1_"],
  ["athena", "select name, 2 from fleet.boats", "name|_col1"],
  ["redshift", `select name as "Name", count(*) from boats`, "name|count"],
  ["sqlserver", "select n = name, count(*) from boats", "n|…"],
  ["postgres", "select id [[, {{a}} as a]] from boats", "id|a|…"],
  ["postgres", "select id from boats [[join trips on crew = {{a}}]]", "id"],
  ["postgres", "select (h).* from harbours h", "…"],
  ["postgres", "update boats set id = 1", ""],
])("%s names %s", (engine, sql, names) => {
  expect(namesOf(fleet(engine).analyse(sql))).toBe(names);
});

test.each([
  ["select name as n from boats", "boats.name", true, false],
  ["with t as (select length * rank as x from boats) select sum(x) from t", "boats.length boats.rank", false, false],
  ["select name from boats union all select town from harbours", "boats.name harbours.town", false, false],
  ["select * from (select * from trips) t", "trips.id", true, true],
  ["select * from (select id from trips) t", "trips.id", true, false],
  ["select a from trips t (a)", "trips.id", true, false],
  ["select tag from boats, unnest(tags) as tag", "boats.tags", false, false],
])("the first column of %s", (sql, fields, isPlain, isStarred) => {
  const [column] = fleet().analyse(sql).output.columns;
  expect({ ...column, fields: short(column.fields) }).toMatchObject({ fields, isPlain, isStarred });
});

test("a use is selected only if it has no say in the rows", () => {
  const sql =
    "select a from (select name as a, id as b, rank from boats where length > 1) t where b > 1 order by 1 + 1";
  const selected = fleet()
    .analyse(sql)
    .uses.filter(({ isSelected }) => isSelected);
  expect(short(selected.flatMap(({ keys }) => keys))).toBe("boats.name boats.rank");
});

test("a card's columns are borrowed, and missed only if it is complete", () => {
  const analyse = (coverage) =>
    fleet("postgres", { tags, offers: { one: { names: ["a"], coverage } } }).analyse(
      "select a + 1 as x, b from {{#1}} c",
    );
  const { uses, missing, output, passedOn } = analyse("all");
  expect(uses).toMatchObject([{ keys: [], borrowed: [{ card: "one", name: "a" }] }]);
  expect(output.columns[0].borrowed).toEqual([{ card: "one", name: "a" }]);
  expect([missing.map(({ card }) => card), passedOn]).toEqual([["one"], []]);
  expect(analyse("some").missing).toEqual([]);
});

test("a transform's table has the columns that it writes, in any case", () => {
  const { analyse } = fleet("postgres", { offers: { trips: { names: ["Total"], coverage: "all" } } });
  const { output, missing } = analyse("select total, fare from trips");
  expect(short(output.columns[0].fields)).toBe("trips.total");
  expect(missing).toMatchObject([{ name: { value: "fare" }, isUnwritten: true }]);
});

test("columns that multiply are capped", () => {
  const levels = Array.from(
    { length: 30 },
    (_, at) => `t${at + 1} as (select * from t${at} a, t${at} b, t${at} c, t${at} d)`,
  );
  const { output } = fleet().analyse(`with t0 as (select * from trips), ${levels} select * from t30`);
  expect(output.unknown).toBe("it has too many columns");
});
