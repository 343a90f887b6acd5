// From the types that Postgres, Snowflake, BigQuery and SQL Server report to those of Metabase.

const BASE_TYPES: [RegExp, string][] = [
  [/^array|\[\]$/, "Array"],
  [/^(?:bool|boolean|bit)$/, "Boolean"],
  [/^(?:bigint|int8|bigserial)$/, "BigInteger"],
  [/^(?:(?:small|tiny|medium|byte)?int(?:eger|2|4|64)?|(?:small)?serial)$/, "Integer"],
  [/^(?:(?:big)?(?:numeric|decimal)|(?:small)?money)$/, "Decimal"],
  [/^(?:number|fixed)$/, "Number"],
  [/^(?:float\d*|real|double(?: precision)?)$/, "Float"],
  [/^(?:timestamp with time zone|timestamptz|timestamp_l?tz)$/, "DateTimeWithLocalTZ"],
  [/^datetimeoffset$/, "DateTimeWithZoneOffset"],
  [/^(?:timestamp|(?:small)?datetime)/, "DateTime"],
  [/^date$/, "Date"],
  [/^(?:time with time zone|timetz)$/, "TimeWithLocalTZ"],
  [/^time\b/, "Time"],
  [/^(?:uuid|uniqueidentifier)$/, "UUID"],
  [/^jsonb?$/, "JSON"],
  [/^(?:struct|record|object)$/, "Dictionary"],
  [/char|text$|^(?:string|sysname|name)$/, "Text"],
];

/** Where an engine means something else by a name. */
const EXCEPTIONS: Record<string, Record<string, string>> = {
  "bigquery-cloud-sdk": { timestamp: "DateTimeWithLocalTZ" },
  sqlserver: { timestamp: "*" },
  postgres: { bit: "*" },
};

/** Lengths and members are left out, as in Metabase: dbt works them out anew at every build. */
export function typesOf(declared: string, engine: string): { base_type: string; database_type: string } {
  const name = declared
    .replace(/<.*/s, "")
    .replace(/\s*\([^)]*\)/g, "")
    .trim();
  const lower = name.toLowerCase();
  const base = EXCEPTIONS[engine]?.[lower] ?? BASE_TYPES.find(([pattern]) => pattern.test(lower))?.[1] ?? "*";
  return { base_type: `type/${base}`, database_type: name };
}

const ENGINES: Record<string, string> = {
  bigquery: "bigquery-cloud-sdk",
  fabric: "sqlserver",
  synapse: "sqlserver",
  trino: "starburst",
  spark: "sparksql",
};
const TELLING_TYPES: [RegExp, string][] = [
  [/^(?:INT64|FLOAT64|STRUCT<)/, "bigquery"],
  [/^(?:NUMBER|TIMESTAMP_NTZ|VARIANT)/, "snowflake"],
  [/^(?:nvarchar|datetime2|sysname|uniqueidentifier)/, "sqlserver"],
  [/^(?:character varying|timestamp with|integer$|jsonb)/, "postgres"],
];

/** Metabase's name for dbt's adapter. A catalog does not name its adapter, but its types mostly give it away. */
export function engineOf(adapter: string | undefined, types: string[]): string {
  const name = adapter ?? TELLING_TYPES.find(([pattern]) => types.some((type) => pattern.test(type)))?.[1] ?? "unknown";
  return ENGINES[name] ?? name;
}
