import type { Column } from "../columns.js";

// The name and the type of what an operator gives.

function table(rows: Record<string, string>): Map<string, string> {
  return new Map(Object.entries(rows).flatMap(([value, keys]) => keys.split(" ").map((key) => [key, value])));
}

const NAMES = table({
  count: "count cum-count distinct",
  count_where: "count-where",
  sum: "sum cum-sum",
  expression: "+ - * /",
});
const NAMED_AS_IS = new Set("avg min max median stddev var share percentile case if offset".split(" "));

const TYPES = table({
  "type/Integer":
    "count cum-count count-where distinct distinct-where length ceil floor round integer datetime-diff temporal-extract get-year get-quarter get-month get-week get-day get-day-of-week get-hour get-minute get-second",
  "type/Float": "avg stddev var share / sqrt exp log power float",
  "type/Text":
    "concat substring replace trim ltrim rtrim upper lower regex-match-first split-part text host domain subdomain path day-name month-name quarter-name",
  "type/Boolean":
    "= != < > <= >= and or not between in not-in is-null not-null is-empty not-empty contains does-not-contain starts-with ends-with time-interval",
  "type/Date": "date today",
});
const KEEPS_TYPE = new Set("sum cum-sum sum-where min max median percentile abs offset coalesce".split(" "));

/** Undefined where Metabase makes the name from a translated title. */
export function aggregationName(operator: string, [first]: Column[]): string | undefined {
  if (operator === "sum-where") return first && `sum_where_${first.name}`;
  return NAMED_AS_IS.has(operator) ? operator : NAMES.get(operator);
}

export function resultType(operator: string, [first]: Column[]): string | undefined {
  return KEEPS_TYPE.has(operator) ? first?.type : TYPES.get(operator);
}

/** Grouping by `day-of-week` gives numbers. */
export function bucketedType(type: string | undefined, unit: unknown): string | undefined {
  return `${unit}`.includes("-of-") ? "type/Integer" : type;
}
