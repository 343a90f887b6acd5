import { applySplices } from "../src/base/splice";
import { Mapping } from "../src/edit/mapping";
import { SqlAnalyser } from "../src/query/sql/analyse";
import { renameIn } from "../src/query/sql/rename/rename";
import { Snippets } from "../src/query/sql/template";
import { loadParser } from "../src/query/sql/wasm";
import { Warehouse } from "../src/warehouse/warehouse";

// A small warehouse in any engine, for tests of SQL.

export const FLEET = {
  boats: ["id", "name", "harbour_id", "length", "built", "tags", "info", "rank"],
  harbours: ["id", "town", "country", "depth"],
  trips: ["id", "boat_id", "sailed_on", "fare", "crew"],
};

const BIGQUERY = "bigquery-cloud-sdk";
const NAMES = { bigquery: BIGQUERY, unknown: undefined };
const SCHEMAS = { bigquery: "fleet", athena: "fleet", oracle: "FLEET", sqlserver: "dbo", databricks: "default" };
const NO_SCHEMA = ["mysql", "sqlite", "unknown"];

/** `hasMetadata: false` knows only the engine. `assumed` is a dotted name that exists, as in a remap. */
export function fleet(engine = "postgres", options = {}) {
  const { hasMetadata = true, tables = FLEET, tags = {}, offers = {}, snippets = [], assumed, types = {} } = options;
  const fold = (name) => (["snowflake", "oracle", "h2"].includes(engine) ? name.toUpperCase() : name);
  const schema = options.schema ?? (NO_SCHEMA.includes(engine) ? null : (SCHEMAS[engine] ?? fold("public")));
  const keyOf = (name) => ["db", schema, ...name.split(".").map(fold)];
  const warehouse = new Warehouse();
  Object.assign(warehouse.database("db"), {
    engine: engine in NAMES ? NAMES[engine] : engine,
    coverage: hasMetadata ? "all" : "none",
  });
  const logs = engine === "bigquery" ? { log_1: ["kind", "at_time"], log_2: ["kind", "at_time"] } : {};
  for (const [table, columns] of Object.entries(hasMetadata ? { ...tables, ...logs } : {})) {
    for (const column of columns) warehouse.add(keyOf(`${table}.${column}`), { type: types[column] });
  }
  if (assumed) warehouse.add(keyOf(assumed));
  const analyser = new SqlAnalyser(
    loadParser(),
    warehouse,
    new Snippets(snippets),
    (source) => offers[source[2]] ?? offers[source],
  );
  const queryOf = (sql) => ({ database: "db", sql, path: [], tags: new Map(Object.entries(tags)) });
  const analyse = (sql) => analyser.analyse(queryOf(sql));
  const syntaxFault = (sql) => analyser.syntaxFault(queryOf(sql), analyse(sql));
  return { analyse, syntaxFault, keyOf, engine: analyser.engineOf("db") };
}

/** The new SQL, or `unsure: ` and the reason. `entry` is `table=new` or `table.column=new`. */
export function renamed(sql, entry, engineName = "postgres", options = {}) {
  const [from, to] = entry.split("=");
  const { analyse, keyOf, engine } = fleet(engineName, { assumed: from, ...options });
  const { entries, apply, peek } = new Mapping([{ from: keyOf(from), to: [to] }]);
  const analysis = analyse(sql);
  if (!analysis.isFollowed) return `unsure: ${analysis.problem}`;
  const { splices, unsafeReason } = renameIn(analysis, engine, { entries, apply, peek, columnOf: options.columnOf });
  return unsafeReason ? `unsure: ${unsafeReason}` : applySplices(sql, splices.get(undefined) ?? []);
}

/** Tables and fields as sorted text, in lower case. */
export function short(keys) {
  return [...new Set(keys.map((key) => key.slice(2).join(".").toLowerCase()))].sort().join(" ");
}
