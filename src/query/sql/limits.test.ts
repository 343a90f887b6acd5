import { expect, test } from "bun:test";
import { Warehouse } from "../../warehouse/warehouse";
import { SqlAnalyser } from "./analyse";
import { Snippets } from "./template";
import { loadParser } from "./wasm";

const parser = await loadParser();
const range = (length, make) => Array.from({ length }, (_, index) => make(index));

function analyse(sql, contents = []) {
  const warehouse = new Warehouse();
  Object.assign(warehouse.database("db"), { engine: "postgres", coverage: "all" });
  for (const column of ["id", "total"]) warehouse.add(["db", "public", "orders", column]);
  const snippets = contents.map((content, index) => ({ id: `s${index}`, name: `s${index}`, content, tags: new Map() }));
  return new SqlAnalyser(parser, warehouse, new Snippets(snippets)).analyse({
    database: "db",
    sql,
    path: [],
    tags: new Map(),
  });
}

test.each([
  [`select 1 from orders where ${range(2000, (id) => `id = ${id}`).join(" or ")}`, "the parser cannot hold it"],
  [range(20_000, () => "select 1").join(" union "), "the parser cannot hold it"],
  [`select ${"(".repeat(500)}total${")".repeat(500)} from orders`, "nested too deeply"],
])("a query that is too much for the parser affects no other (%#)", (sql, reason) => {
  for (let round = 0; round < 2; round++) {
    expect(analyse(sql).problem).toContain(reason);
    expect(analyse("select nope from orders")).toMatchObject({ problem: undefined, missing: [{ level: 3 }] });
  }
});

test("syntax errors leave the parser as it was", () => {
  for (let round = 0; round < 2000; round++) analyse("select (((from");
  expect(analyse("select (((from").problem).toStartWith("it does not parse (Expected");
  expect(analyse("select id from orders").problem).toBeUndefined();
});

test("a long union is followed to its end", () => {
  const analysis = analyse(range(4000, () => "select total from orders").join(" union all "));
  expect(analysis.uses.length).toBe(8000);
  expect(analysis.forms[0].unexplained()).toEqual([]);
});

test.each(["*", "id, id", "a.*, b.*"])("self-joins that select %s do not double at each level", (list) => {
  const levels = range(40, (at) => `t${at + 1} as (select ${list} from t${at} a join t${at} b using (id))`);
  const { uses, problem } = analyse(`with t0 as (select * from orders, pg_tables), ${levels} select id from t40`);
  expect(problem).toBeUndefined();
  expect(uses.at(-1).keys).toEqual([["db", "public", "orders", "id"]]);
});

test("snippets that multiply are given up, even if they are empty", () => {
  const contents = [...range(15, (index) => `{{snippet: s${index + 1}}}`.repeat(4)), ""];
  expect(analyse("select 1 {{snippet: s0}}", contents).problem).toBe("its snippets expand to too much text");
});

test("names are placed rightly after wide characters and tags", () => {
  const sql = "select '🍵🍵', total, {{a}},\n'🍵' as \"🍵\", id,\n{{b}}, total from orders";
  const found = analyse(sql).uses.map(({ name: { origin } }) => sql.slice(origin.start, origin.end));
  expect(found).toEqual(["orders", "total", "id", "total"]);
});
