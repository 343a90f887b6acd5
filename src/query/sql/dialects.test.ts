import { expect, test } from "bun:test";
import { fleet, short } from "../../../test/fleet";

/** By engine: SQL, and the fields that it uses. A name without a table is one of `boats`. */
const READS = {
  postgres: [
    ["select town from harbours natural join boats", "harbours.id harbours.town id"],
    [`select name as "Boat's name" from boats where 1=1 [[and length > {{a}}]]`, "length name"],
    ["select E'it\\'s', $$'$$ from boats where true [[and length > {{a}}]]", "length"],
    ["select 1 from boats where true [[and id = {{a}} -- it's\n]] and length > {{b}}", "id length"],
    ["select m.x member, name top, id view from boats, (select 1 as x) m", "id name"],
    ["select 1 from boats where length isnull or id between symmetric 2 and 1", "id length"],
    ["select sum(id) over (order by built rows 1 preceding exclude current row) from boats", "built id"],
    ["select '🍵' /* 🍵 */, concat(variadic tags),\n name from boats for no key update", "name tags"],
    [
      "update boats b set name = town from harbours h where h.id = 1 returning rank",
      "harbours.id harbours.town name rank",
    ],
    [
      "insert into boats (id, name) values (1, default) on conflict (id) do update set rank = excluded.length",
      "id length name rank",
    ],
    ["delete from boats using trips where boat_id = rank", "rank trips.boat_id"],
    [
      "with gone as (delete from trips returning crew) update boats set rank = (select crew from gone)",
      "rank trips.crew",
    ],
    [
      "merge into boats b using trips t on b.id = boat_id when not matched then insert (rank) values (id)",
      "id rank trips.boat_id trips.id",
    ],
    ["begin; create temp table t as select name from boats; select name from t; drop table t; commit", "name"],
  ],
  redshift: [["select approximate count(distinct id), rank + 1 as next, next * 2 from boats", "id rank"]],
  mysql: [
    ["# the fleet's boats\nselect name from boats where true [[and length > {{a}}]]", "length name"],
    [`select name from boats where built < utc_timestamp and name <> "id"`, "built name"],
    ["select length mod 2, cast(name as char character set utf8) from boats group by id desc", "id length name"],
    ["set @a = (select max(fare) from trips); select name from boats lock in share mode", "name trips.fare"],
    ["update boats b join trips t on b.id = boat_id set crew = 1", "id trips.boat_id trips.crew"],
    ["insert into boats set id = 1 on duplicate key update name = values(name)", "id name"],
  ],
  sqlserver: [
    ["declare @n int = 3;\nselect name from boats where length > @n", "length name"],
    ["declare @n int = 3 -- three\nset nocount on\nselect name from boats where length > @n", "length name"],
    ["select name from boats (nolock) option (maxrecursion 0)", "name"],
    ["select b.id from boats b (nolock)", "id"],
    [
      "select p.town, [no] from (select town, country, depth from harbours) s pivot (sum(depth) for country in ([no], [se])) p",
      "harbours.country harbours.depth harbours.town",
    ],
    [
      "if object_id('tempdb..#t') is not null drop table #t; select name into #t from boats; select name from #t",
      "name",
    ],
    ["update b set name = 'a' output inserted.id from boats b inner hash join trips on 1 = 1", "id name"],
  ],
  bigquery: [
    ["select `fleet.boats`.`name` as n, `p.fleet.boats`.id from `fleet.boats`", "id name"],
    ["select kind from `p.fleet.log_*` where _table_suffix > 'a'", "log_1.kind log_2.kind"],
    ["select kind from p.fleet.log_*", "log_1.kind log_2.kind"],
    ["declare n int64 default 3; select name from fleet.boats where length > n", "length name"],
    ["create temp function f(x int64) as (x + 1); select f(id) from fleet.boats", "id"],
    ["select date(built) as id from fleet.boats group by id", "built"],
    ["select info.* from fleet.boats", "info"],
  ],
  clickhouse: [
    ["select name, tag from boats array join tags as tag, info as i", "info name tags"],
    ["select n from boats array join [id, rank] as n", "id rank"],
    ["select twice + 1, length * 2 as twice from boats", "length"],
    ["with length * 2 as twice select twice from boats", "length"],
    [
      "with 1 as one, t as (select id from boats where rank > one), (select max(fare) from trips) as most select id, most from t",
      "id rank trips.fare",
    ],
    ["select (length + 1 as more) * 2, more from boats", "length"],
    ["select name from boats limit 1 by harbour_id limit 5", "harbour_id name"],
    ["select boats.name from boats final", "name"],
    ["select 1 from boats left any join trips using id where rank in [1, 2] format JSON", "id rank trips.id"],
    ["select b.name from boats as b final any left join trips t on b.id = t.boat_id", "id name trips.boat_id"],
    ["select id > 1 ? name : 'a' from boats where rank global in (1)", "id name rank"],
  ],
  athena: [
    [
      "select transform(tags, x -> upper(x)), filter(tags, y -> y > id), reduce(tags, 0, (s, x) -> s + x, s -> s) from fleet.boats",
      "id tags",
    ],
    [`select cast(info as map(varchar, json)) from fleet.boats where "$path" like 'a'`, "info"],
  ],
  snowflake: [
    ["select name, level from boats start with id = 1 connect by prior id = harbour_id", "harbour_id id name"],
  ],
  oracle: [
    ["select max(name) keep (dense_rank first order by built) from boats", "built name"],
    ["select max(name) keep (dense_rank last order by built) over (partition by id) from boats", "built id name"],
  ],
  databricks: [
    ["declare or replace variable n int default 3; select id div n from boats", "id"],
    ["select t.v from boats lateral view explode(tags) t as v", "tags"],
  ],
};

test.each(Object.entries(READS).flatMap(([engine, rows]) => rows.map((row) => [engine, ...row])))(
  "%s: %s",
  (engine, sql, fields) => {
    const { uses, missing, problem } = fleet(engine).analyse(sql);
    const expected = fields.split(" ").map((name) => (name.includes(".") ? name : `boats.${name}`));
    const used = short(uses.flatMap(({ keys }) => keys).filter((key) => key.length > 3));
    expect([used, missing, problem]).toEqual([expected.sort().join(" "), [], undefined]);
  },
);

test.each([
  ["unknown", "select name from `p.fleet.boats`", "boats boats.name"],
  ["postgres", "select built as length, length as old from boats", "boats boats.built boats.length"],
  ["mysql", "select crew from trips crew", "trips trips.crew"],
  ["clickhouse", "select 1 from boats where 1 in harbours", "boats harbours"],
])("without metadata, %s: %s", (engine, sql, expected) => {
  const { uses, problem } = fleet(engine, { hasMetadata: false }).analyse(sql);
  expect([short(uses.flatMap(({ keys, isCertain }) => (isCertain ? keys : []))), problem]).toEqual([
    expected,
    undefined,
  ]);
});

test.each([
  ["databricks", "select name from identifier('boats')", "inside a string"],
  ["clickhouse", "select dictGet('harbours', 'town', harbour_id) from boats", "inside a string"],
  ["postgres", "select crew from trips crew", "a column or a whole row"],
  ["unknown", "select built as length, length as old from boats", "a column or an alias"],
  ["postgres", "select 1 from boats natural join trips", "NATURAL JOIN"],
])("what is not known is said, %s: %s", (engine, sql, words) => {
  expect(fleet(engine, { hasMetadata: false }).analyse(sql).problem).toContain(words);
});

test.each(["to_jsonb(h)", "json_agg(h.*)"])("%s shows every column", (item) => {
  expect(fleet().analyse(`select ${item} from harbours h`).passedOn).toHaveLength(4);
});

test("Postgres folds only ASCII", () => {
  expect(fleet("postgres", { tables: { t: ["Énergie"] } }).analyse("select ÉNERGIE from t").missing).toEqual([]);
});

test.each(["studio.boats", "main.studio.boats"])("a schema is found in its catalog: %s", (table) => {
  const { uses } = fleet("databricks", { schema: "main.studio" }).analyse(`select 1 from ${table}`);
  expect(uses).toMatchObject([{ keys: [["db", "main.studio", "boats"]], isCertain: true }]);
});
