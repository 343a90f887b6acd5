import { asList, asMap } from "../../base/data.js";
import type { Slot } from "./clauses.js";
import { AGGREGATIONS, UNIT_ARGUMENTS } from "./operators.js";
import type { Clause } from "./read.js";

// What the newest servers demand of the clauses of MBQL 5.

const LEGACY =
  "aggregation-options field-id field-literal joined-field fk-> datetime-field binning-strategy named rows".split(" ");
const OF_TWO_OR_MORE = ["and", "or", "+", "-", "*", "/", "concat", "coalesce"];
const AGGREGATING = new Set([
  ...AGGREGATIONS,
  ..."cum-count sum-where distinct-where percentile metric measure aggregation offset".split(" "),
]);
const REFERENCES = ["field", "expression", "aggregation"];
const SPANS = ["default", "millisecond", "second", "minute", "hour", "day", "week", "month", "quarter", "year"];
const BINNING: unknown[] = ["default", "num-bins", "bin-width"];

function aggregates(value: unknown): boolean {
  return (
    Array.isArray(value) && (AGGREGATING.has(value[0]) || value.some(aggregates) || aggregates(asMap(value[1]).default))
  );
}

function placeRefusal({ value, role }: Slot, { operator }: Clause): string | undefined {
  if (role === "aggregation" && !aggregates(value)) return "a summary needs a function such as sum or count";
  const isColumnList = role === "breakout" || role === "fields";
  return isColumnList && !REFERENCES.includes(operator)
    ? `${role} takes only columns; make this a custom column`
    : undefined;
}

function argumentRefusal({ operator, options, args }: Clause): string | undefined {
  const [first, second] = args;
  if (OF_TWO_OR_MORE.includes(operator) && args.length < 2) return `"${operator}" needs two arguments or more`;
  if (operator === "aggregation" && typeof first === "number") {
    return "an aggregation is named by its lib/uuid, not its place";
  }
  if (operator === "field" && typeof first === "string" && !options["base-type"]) {
    return "a column that goes by name needs a base-type";
  }
  if (operator === "percentile" && typeof second === "number" && (second < 0 || second > 1)) {
    return "a percentile lies between 0 and 1";
  }
  if (operator === "offset" && second === 0) return "an offset cannot be 0";
  if (options.binning && !BINNING.includes(asMap(options.binning).strategy)) {
    return `the strategy of binning is one of ${BINNING.join(", ")}`;
  }
  const spans = operator === "temporal-extract" ? [] : (UNIT_ARGUMENTS.get(operator) ?? []);
  const unit = spans.map((index) => args[index]).find((name) => typeof name === "string" && !SPANS.includes(name));
  return unit === undefined ? undefined : `"${operator}" takes a length of time such as day or month, not ${unit}`;
}

export function clauseRefusal(slot: Slot): string | undefined {
  const { clause, stage } = slot;
  if (!clause) return undefined;
  if (LEGACY.includes(clause.operator)) return `"${clause.operator}" is legacy MBQL`;
  const isOwn = (item: unknown): boolean => asMap(asList(item)[1])["lib/expression-name"] === clause.args[0];
  // A join's conditions see the stage around the join.
  if (clause.operator === "expression" && !stage?.conditions && !asList(stage?.expressions).some(isOwn)) {
    return `this stage has no custom column "${clause.args[0]}"; one of an earlier stage is a field by that name`;
  }
  return placeRefusal(slot, clause) ?? argumentRefusal(clause);
}
