import type { Data } from "../../base/data.js";
import { readClause } from "./read.js";

// Clauses without the hints and ids that the server adds and drops as it likes.

const HINT =
  /^(?:lib\/|metabase\.|qp\/)|^(?:base|effective|database|semantic)[-_]type$|^(?:ident|source-metadata|inherited-temporal-unit|original-temporal-unit)$|-idents$/;

const DEFAULTS: Data = { "include-current": false, "case-sensitive": true };

export function withoutHints(map: Data): Data {
  return Object.fromEntries(Object.entries(map).filter(([key, value]) => !HINT.test(key) && value !== null));
}

/** Any clause as `[operator, options, ...arguments]`. `uuids` are those of the stage's aggregations. */
export function canonicalClause(value: unknown, uuids: unknown[] = []): unknown {
  if (!Array.isArray(value)) return value;
  if (typeof value[0] !== "string") return value.map((item) => canonicalClause(item, uuids));
  const clause = readClause(value);
  const { operator } = clause;
  const { default: fallback, ...given } = withoutHints(clause.options);
  const options = Object.fromEntries(Object.entries(given).filter(([key, value]) => DEFAULTS[key] !== value));
  if (operator === "field" || operator === "field-id") return ["field", options, clause.args[0]];
  if (operator === "aggregation") {
    return [operator, {}, typeof clause.args[0] === "string" ? uuids.indexOf(clause.args[0]) : clause.args[0]];
  }
  const args = [...clause.args, ...(fallback === undefined ? [] : [fallback])].map((item) =>
    canonicalClause(item, uuids),
  );
  if (operator !== "aggregation-options" || !Array.isArray(args[0])) return [operator, options, ...args];
  return args[0].with(1, { ...args[0][1], ...options });
}
