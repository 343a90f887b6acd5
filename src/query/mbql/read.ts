import { asList, asMap, asText, type Data, isMap, mapsIn, memoized, type Path, valueAt } from "../../base/data.js";
import type { Entity } from "../../content/entity.js";

// Reads queries in both dialects: legacy MBQL and MBQL 5.

export interface Located<T> {
  value: T;
  path: Path;
}

export function queriesOf({ data }: Pick<Entity, "data">): Located<Data>[] {
  const queries: Located<Data>[] = [];
  const add = (value: unknown, ...path: Path): void => {
    if (isMap(value)) queries.push({ value, path });
  };
  add(data.dataset_query, "dataset_query");
  add(data.definition, "definition");
  add(asMap(data.source).query, "source", "query");
  for (const [index, item] of asList(data.query).entries()) {
    add(asMap(item).dataset_query, "query", index, "dataset_query");
  }
  return queries;
}

export function isMbql5(query: Data): boolean {
  return "stages" in query || query["lib/type"] === "mbql/query";
}

/** The stages of a query or a join, first to last. The stages of their own joins are not among them. */
export function stagesOf({ value, path }: Located<Data>): Located<Data>[] {
  if (Array.isArray(value.stages)) {
    return value.stages
      .map((stage, index) => ({ value: stage, path: [...path, "stages", index] }))
      .filter((stage) => isMap(stage.value));
  }
  if (isMap(value.query)) return stagesOf({ value: value.query, path: [...path, "query"] });
  const inner = value["source-query"];
  return [...(isMap(inner) ? stagesOf({ value: inner, path: [...path, "source-query"] }) : []), { value, path }];
}

/** The stages of what a join reads. */
export function joinStages({ value, path }: Located<Data>): Located<Data>[] {
  if ("stages" in value) return stagesOf({ value, path });
  const inner = value["source-query"];
  if (isMap(inner)) return stagesOf({ value: inner, path: [...path, "source-query"] });
  return [{ value: { "source-table": value["source-table"] }, path }];
}

/** Every stage, those of joins included. A legacy join is a stage itself. */
export function allStages(query: Located<Data>): Located<Data>[] {
  const stages: Located<Data>[] = [];
  for (const stage of stagesOf(query)) {
    stages.push(stage);
    for (const [index, join] of asList(stage.value.joins).entries()) {
      if (isMap(join)) stages.push(...allStages({ value: join, path: [...stage.path, "joins", index] }));
    }
  }
  return stages;
}

/** A query with all its stages, those of joins included. */
export interface StagedQuery extends Located<Data> {
  stages: Located<Data>[];
  isMbql5: boolean;
}

export const stagedQueries = memoized((entity: Pick<Entity, "data">): StagedQuery[] =>
  queriesOf(entity).map((query) => ({
    value: query.value,
    path: query.path,
    stages: allStages(query),
    isMbql5: isMbql5(query.value),
  })),
);

export interface NativeQuery {
  database: unknown;
  sql: string;
  /** Where the SQL stands in the entity. */
  path: Path;
  tags: Map<string, Data>;
  /** The table that a MongoDB query runs on. */
  collection?: string;
}

/** Tags are a map by name or, in recent exports, a list. */
export function tagsByName(tags: unknown): Map<string, Data> {
  if (Array.isArray(tags)) return new Map(mapsIn(tags).map((tag) => [String(tag.name ?? ""), tag]));
  return new Map(Object.entries(asMap(tags)).map(([name, tag]) => [name, asMap(tag)]));
}

export const nativeQueriesOf = memoized((entity: Pick<Entity, "data">): NativeQuery[] =>
  stagedQueries(entity).flatMap((query) =>
    query.stages.flatMap(({ value, path }) => {
      const [holder, place] = isMap(value.native) ? [value.native, ["native", "query"]] : [value, ["native"]];
      const sql = valueAt(value, place);
      if (typeof sql !== "string") return [];
      const tags = tagsByName(holder["template-tags"] ?? holder.template_tags);
      // An old action has a raw id in its query, and the name beside it.
      const database = asText(query.value.database) ?? valueAt(entity.data, query.path.with(-1, "database_id"));
      return [{ database, sql, path: [...path, ...place], tags, collection: asText(holder.collection) }];
    }),
  ),
);

export interface Clause {
  operator: string;
  options: Data;
  /** The arguments, and where each stands in the list. */
  args: unknown[];
  places: number[];
}

/** MBQL 5 has the options second. Legacy MBQL has them last, if at all. */
export function readClause(clause: unknown[]): Clause {
  const head = String(clause[0]);
  const operator = /[^a-z-]/.test(head) ? head.toLowerCase().replaceAll("_", "-") : head;
  const last = clause.length - 1;
  const endsInOptions =
    isMap(clause[last]) ||
    (clause[last] === null && last === 2 && ["field", "value", "expression", "aggregation"].includes(operator));
  const legacyPlace = endsInOptions ? last : -1;
  const optionsAt = isMap(clause[1]) ? 1 : legacyPlace;
  const places: number[] = [];
  for (let index = 1; index <= last; index++) if (index !== optionsAt) places.push(index);
  const options = optionsAt < 0 ? {} : asMap(clause[optionsAt]);
  return { operator, options, args: places.map((index) => clause[index]), places };
}

export function expressionNames({ expressions }: Data): string[] {
  if (!Array.isArray(expressions)) return Object.keys(asMap(expressions));
  return expressions.map((clause) => `${asMap(asList(clause)[1])["lib/expression-name"]}`);
}
