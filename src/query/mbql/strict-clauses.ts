import { asList, asMap } from "../../base/data.js";
import type { Slot } from "./clauses.js";
import { SUMMARIES } from "./operators.js";
import type { Clause } from "./read.js";

// What the newest servers demand of the clauses of MBQL 5.

const LEGACY =
  "aggregation-options field-id field-literal joined-field fk-> datetime-field binning-strategy named rows".split(" ");
const OF_TWO_OR_MORE = ["and", "or", "+", "-", "*", "/", "concat", "coalesce"];
const AGGREGATING = new Set([...SUMMARIES, "metric", "measure", "aggregation", "offset"]);
const REFERENCES = ["field", "expression", "aggregation"];
const TIME_SPANS = ["millisecond", "second", "minute", "hour"];
const SPANS = [...TIME_SPANS, "day", "week", "month", "quarter", "year"];
const SHARED_PARTS =
  "second-of-minute minute-of-hour hour-of-day day-of-week day-of-month month-of-year quarter-of-year year-of-era".split(
    " ",
  );
const BUCKETS = ["default", ...SPANS, ...SHARED_PARTS, "day-of-year", "week-of-year"];
const PARTS = [...SHARED_PARTS, "day-of-week-iso", "week-of-year-iso", "week-of-year-us", "week-of-year-instance"];
const DATETIME_MODES =
  "iso simple iso-bytes simple-bytes unix-seconds unix-milliseconds unix-microseconds unix-nanoseconds".split(" ");
const BINNING: unknown[] = ["default", "num-bins", "bin-width"];

/** What an argument must be, in words and as a test. */
type Demand = [what: string, accepts: (value: unknown) => boolean];

function oneOf(names: string[]): Demand {
  return [`one of ${names.join(", ")}`, (value) => names.includes(`${value}`.toLowerCase())];
}

function isTimeZone(value: unknown): boolean {
  if (typeof value !== "string") return false;
  if (/^(?:Z|[+-]\d\d:?\d\d)$/.test(value)) return true;
  try {
    return Boolean(new Intl.DateTimeFormat("en", { timeZone: value }));
  } catch {
    return false;
  }
}

const SPAN = oneOf(SPANS);
const WEEK_MODE = oneOf(["iso", "us", "instance"]);
const WHOLE: Demand = ["a whole number", Number.isInteger];
const TEXT: Demand = ["plain text", (value) => typeof value === "string"];
const ZONE: Demand = ["a time zone such as Europe/Paris", isTimeZone];

/** For each operator, by the place of the argument. */
const DEMANDS: Record<string, Record<number, Demand>> = {
  "time-interval": {
    1: [
      "a whole number, current, last or next",
      (value) => Array.isArray(value) || Number.isInteger(value) || /^(?:current|last|next)$/.test(`${value}`),
    ],
    2: SPAN,
  },
  "relative-time-interval": { 1: WHOLE, 2: SPAN, 3: WHOLE, 4: SPAN },
  "relative-datetime": {
    0: ["a whole number or current", (value) => Number.isInteger(value) || value === "current"],
    1: oneOf(["default", ...SPANS]),
  },
  "absolute-datetime": { 1: oneOf(BUCKETS) },
  time: { 1: oneOf(["default", ...TIME_SPANS]) },
  "datetime-add": { 2: SPAN },
  "datetime-subtract": { 2: SPAN },
  "datetime-diff": { 2: oneOf(SPANS.slice(1)) },
  "temporal-extract": { 1: oneOf(PARTS), 2: WEEK_MODE },
  "get-week": { 1: WEEK_MODE },
  "get-day-of-week": { 1: WEEK_MODE },
  interval: { 0: WHOLE, 1: SPAN },
  during: { 2: SPAN },
  "convert-timezone": { 1: ZONE, 2: ZONE },
  replace: { 1: TEXT, 2: TEXT },
  collate: { 1: TEXT },
  "split-part": {
    1: ["text that is not empty", (value) => typeof value === "string" && value !== ""],
    2: ["a position from 1", (value) => typeof value !== "number" || value >= 1],
  },
  percentile: { 1: ["a number between 0 and 1", (value) => typeof value !== "number" || (value >= 0 && value <= 1)] },
  offset: { 1: ["a whole number other than 0", (value) => Number.isInteger(value) && value !== 0] },
};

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
  const [first] = args;
  if (OF_TWO_OR_MORE.includes(operator) && args.length < 2) return `"${operator}" needs two arguments or more`;
  if (operator === "aggregation" && typeof first === "number") {
    return "an aggregation is named by its lib/uuid, not its place";
  }
  if (operator === "field" && typeof first === "string" && !options["base-type"]) {
    return "a column that goes by name needs a base-type";
  }
  if ((operator === "case" || operator === "if") && asList(first).length === 0) return `"${operator}" needs a branch`;
  for (const [place, [what, accepts]] of Object.entries(DEMANDS[operator] ?? {})) {
    const value = args[Number(place)];
    if (value !== undefined && !accepts(value)) {
      return `"${operator}" takes ${what}, not ${Array.isArray(value) ? "a formula" : JSON.stringify(value)}`;
    }
  }
  return undefined;
}

function optionRefusal({ operator, options }: Clause): string | undefined {
  const { binning, mode, "temporal-unit": unit } = options;
  if (operator === "field" && unit != null && !BUCKETS.includes(`${unit}`)) {
    return `the temporal-unit of a column is one of ${BUCKETS.join(", ")}, not ${unit}`;
  }
  const plain = (name: unknown): string => `${name}`.toLowerCase().replaceAll("-", "");
  if (operator === "datetime" && mode != null && !DATETIME_MODES.map(plain).includes(plain(mode))) {
    return `the mode of "datetime" is one of ${DATETIME_MODES.join(", ")}`;
  }
  if (!binning) return undefined;
  const { strategy } = asMap(binning);
  const size = asMap(binning)[`${strategy}`];
  if (!BINNING.includes(strategy)) return `the strategy of binning is one of ${BINNING.join(", ")}`;
  return strategy === "default" || Number(size) > 0 ? undefined : `this binning needs a ${strategy} above 0`;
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
  return placeRefusal(slot, clause) ?? argumentRefusal(clause) ?? optionRefusal(clause);
}
