import { afterAll, expect, test } from "bun:test";
import { PGlite } from "@electric-sql/pglite";
import fc from "fast-check";
import { FLEET, fleet, renamed } from "../../../test/fleet";

// Postgres itself judges the names of results, and what a rename does to them.

const postgres = new PGlite();
afterAll(() => postgres.close());

// Each column has values of its own, apart from those that joins match.
for (const [place, [table, columns]] of Object.entries(FLEET).entries()) {
  const cell = (column, index, row) =>
    column.endsWith("id") ? row : (place * 31 + index * 7 + row * row * (index + 2)) % 23;
  const rows = [1, 2, 3, 4].map((row) => `(${columns.map((column, index) => cell(column, index, row))})`);
  await postgres.exec(
    `create table ${table} (${columns.map((name) => `${name} int`)}); insert into ${table} values ${rows}`,
  );
}

async function answer(sql) {
  try {
    const { fields, rows } = await postgres.query(sql, [], { rowMode: "array" });
    const values = rows.map((row) => JSON.stringify(row));
    return { names: fields.map(({ name }) => name), rows: / limit /.test(sql) ? values : values.sort() };
  } catch ({ message }) {
    return { error: message };
  }
}

test.each([
  "select Name, count(*), 1, -id, id is null, true, 'a', (id), id in (1) from boats group by 1, id",
  "select id::text, 1::int, (id + 1)::double precision, '{}'::text[], now()::date, null::timestamp with time zone from boats",
  "select case when true then 1 end, case when true then 1 else id end, (case when true then 1 end)::bigint from boats",
  "select date '2020-01-01', interval '1 day', array[1], row(1), (1, 2), exists (select 1), (select max(id) from trips)",
  "select trim(' a'), trim(leading 'a' from 'a'), substring('a' from 1), substr('a', 1), ceil(1), extract(year from now())",
  "select current_date, now() at time zone 'utc', coalesce(1), nullif(1, 2), position('a' in 'a'), (array[1])[1], 'a'::char",
  "select * from boats b join harbours h on true",
  "select * from trips join (select 1 as crew, 2 as id, 3 as x) t using (crew, id) natural full join harbours",
  "select x.*, x.id, * from boats join harbours using (id) as x",
  "select t.*, v.* from trips t (a, b), (values (1, 2)) v (c)",
])("names: %s", async (sql) => {
  const { columns, unknown } = fleet().analyse(sql).output;
  expect([columns.map(({ name }) => name), unknown]).toEqual([(await answer(sql)).names, undefined]);
});

/** $b, $h and $t are a column of each table, $x an alias and $n any of them. Digits tell two of a kind apart. */
const SHAPES = [
  "select $b1, $h1 from boats b join harbours h on h.id = b.harbour_id where b.$b2 > 3",
  "select b.$b1 as $x1, h.$h1 from boats b join harbours h using (id) order by $x1, $h1, id limit 2",
  "select $t1, count(*) as $x1 from trips group by $t1 order by $x1, 1 limit 2",
  "select $t1 / 10 as $x1, count(*) from trips group by $x1 having max($t2) > 1",
  "select $b1 from boats b where exists (select 1 from trips t where t.$t1 > $b2)",
  "select $b1, (select max($t1) from trips where $t2 > b.$b2) from boats b",
  "select * from (select $b1, $b2 + 1 as $x1 from boats) s where $b1 > 2 order by $x1, $b1 limit 3",
  "with s as (select $b1, harbour_id from boats) select $b1, $h1 from s join harbours h on h.id = harbour_id",
  "with s as (select * from trips) select $t1, s.$t2::text from s, harbours where $h1 > 4",
  "select $b1 from boats union select $t1 from trips order by $b1 limit 3",
  "select $h1 from harbours natural join boats",
  "select distinct on ($t1) $t1, $t2 as $x1 from trips order by $t1, $x1",
  "select $b1 AS $x1, $b2 AS $b2, sum($b1) over (order by $b2, id) from boats",
  "select $x1, $b1 from boats, lateral (select $t1 + $b2 as $x1 from trips) l",
  "select b.*, $h1 from boats b, harbours h order by $b1, h.id, b.id limit 5",
  "select case when $b1 > 5 then 0 else $b2 end, to_jsonb(h) from boats, harbours h",
];
const ALIASES = ["n", "band", "depth", "length", "crew"];
const TABLES = { b: "boats", h: "harbours", t: "trips" };

const cases = fc.record({
  shape: fc.constantFrom(...SHAPES),
  picks: fc.array(fc.nat(), { minLength: 12, maxLength: 12 }),
});

function caseOf({ shape, picks }) {
  const left = [...picks];
  const pick = (list) => list[left.pop() % list.length];
  const chosen = new Map();
  const sql = shape.replace(/\$(\w)\d/g, (hole, kind) => {
    if (!chosen.has(hole)) chosen.set(hole, pick(FLEET[TABLES[kind]] ?? ALIASES));
    return chosen.get(hole);
  });
  const [hole, used] = pick([...chosen].filter(([name]) => name[1] !== "x"));
  const table = TABLES[hole[1]];
  const old = pick([used, used, used, pick(FLEET[table])]);
  // Mostly a name that the query has already.
  const names = [...chosen.values(), ...chosen.values(), "fresh", "count", "user", "Mixed", "b"];
  return { sql, table, old, name: pick(names.filter((name) => !FLEET[table].includes(name))) };
}

test("a rewritten query answers as before, and comes back as it was", async () => {
  const tally = { rewritten: 0, unsure: 0 };
  for (const sample of fc.sample(cases, { seed: 12, numRuns: 220 })) {
    const { sql, table, old, name } = caseOf(sample);
    const before = await answer(sql);
    if (before.error) continue;
    const tables = { ...FLEET, [table]: FLEET[table].map((column) => (column === old ? name : column)) };
    const bare = { hasMetadata: false };
    await postgres.exec(`alter table ${table} rename "${old}" to "${name}"`);
    for (const [engine, options] of [
      ["postgres", {}],
      ["postgres", { tables }],
      ["postgres", bare],
      ["unknown", bare],
    ]) {
      const result = renamed(sql, `${table}.${old}=${name}`, engine, options);
      tally[result.startsWith("unsure") ? "unsure" : "rewritten"]++;
      if (result.startsWith("unsure")) continue;
      const after = await answer(result);
      const title = `${sql}, ${table}.${old}=${name}, ${engine} ${Object.keys(options)}: ${result}`;
      expect(after.error ?? after.rows, title).toEqual(before.rows);
      // An engine that is not known has names that are not known, and behind a `*` a name changes.
      if (engine === "postgres" && !sql.includes(".*")) expect(after.names, title).toEqual(before.names);
      const back = renamed(result, `${table}.${name}=${old}`, engine, options === bare ? bare : { tables });
      if (!back.startsWith("unsure")) expect(back, title).toBe(sql);
    }
    await postgres.exec(`alter table ${table} rename "${name}" to "${old}"`);
  }
  expect(tally.rewritten).toBeGreaterThan(tally.unsure);
});
