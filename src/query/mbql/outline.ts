import { asList, asText, type Data, isKey, isMap, type Key } from "../../base/data.js";
import type { Entity } from "../../content/entity.js";
import { allStages, type NativeQuery, nativeQueriesOf, queriesOf, readClause, stagesOf } from "./read.js";

/** What an entity's queries say beyond their references. */
export interface Queries {
  native: NativeQuery[];
  /** The tables and cards that its MBQL reads from. */
  sources: (Key | string)[];
  /** Those of them whose every column reaches the result. */
  shownWhole: (Key | string)[];
  /** Columns that its MBQL names by name only, as it does those of a card. */
  columnNames: string[];
}

function columnNamesIn(value: unknown): string[] {
  if (!Array.isArray(value)) {
    return isMap(value)
      ? Object.entries(value).flatMap(([key, item]) => (key.endsWith("metadata") ? [] : columnNamesIn(item)))
      : [];
  }
  const name = value[0] === "field" ? asText(readClause(value).args[0]) : undefined;
  return name === undefined ? value.flatMap(columnNamesIn) : [name];
}

function sourcesOf(stages: Data[]): (Key | string)[] {
  return stages
    .map((stage) => stage["source-card"] ?? stage["source-table"])
    .filter((source) => isKey(source) || typeof source === "string");
}

function narrows(stage: Data): boolean {
  return [stage.fields, stage.aggregation, stage.breakout].some((list) => asList(list).length > 0);
}

function shownWhole(query: Data): (Key | string)[] {
  const stages = stagesOf({ value: query, path: [] }).map(({ value }) => value);
  const open = stages.slice(stages.findLastIndex(narrows) + 1);
  const joins = open.flatMap(({ joins }) => asList(joins).filter(isMap)).filter(({ fields }) => fields === "all");
  return [...sourcesOf(open), ...joins.flatMap(shownWhole)];
}

export function queriesIn(entity: Entity): Queries | undefined {
  const queries = queriesOf(entity);
  if (queries.length === 0) return undefined;
  const hasResult = !("definition" in entity.data);
  return {
    native: nativeQueriesOf(entity),
    sources: sourcesOf(queries.flatMap(allStages).map(({ value }) => value)),
    shownWhole: hasResult ? queries.flatMap(({ value }) => shownWhole(value)) : [],
    columnNames: [...new Set(queries.flatMap(({ value }) => columnNamesIn(value)))],
  };
}
