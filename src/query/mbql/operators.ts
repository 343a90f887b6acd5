const OF_ONE_COLUMN = "sum avg min max distinct stddev var median cum-sum count-where share";

export const AGGREGATIONS = new Set(["count", ...OF_ONE_COLUMN.split(" ")]);
/** Every function that summarizes rows. */
export const SUMMARIES = new Set([...AGGREGATIONS, "cum-count", "sum-where", "distinct-where", "percentile"]);

/** `date` is any date or time, `unit` a unit of time, and `alike` whatever can be compared with the first argument. */
export type Argument = "any" | "number" | "text" | "boolean" | "date" | "unit" | "alike";

export interface Signature {
  /** Options are not counted. The last one stands for any further ones. */
  takes: Argument[];
  least: number;
  most: number;
  /** A type, or `first` for that of the first argument. Absent where it depends on more. */
  gives?: string;
}

/** Operators, their arguments and their result. `?` marks an optional argument, and `...` one that may be repeated. */
const SIGNATURES: [operators: string, takes: string, gives?: string][] = [
  [
    "field field-id expression aggregation metric measure value template-tag text-tag dimension variable asc desc",
    "any",
  ],
  ["aggregation-options", "any"],
  ["rows", ""],

  ["count cum-count", "any?", "type/Integer"],
  ["distinct", "any", "type/Integer"],
  ["count-where", "boolean", "type/Integer"],
  ["distinct-where", "any boolean", "type/Integer"],
  ["share", "boolean", "type/Float"],
  ["sum cum-sum median abs", "number", "first"],
  ["sum-where", "number boolean", "first"],
  ["percentile", "number number", "first"],
  ["avg stddev var sqrt exp log", "number", "type/Float"],
  ["min max", "any", "first"],
  ["offset", "any number", "first"],

  ["and or", "boolean...", "type/Boolean"],
  ["not", "boolean", "type/Boolean"],
  ["segment", "any"],
  ["is-null not-null is-empty not-empty", "any", "type/Boolean"],
  ["= != in not-in", "any alike...", "type/Boolean"],
  ["< > <= >=", "any alike", "type/Boolean"],
  ["between", "any alike alike", "type/Boolean"],
  ["inside", "number number number number number number"],
  ["contains does-not-contain starts-with ends-with", "text text...", "type/Boolean"],
  ["time-interval", "date any unit", "type/Boolean"],
  ["during", "date any unit"],
  ["relative-time-interval", "date number unit number unit"],

  // These also take dates and intervals.
  ["+ -", "any..."],
  ["*", "number..."],
  ["/", "number...", "type/Float"],
  ["power", "number number", "type/Float"],
  ["ceil floor round", "number", "type/Integer"],
  ["integer", "any", "type/Integer"],
  ["float", "any", "type/Float"],
  ["case if", "any any?"],
  ["coalesce", "any alike?...", "first"],
  ["prompt", "any..."],

  ["text", "any", "type/Text"],
  ["concat", "any...", "type/Text"],
  ["trim ltrim rtrim upper lower host domain subdomain path", "text", "type/Text"],
  ["length", "text", "type/Integer"],
  ["substring", "text number number?", "type/Text"],
  ["replace", "text text text", "type/Text"],
  ["split-part", "text text number", "type/Text"],
  ["regex-match-first", "text text", "type/Text"],
  ["collate", "text any"],
  ["day-name month-name quarter-name", "number", "type/Text"],

  ["now", "", "type/DateTimeWithTZ"],
  ["today", "", "type/Date"],
  ["date", "any", "type/Date"],
  ["datetime absolute-datetime", "any any?", "type/DateTime"],
  ["time", "any any?", "type/Time"],
  ["relative-datetime", "any unit?", "type/DateTime"],
  ["interval", "number unit"],
  ["datetime-add datetime-subtract", "date number unit", "first"],
  ["convert-timezone", "date any any?", "first"],
  ["datetime-diff", "date date unit", "type/Integer"],
  ["get-year get-quarter get-month get-day get-hour get-minute get-second", "date", "type/Integer"],
  ["get-week get-day-of-week", "date any?", "type/Integer"],
  ["temporal-extract", "date unit any?", "type/Integer"],

  // From before Metabase 39. The server still converts them.
  ["field-literal joined-field fk-> datetime-field binning-strategy named", "any any? any? any?"],
];

export const OPERATORS = new Map(
  SIGNATURES.flatMap(([operators, list, gives]) => {
    const words = list.split(" ").filter(Boolean);
    const signature: Signature = {
      takes: words.map((word) => word.replace(/\W/g, "") as Argument),
      least: words.filter((word) => !word.includes("?")).length,
      most: list.endsWith("...") ? Number.POSITIVE_INFINITY : words.length,
      gives,
    };
    return operators.split(" ").map((operator) => [operator, signature]);
  }),
);

export const TEMPORAL_UNITS = [
  ...["default", "millisecond", "second", "minute", "hour", "day", "week", "month", "quarter", "year"],
  ...["second-of-minute", "minute-of-hour", "hour-of-day", "day-of-week", "day-of-week-iso", "day-of-month"],
  ...["day-of-year", "week-of-year", "week-of-year-iso", "week-of-year-us", "week-of-year-instance"],
  ...["month-of-year", "quarter-of-year", "year-of-era"],
];

/** Which arguments of an operator are units of time. */
export const UNIT_ARGUMENTS = new Map(
  Array.from(OPERATORS, ([operator, { takes }]) => [
    operator,
    takes.flatMap((one, index) => (one === "unit" ? index : [])),
  ]),
);
