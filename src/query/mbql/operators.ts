const OF_ONE_COLUMN = "sum avg min max distinct stddev var median cum-sum count-where share";

export const AGGREGATIONS = new Set(["count", ...OF_ONE_COLUMN.split(" ")]);

/** The least and the most arguments of each MBQL operator, options not counted. */
const BY_ARITY: [least: number, most: number, operators: string][] = [
  [0, 0, "now today rows"],
  [0, 1, "count cum-count"],
  [
    1,
    1,
    "field field-id expression aggregation metric segment measure value template-tag text-tag aggregation-options",
  ],
  [1, 1, "asc desc not is-null not-null is-empty not-empty dimension variable"],
  [1, 1, OF_ONE_COLUMN],
  [1, 1, "abs ceil floor round sqrt exp log length trim ltrim rtrim upper lower host domain subdomain path"],
  [1, 1, "text integer float date day-name month-name quarter-name"],
  [1, 1, "get-year get-quarter get-month get-day get-hour get-minute get-second"],
  [1, 2, "get-week get-day-of-week relative-datetime absolute-datetime time datetime case if"],
  [1, Number.POSITIVE_INFINITY, "and or + - * / concat coalesce prompt"],
  [2, 2, "< > <= >= percentile sum-where distinct-where power regex-match-first interval offset collate"],
  [2, 3, "substring convert-timezone temporal-extract"],
  [2, Number.POSITIVE_INFINITY, "= != in not-in contains does-not-contain starts-with ends-with"],
  [3, 3, "between time-interval during replace split-part datetime-add datetime-subtract datetime-diff"],
  [5, 5, "relative-time-interval"],
  [6, 6, "inside"],
  // From before Metabase 39. The server still converts them.
  [1, 4, "field-literal joined-field fk-> datetime-field binning-strategy named"],
];

export const ARITY = new Map(
  BY_ARITY.flatMap(([least, most, operators]) => operators.split(" ").map((operator) => [operator, { least, most }])),
);

export const TEMPORAL_UNITS = [
  ...["default", "millisecond", "second", "minute", "hour", "day", "week", "month", "quarter", "year"],
  ...["second-of-minute", "minute-of-hour", "hour-of-day", "day-of-week", "day-of-week-iso", "day-of-month"],
  ...["day-of-year", "week-of-year", "week-of-year-iso", "week-of-year-us", "week-of-year-instance"],
  ...["month-of-year", "quarter-of-year", "year-of-era"],
];

/** Which arguments of an operator are units of time. */
export const UNIT_ARGUMENTS = new Map(
  Object.entries({
    "time-interval": [2],
    "relative-time-interval": [2, 4],
    "relative-datetime": [1],
    "datetime-add": [2],
    "datetime-subtract": [2],
    "datetime-diff": [2],
    "temporal-extract": [1],
    interval: [1],
    during: [2],
  }),
);
