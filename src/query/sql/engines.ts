import { reservedIn } from "./reserved.js";

/** What an engine does with a name: folds it unless quoted, ignores its case, or takes it as written. */
export type CaseRule = "lower" | "upper" | "any" | "exact";

export interface Engine {
  /** The family of engines whose syntax and behaviour it shares. */
  family: string;
  /** The parser's dialects, in the order to try them. None for an engine that does not speak SQL. */
  dialects: string[];
  tables: CaseRule;
  columns: CaseRule;
  /** The case in which a result reports a name. `declared` is that of the column itself, however it was written. */
  reports: CaseRule | "declared";
  /** The family whose rules it follows when it names an expression that has no alias. */
  namesLike: string;
  /**
   * Where a name may mean an alias of the select list: in `GROUP BY` if no column has it, anywhere if no column has
   * it, before any column from `GROUP BY` on, or before any column anywhere. A bare sort key always may.
   */
  aliases: "grouping" | "fallback" | "late" | "first";
  /** Undefined if the engine is not known. */
  quote: string | undefined;
  /** Whether a word in double quotes is text: always, or if no column has that name. */
  quotesText?: "always" | "fallback";
  /** Whether `FROM t, t.items` goes through an array column. */
  hasArrayPaths?: boolean;
  /** Whether a table's name can stand for its whole row. */
  hasRows?: boolean;
  /** Whether a name outside ASCII needs quotes. */
  isAscii?: boolean;
  /** Whether it only resembles its family, so that what it refuses is not known. */
  isImitation?: boolean;
  defaultSchema?: string;
  reserved: Set<string>;
}

function engine(family: string, rule: CaseRule, more: Partial<Engine> = {}): Engine {
  return {
    family,
    dialects: [...new Set([family, "generic"])],
    tables: rule,
    columns: rule,
    reports: rule,
    namesLike: family,
    aliases: "fallback",
    quote: '"',
    reserved: reservedIn(family),
    ...more,
  };
}

const NOT_SQL = engine("generic", "exact", { dialects: [] });
const POSTGRES = engine("postgresql", "lower", { defaultSchema: "public", aliases: "grouping", hasRows: true });
const TRINO = engine("trino", "any", { dialects: ["generic", "postgresql"], aliases: "grouping", isAscii: true });
const SPARK = engine("spark", "any", {
  dialects: ["spark", "databricks", "generic", "bigquery"],
  defaultSchema: "default",
  quote: "`",
  quotesText: "always",
  isAscii: true,
});

const ENGINES = new Map(
  Object.entries({
    postgres: POSTGRES,
    materialize: { ...POSTGRES, isImitation: true },
    redshift: engine("redshift", "any", {
      dialects: ["redshift", "postgresql", "generic"],
      defaultSchema: "public",
      reports: "lower",
      namesLike: "postgresql",
      hasArrayPaths: true,
    }),
    vertica: engine("vertica", "any", { dialects: POSTGRES.dialects, defaultSchema: "public" }),
    h2: engine("h2", "upper", { dialects: ["generic"], defaultSchema: "PUBLIC" }),
    snowflake: engine("snowflake", "upper", { defaultSchema: "PUBLIC", isAscii: true }),
    oracle: engine("oracle", "upper"),
    mysql: engine("mysql", "any", { quote: "`", quotesText: "always" }),
    sqlite: engine("sqlite", "any", { reports: "declared", quotesText: "fallback" }),
    duckdb: engine("duckdb", "any", { defaultSchema: "main", reports: "declared", hasRows: true }),
    sqlserver: engine("mssql", "any", { defaultSchema: "dbo", aliases: "grouping" }),
    "bigquery-cloud-sdk": engine("bigquery", "any", {
      tables: "exact",
      aliases: "late",
      quote: "`",
      quotesText: "always",
      hasArrayPaths: true,
      hasRows: true,
      isAscii: true,
    }),
    clickhouse: engine("clickhouse", "exact", { defaultSchema: "default", aliases: "first", isAscii: true }),
    databricks: { ...SPARK, dialects: ["databricks", "spark", "generic", "bigquery"] },
    sparksql: SPARK,
    athena: TRINO,
    "presto-jdbc": TRINO,
    starburst: TRINO,
    mongo: NOT_SQL,
    druid: NOT_SQL,
    googleanalytics: NOT_SQL,
  }),
);

export const UNKNOWN = engine("unknown", "any", {
  quote: undefined,
  dialects: ["postgresql", "generic", "mysql", "bigquery", "mssql", "snowflake", "clickhouse", "databricks"],
  hasRows: true,
  isAscii: true,
});

/**
 * Guesses for an unknown engine, by its schema. Engines whose default schema has this spelling agree on the case of
 * names, and on what they call simple expressions.
 */
const BY_SCHEMA = new Map<unknown, Engine>([
  ["public", { ...UNKNOWN, reports: "lower", namesLike: "postgresql", reserved: reservedIn("redshift") }],
  ["PUBLIC", { ...UNKNOWN, reports: "upper", namesLike: "h2", reserved: reservedIn("h2", "snowflake") }],
]);

export function engineNamed(name: string | undefined, schemas: Iterable<unknown> = []): Engine {
  const hinted = Array.from(schemas, (schema) => BY_SCHEMA.get(schema)).find(Boolean);
  return ENGINES.get(name ?? "") ?? hinted ?? UNKNOWN;
}

/** A stretch of the query itself, of the snippet with this id, or of the `alias` of the tag with this name. */
export interface Origin {
  snippet: string | undefined;
  tag?: string;
  start: number;
  end: number;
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
  // Postgres folds ASCII only.
  if (rule === "lower") return value.replace(/[A-Z]+/g, (letters) => letters.toLowerCase());
  return rule === "upper" ? value.toUpperCase() : value;
}

export function refersTo(written: Written, name: string, rule: CaseRule): boolean {
  return rule === "any" ? written.value.toLowerCase() === name.toLowerCase() : stored(written, rule) === name;
}

export function mayBeBigQuery({ family }: Engine): boolean {
  return family === "bigquery" || family === "unknown";
}
