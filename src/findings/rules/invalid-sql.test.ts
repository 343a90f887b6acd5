import { afterAll, expect, test } from "bun:test";
import { PGlite } from "@electric-sql/pglite";
import fc from "fast-check";
import { scratchFolders } from "../../../test/helpers";
import { judged, slipsOf } from "../../../test/sql-slips";
import { Lines } from "../lines";

// Postgres itself judges which queries are at fault.

const scratch = scratchFolders();
const postgres = new PGlite();
afterAll(() => postgres.close());
await postgres.exec(`
  create table harbours (id int primary key, town text, country text, depth numeric);
  create table boats (id int primary key, name text, harbour_id int, length numeric, built date, info jsonb);
  create table trips (id int primary key, boat_id int, sailed_at timestamp, fare numeric, crew int);
  create aggregate total(numeric) (sfunc = numeric_add, stype = numeric)`);

const JOINED = "from boats b join harbours h on h.id = b.harbour_id";
const ACCEPTED = [
  `select h.town, h.country, count(*) ${JOINED} where b.name like 'A%' group by h.town, h.country order by 3 desc`,
  `select h.id, h.town, max(b.length) ${JOINED} group by h.id having count(*) > 1 order by h.depth limit 5`,
  `select b.*, count(h.id) ${JOINED} group by b.id`,
  `select b.id ${JOINED} order by id`,
  "select date_trunc('month', sailed_at) as month, sum(fare) from trips where crew > 2 group by month order by month",
  "select date(sailed_at), count(*) from trips group by date",
  "select sailed_at::date, avg(fare) from trips t group by date(t.sailed_at)",
  "select upper(lower(name)), name from boats group by name::text",
  "select extract(year from built) + 1, total(length) from boats group by extract(year from built)",
  "select country, town, sum(depth), grouping(town) from harbours group by rollup (country, town)",
  "select crew, sum(sum(fare)) over (order by crew), count(*) filter (where fare > 9) from trips group by crew",
  "select crew, percentile_cont(0.5) within group (order by fare), array_agg(id order by fare) from trips group by 1",
  "select case when length > 10 then 'long' else 'short' end, count(*) from boats group by 1",
  "with paid as (select boat_id, sum(fare) as fares from trips group by boat_id) select name, fares from boats left join paid on boat_id = id",
  "select name, (select max(fare) from trips where boat_id = b.id and id > 1) from boats b",
  "select town from harbours h group by town having exists (select 1 from boats where length > max(h.depth))",
  "select id, name, town from boats join harbours using (id) group by id, town",
  "select x.id, town, count(*) from boats join harbours using (id) as x where id > 1 group by id, town",
  "select id, count(*) from boats join harbours using (id) as x group by x.id",
  "select town from trips t, boats b join (select 1 as crew, 'a' as town) s on crew = b.id",
  "select name, length from boats where info ->> 'flag' = 'NO' union select town, depth from harbours order by name",
  "select info - name, built - 1, built + id, built - built, length - 1 from boats",
  "select distinct lower(name), length from boats order by lower(boats.name)",
];
const REFUSED = [
  `select b.id, h.id ${JOINED} order by id`,
  `select id from (select b.id, h.id ${JOINED}) s`,
  `select b.name ${JOINED} group by h.id`,
  "select name from (select * from boats) s group by id",
  "select date_trunc('day', sailed_at) from trips group by date_trunc('month', sailed_at)",
  "select sailed_at from trips group by sailed_at::date",
  "select name from boats order by 2",
  "select count(*) from boats group by 1",
  "select distinct name from boats order by length",
  "select 1 from boats b, harbours b",
  "select boats.name boats",
  "select id from boats where rank() over () = 1",
  "select id from boats where name > 3",
  "select id from boats where name in (1, 2)",
  "select id from boats where built between 2024 and 2025",
  "select id from trips where sailed_at > 2025-01-01",
  "select name - length from boats",
  "select length - name from boats",
  "select 1 + name from boats",
  "select id from boats where length like '1%'",
  `select 1 ${JOINED} and h.town = b.built`,
];

test("each query is at fault exactly if Postgres refuses it", async () => {
  const results = await judged(
    postgres,
    [...ACCEPTED, ...REFUSED].map((sql) => ({ sql })),
    scratch(),
  );
  expect(results.filter(({ refusal }) => refusal).map(({ sql }) => sql)).toEqual(REFUSED);
  expect(results.filter(({ finding }) => finding).map(({ sql }) => sql)).toEqual(REFUSED);
});

test("at least 95% of the slips that Postgres refuses are found, and none that it accepts", async () => {
  const numbers = fc.sample(fc.nat(), { seed: 23, numRuns: 1000 });
  const slips = ACCEPTED.flatMap((sql) => slipsOf(sql, (places) => places[numbers.pop() % places.length]));
  const results = await judged(postgres, slips, scratch());
  const refused = results.filter(({ refusal }) => refusal);
  expect(results.filter(({ refusal, finding }) => finding && !refusal)).toEqual([]);
  expect(refused.length).toBeGreaterThan(100);
  expect(refused.filter(({ finding }) => finding).length / refused.length).toBeGreaterThanOrEqual(0.95);
});

test.each([
  ["a block", "sql: |2-\n  select 'é',\n\n  x\n  from t\n", 4],
  ["double quotes", `sql: "select '\\xE9',\\n\\\n  \\n\\\n  x\\nfrom\n  t"\n`, 3],
  ["single quotes", "sql:\n  'select ''é'',\n\n\n  x\n\n  from t'\n", 5],
])("a place in SQL has its line in %s", (_style, yaml, line) => {
  const sql = "select 'é',\n\nx\nfrom t";
  expect(new Lines({ read: () => Buffer.from(yaml) }).within("a.yaml", ["sql"], sql, sql.indexOf("x"))).toBe(line);
});
