// Metabase's types, as far as they decide what a query can do with a value.

/** `date` has no time of day, and `time` no date. A value of no known kind fits everywhere. */
export type Kind = "number" | "text" | "boolean" | "date" | "time" | "datetime";

const KINDS: [RegExp, Kind][] = [
  [/^type\/(?:Number|(?:Big)?Integer|Float|Decimal)$/, "number"],
  [/^type\/(?:Text|UUID|MySQLEnum)$/, "text"],
  [/^type\/Boolean$/, "boolean"],
  [/^type\/Date$/, "date"],
  [/^type\/Time(?:With\w+)?$/, "time"],
  [/^type\/(?:DateTime\w*|Instant)$/, "datetime"],
];

export function kindOf(type: string | undefined): Kind | undefined {
  return type === undefined ? undefined : KINDS.find(([pattern]) => pattern.test(type))?.[1];
}

/** Dates and times can be compared with each other, so they count as one. */
export function familyOf(kind: Kind): Kind {
  return kind === "time" || kind === "datetime" ? "date" : kind;
}

export const KIND_WORDS: Record<Kind, string> = {
  number: "a number",
  text: "text",
  boolean: "true or false",
  date: "a date",
  time: "a time of day",
  datetime: "a date",
};

/** The engines that refuse to compare values of different kinds without a cast. */
const STRICT_ENGINES = ["postgres", "bigquery-cloud-sdk", "athena", "presto-jdbc", "starburst", "clickhouse"];

/** Whether an engine may well take one kind for the other. Most convert a number to be compared, and a few parse dates. */
export function mayConvert(engine: string | undefined, found: Kind, wanted: Kind, isCompared: boolean): boolean {
  const families = [found, wanted].map(familyOf);
  if (families.includes("date")) return families.includes("text") && (engine === "sqlite" || engine === "mysql");
  return (
    (isCompared || (families.includes("boolean") && families.includes("number"))) &&
    !STRICT_ENGINES.includes(engine ?? "")
  );
}
