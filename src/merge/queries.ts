import { asList, asMap, type Data, isMap, type Path } from "../base/data.js";
import { fingerprint } from "../compare/compare.js";
import { canonicalQuery } from "../compare/query.js";
import { canonicalClause } from "../query/mbql/canonical.js";
import { isMbql5, readClause, stagesOf } from "../query/mbql/read.js";
import { aggregationName } from "../query/mbql/results.js";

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

/** What a query means, and the order of its filters, which people choose although it changes no result. */
export function queryMeaning(query: unknown): unknown {
  const filters = stagesOf({ value: asMap(query), path: [] }).map(({ value }) =>
    canonicalClause([value.filter, ...asList(value.filters)].flatMap(conjunctsOf)),
  );
  return [canonicalQuery(query), filters];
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

/** The name of the column that an item of `aggregation`, `breakout` or `fields` returns. */
export function columnName(list: string, item: unknown): string {
  const { operator, options, args } = readClause(asList(canonicalClause(item)));
  const usual = list === "aggregation" ? (aggregationName(operator, []) ?? operator) : [args[0]].flat().at(-1);
  return `${options.name ?? usual}`;
}

/**
 * Whether two sides add rival clauses: two sorts by one column, or two columns of one name. The second column would
 * become `sum_2`, and its chart show the first.
 */
export function areRivals(list: string, ours: unknown[], theirs: unknown[]): boolean {
  if (!["aggregation", "breakout", "fields", "order-by"].includes(list)) return false;
  const all = [ours, theirs].flat(Infinity);
  const nameOf = (item: unknown): string =>
    list === "order-by" ? fingerprint(asList(canonicalClause(item, all))[2]) : columnName(list, item);
  return ours.some((own) => theirs.map(nameOf).includes(nameOf(own)));
}
