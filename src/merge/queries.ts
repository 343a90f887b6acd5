import { asList, type Data, isMap, type Path } from "../base/data.js";
import { fingerprint } from "../diff/compare.js";
import { isMbql5, readClause, stagesOf } from "../query/mbql/read.js";
import { aggregationName } from "../query/mbql/results.js";

export const QUERY_KEYS = ["dataset_query", "definition", "source", "query"];

export function isQueryAt(path: Path, sides: unknown[]): boolean {
  const place = path.join(".");
  return (
    (/(?:^|\.)dataset_query$/.test(place) || place === "definition" || place === "source.query") && sides.some(isMap)
  );
}

/** The conditions of a legacy filter. */
export function conjunctsOf(filter: unknown): unknown[] {
  const clause = asList(filter);
  if (clause.length === 0) return [];
  return clause[0] === "and" ? clause.slice(1).flatMap(conjunctsOf) : [filter];
}

/**
 * Whether one side changed what the other's clauses stand on: the dialect, the sources, the stages, or the places by
 * which legacy MBQL knows its summaries.
 */
export function areEntangled(queries: Data[]): boolean {
  const stages = queries.map((value) => stagesOf({ value, path: [] }).map((stage) => stage.value));
  const frames = queries.map((query, side) =>
    fingerprint([
      isMbql5(query),
      query.database,
      stages[side]?.map((stage) => [stage["source-table"], stage["source-card"], "native" in stage]),
    ]),
  );
  const summaries = stages.map((own) =>
    fingerprint(own.map(({ aggregation }) => aggregation ?? [])).replace(/\]*$/, ""),
  );
  const [base = "", ...edited] = summaries;
  const isOnlyAppended = edited.includes(base) && edited.every((text) => text.startsWith(base));
  const goesByPlace = /\["aggregation",\d/.test(JSON.stringify(queries));
  return new Set(frames).size > 1 || (goesByPlace && !isOnlyAppended);
}

/** Whether two sides add columns of one name. The second would become `sum_2`, and its chart show the first. */
export function shareName(list: unknown, ours: unknown[], theirs: unknown[]): boolean {
  if (list !== "aggregation" && list !== "breakout" && list !== "fields") return false;
  const nameOf = (item: unknown): unknown => {
    const { operator, options, args } = readClause(asList(item));
    return (
      options.name ?? (list === "aggregation" ? (aggregationName(operator, []) ?? operator) : [args[0]].flat().at(-1))
    );
  };
  return ours.some((own) => theirs.map(nameOf).includes(nameOf(own)));
}
