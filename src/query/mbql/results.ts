import type { Column } from "../columns.js";
import { OPERATORS } from "./operators.js";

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

/** Undefined where Metabase makes the name from a translated title. */
export function aggregationName(operator: string, [first]: Column[]): string | undefined {
  if (operator === "sum-where") return first && `sum_where_${first.name}`;
  return NAMED_AS_IS.has(operator) ? operator : NAMES.get(operator);
}

export function resultType(operator: string, [first]: Column[]): string | undefined {
  const gives = OPERATORS.get(operator)?.gives;
  return gives === "first" ? first?.type : gives;
}

/** Grouping by `day-of-week` gives numbers. */
export function bucketedType(type: string | undefined, unit: unknown): string | undefined {
  return `${unit}`.includes("-of-") ? "type/Integer" : type;
}
