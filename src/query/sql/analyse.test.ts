import { expect, test } from "bun:test";
import { applySplices } from "../../base/splice";
import { Mapping } from "../../edit/mapping";
import { Warehouse } from "../../warehouse/warehouse";
import { SqlAnalyser } from "./analyse";
import { renameIn } from "./rename/rename";
import { Snippets } from "./template";
import { loadParser } from "./wasm";

const parser = await loadParser();
const TABLES = { orders: ["id", "customer_id", "total", "tags"], customers: ["id", "name"] };
const SNIPPETS = [{ id: "s", name: "big", content: "total > {{n}}", tags: new Map([["n", { type: "number" }]]) }];

function analyse(sql, engine = "postgres", isWhole = true) {
  const warehouse = new Warehouse();
  const fold = (name) => (engine === "snowflake" ? name.toUpperCase() : name);
  Object.assign(warehouse.database("db"), { engine, coverage: isWhole ? "all" : "none" });
  for (const [table, columns] of Object.entries(TABLES)) {
    for (const column of isWhole ? columns : []) warehouse.add(["db", fold("public"), fold(table), fold(column)]);
  }
  const analyser = new SqlAnalyser(parser, warehouse, new Snippets(SNIPPETS));
  return { ...analyser.analyse({ database: "db", sql, path: [], tags: new Map() }), engine: analyser.engineOf("db") };
}

const short = (keys) =>
  [...new Set(keys.filter((key) => key.length > 3).map((key) => key.slice(2).join(".")))].sort().join(" ");

test.each([
  [
    "select o.total, name from orders o join customers c on c.id = o.customer_id",
    "customers.id customers.name orders.customer_id orders.total",
  ],
  ["with orders as (select id as total from customers) select total from orders", "customers.id"],
  ["with t as (select * from orders) select t.total from t", "orders.total"],
  ["select x.total from (select * from public.orders) x", "orders.total"],
  [
    "select (select max(total) from orders where customer_id = c.id) from customers c",
    "customers.id orders.customer_id orders.total",
  ],
  ["select sum(id) as total from orders order by total", "orders.id"],
  ["select count(*) from orders order by count", ""],
  ["select x.id from orders join customers using (id) as x", "customers.id orders.id"],
  ["select name from orders join customers using (id)", "customers.id customers.name orders.id"],
  ["select id from orders union select id from customers order by id", "customers.id orders.id"],
  ["select tag from orders, unnest(tags) as tag", "orders.tags"],
  ["with recursive r(n) as (select 1 union all select n + 1 from r) select n from r", ""],
  ["select current_date, extract(year from now()), o from orders o, pg_tables", ""],
  [
    "select sum(total) over (partition by customer_id order by id) from orders",
    "orders.customer_id orders.id orders.total",
  ],
  [
    "select 1 from orders where {{snippet: big}} [[and id = {{id}}]] and tags like '%{{q}}%' -- {{snippet: none}}",
    "orders.id orders.tags orders.total",
  ],
  ["select [[ {{n}} --]] total\nfrom orders", "orders.total"],
  ["select v.a from orders o, lateral (values (o.total)) v(a)", "orders.total"],
  ["select total, datepart(q, id) from db..orders", "orders.id orders.total", "sqlserver"],
  ["with Base as (select total from public.orders) select total from base", "orders.total", "bigquery-cloud-sdk"],
  ["select t from public.orders, orders.tags t", "orders.tags", "bigquery-cloud-sdk"],
  ["select dateadd(mon, 1, id), v from orders unpivot(v for k in (total))", "ORDERS.ID ORDERS.TOTAL", "snowflake"],
  ["select anything from {{#1-card}} c", ""],
  ["select dateadd(day, 1, total) from orders qualify id > 1", "ORDERS.ID ORDERS.TOTAL", "snowflake"],
  ["select TOTAL from `project.public.orders`", "orders.total", "bigquery-cloud-sdk"],
  ["select top 5 [Total] from Orders", "orders.total", "sqlserver"],
  ['select total from orders where id = "text"', "orders.id orders.total", "sqlite"],
])("%s", (sql, fields, engine = "postgres") => {
  const { uses, missing, problem } = analyse(sql, engine);
  expect([short(uses.flatMap(({ keys }) => keys)), missing, problem]).toEqual([fields, [], undefined]);
});

test("a * passes on only what reaches the result", () => {
  expect(short(analyse("select c.* from customers c, (select * from orders) o").passedOn)).toBe(
    "customers.id customers.name",
  );
});

test.each([
  ["select totl from orders", "totl"],
  ['select "Total" from orders', "Total"],
  ['select 1 from "orders"', "orders", "snowflake"],
  ["select t.total from (select id from orders) t", "total"],
  ["select a, b from ordrs", "ordrs"],
])("%s names something missing", (sql, name, engine = "postgres") => {
  expect(analyse(sql, engine).missing.map(({ key }) => key.at(-1))).toEqual([name]);
});

test.each([
  ["select (1"],
  ["call p()"],
  ["select 1 from identifier('orders')", "snowflake"],
  ["select * from crosstab('select 1') t(a int)"],
  ["{{snippet: none}}"],
  ["[]", "mongo"],
])("%s is reported", (sql, engine = "postgres") => {
  expect(analyse(sql, engine).problem).toBeString();
});

function rename(sql, from, to, engine = "postgres", isWhole = true) {
  const analysis = analyse(sql, engine, isWhole);
  const { splices, unsafeReason } = renameIn(
    analysis,
    analysis.engine,
    new Mapping([{ from: ["db", ...from.split(".")], to: [to] }]),
  );
  return unsafeReason ?? applySplices(sql, splices.get(undefined) ?? []);
}

test.each([
  [
    "select '😀 total', total -- total\nfrom orders",
    "public.orders.total",
    "sum",
    "select '😀 total', sum AS total -- total\nfrom orders",
  ],
  [
    "select t.TOTAL from (select total from orders) t",
    "public.orders.total",
    "net",
    "select t.NET AS TOTAL from (select net from orders) t",
  ],
  [
    "select o.id, c.id from orders o, customers c",
    "public.orders.id",
    "Key",
    'select o."Key" AS id, c.id from orders o, customers c',
  ],
  ['select orders.id from "orders"', "public.orders", "sales", 'select sales.id from "sales"'],
  ["select 1 from orders", "public.orders", "order", 'select 1 from "order"'],
  ["select public.orders.id from public.orders", "public", "mart", "select mart.orders.id from mart.orders"],
  ["select 1 from `p.public.orders`", "public.orders", "sales", "select 1 from `p.public.sales`", "bigquery-cloud-sdk"],
  ["select total from orders, customers", "public.orders.total", "name", "the query already calls something else name"],
  [
    "select sum(total) as net from orders order by sum(total)",
    "public.orders.total",
    "net",
    "select sum(net) as net from orders order by sum(net)",
  ],
  [
    "with recursive r as (select total from orders union select r.total from r) select 1",
    "public.orders.total",
    "net",
    "with recursive r as (select net from orders union select r.net from r) select 1",
  ],
  ['select "id" from "public"."orders"', "public.orders", "Sales", 'select "id" from "public"."Sales"'],
  [
    "select x.total from (select total::numeric from orders) x",
    "public.orders.total",
    "net",
    "select x.net AS total from (select net::numeric from orders) x",
  ],
  [
    "select row_to_json(orders) from orders",
    "public.orders",
    "sales",
    "it is unclear what orders stands for in one place",
  ],
  [
    "select 1 from (select total, id as net from orders) a",
    "public.orders.total",
    "net",
    "the query already calls something else net",
  ],
  [
    "select 1 from orders join (select 1 total) b using (total)",
    "public.orders.total",
    "net",
    "total may stand for more than one thing",
  ],
  ["select total from other.public.orders", "public.orders.total", "net", "total may stand for more than one thing"],
  [
    "select total from orders",
    "public.orders.total",
    "a b",
    "a b needs quotes, and without metadata it is unclear which kind",
    "unknown",
  ],
  ["select 1 from orders", "public", "mart", "orders is written without its schema"],
  ["select 1 from orders join customers using (id)", "public.orders.id", "key", "id may stand for more than one thing"],
  [
    "with sales as (select 1) select 1 from orders",
    "public.orders",
    "sales",
    "the query already calls something else sales",
  ],
  [
    "select total from orders, customers",
    "public.orders.total",
    "net",
    "total may stand for more than one thing",
    "postgres",
    false,
  ],
])("renaming in %s", (sql, from, to, expected, engine = "postgres", isWhole = true) => {
  expect(rename(sql, from, to, engine, isWhole)).toBe(expected);
});
