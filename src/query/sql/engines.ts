import type { Origin } from "./expand.js";
import { reservedIn } from "./reserved.js";

/** What an engine does with a name: folds it unless quoted, ignores its case, or takes it as written. */
export type CaseRule = "lower" | "upper" | "any" | "exact";

export interface Engine {
  /** The parser's dialects, in the order to try them. None for an engine that does not speak SQL. */
  dialects: string[];
  tables: CaseRule;
  columns: CaseRule;
  /** Undefined if the engine is not known. */
  quote: string | undefined;
  /** Whether a word in double quotes may be text. */
  quotesText?: boolean;
  /** Whether `FROM t, t.items` goes through an array column. */
  hasArrayPaths?: boolean;
  defaultSchema?: string;
  reserved: Set<string>;
}

function engine(dialect: string, rule: CaseRule, more: Partial<Engine> = {}): Engine {
  return {
    dialects: [...new Set([dialect, "generic"])],
    tables: rule,
    columns: rule,
    quote: '"',
    reserved: reservedIn(dialect),
    ...more,
  };
}

const NOT_SQL = engine("generic", "exact", { dialects: [] });

const ENGINES = new Map(
  Object.entries({
    postgres: engine("postgresql", "lower", { defaultSchema: "public" }),
    materialize: engine("postgresql", "lower", { defaultSchema: "public" }),
    redshift: engine("redshift", "any", { defaultSchema: "public", hasArrayPaths: true }),
    vertica: engine("postgresql", "any", { defaultSchema: "public" }),
    h2: engine("generic", "upper", { defaultSchema: "PUBLIC" }),
    snowflake: engine("snowflake", "upper", { defaultSchema: "PUBLIC" }),
    oracle: engine("oracle", "upper"),
    mysql: engine("mysql", "any", { quote: "`", quotesText: true }),
    sqlite: engine("sqlite", "any", { quotesText: true }),
    duckdb: engine("duckdb", "any", { defaultSchema: "main" }),
    sqlserver: engine("mssql", "any", { defaultSchema: "dbo" }),
    "bigquery-cloud-sdk": engine("bigquery", "any", { tables: "exact", quote: "`", hasArrayPaths: true }),
    clickhouse: engine("clickhouse", "exact", { defaultSchema: "default" }),
    databricks: engine("databricks", "any", { defaultSchema: "default", quote: "`" }),
    sparksql: engine("spark", "any", { defaultSchema: "default", quote: "`" }),
    mongo: NOT_SQL,
    druid: NOT_SQL,
    googleanalytics: NOT_SQL,
  }),
);

const UNKNOWN = engine("generic", "any", {
  quote: undefined,
  dialects: ["postgresql", "generic", "mysql", "bigquery", "mssql", "snowflake"],
});

export function engineNamed(name: string | undefined): Engine {
  return ENGINES.get(name ?? "") ?? UNKNOWN;
}

/** A name in a query, and where it stands. */
export interface Identifier {
  value: string;
  isQuoted: boolean;
  /** As it is spelled, quotes included. */
  source: string;
  /** Its offset in the expanded SQL. */
  start: number;
  /** Its place in the query or in a snippet, unless a tag is part of it. */
  origin: Origin | undefined;
}

type Written = Pick<Identifier, "value" | "isQuoted">;

/** The name as the engine stores it. */
export function stored({ value, isQuoted }: Written, rule: CaseRule): string {
  if (isQuoted) return value;
  if (rule === "lower") return value.toLowerCase();
  return rule === "upper" ? value.toUpperCase() : value;
}

export function refersTo(written: Written, name: string, rule: CaseRule): boolean {
  return rule === "any" ? written.value.toLowerCase() === name.toLowerCase() : stored(written, rule) === name;
}
