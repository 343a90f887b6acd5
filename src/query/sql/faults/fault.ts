import type { Key } from "../../../base/keys.js";
import type { Engine, Origin } from "../engines.js";

/** Something in a query for which its engine refuses to run it. */
export interface SqlFault {
  kind: "syntax" | "ambiguous" | "ungrouped" | "clause" | "type";
  /** What tells it from other faults of its kind, such as a column's name. */
  about: string;
  /** The message, without the subject of its first sentence. The caller adds "The SQL" or "The snippet". */
  text: string;
  origin: Origin | undefined;
  /** The field whose type does not fit. */
  field?: Key;
  /** There is no fault if one of these fields is in its table's primary key. */
  unlessKey?: Key[];
}

const STRICT = ["postgresql", "redshift", "vertica", "snowflake", "oracle", "mssql", "bigquery", "trino", "spark"];

/** The families of engines that refuse each thing, whatever their settings. */
const REFUSED_BY = {
  /** An open bracket or a misspelt keyword, a condition on an aggregate in `WHERE`, a union of unequal parts. */
  malformed: [...STRICT, "duckdb", "clickhouse", "mysql", "sqlite", "h2"],
  trailingComma: ["redshift", "vertica", "oracle", "mssql", "trino", "mysql", "sqlite", "h2"],
  // ClickHouse takes the column of the left table.
  ambiguous: [...STRICT, "duckdb", "mysql", "sqlite", "h2"],
  // SQLite takes any row's value, MySQL goes by its `sql_mode`, and H2 by the data.
  ungrouped: [...STRICT, "duckdb", "clickhouse"],
  // The others convert text, and fail only on a value that is no number or date.
  textAsNumber: ["postgresql", "bigquery", "trino"],
  dateAsNumber: ["postgresql", "bigquery", "trino", "redshift", "snowflake", "oracle", "mssql"],
};

/** False for an engine that is not known. */
export function refuses({ family, isImitation }: Engine, what: keyof typeof REFUSED_BY): boolean {
  return !isImitation && REFUSED_BY[what].includes(family);
}

export function isPostgres({ family, isImitation }: Engine): boolean {
  return family === "postgresql" && !isImitation;
}
