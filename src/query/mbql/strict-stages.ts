import { asList, asMap, type Data, isMap, mapsIn, type Path } from "../../base/data.js";
import { tagsOf } from "./clauses.js";
import { type Located, stagesOf } from "./read.js";

// What the newest servers demand of the stages and joins of MBQL 5. Older ones store a query as it comes.

export interface Refusal {
  path: Path;
  reason: string;
}

const LEGACY_KEYS: Record<string, string> = {
  filter: "filters, a list",
  "source-query": "an earlier stage",
  "source-metadata": "nothing",
  type: "lib/type",
  database: "the query's own database",
};
const MBQL_KEYS = ["source-table", "source-card", "fields", "filters", "breakout", "aggregation", "order-by", "limit"];
const NOT_IN_NATIVE = [...MBQL_KEYS, "query", "page", "offset", "args"];
const NOT_IN_JOIN = ["source-table", "source-card", "source-query", "filter", "filters", "parameters"];

const NOT_AT_TOP = [
  "type",
  "query",
  "native",
  "source-table",
  "source-query",
  "filter",
  "filters",
  "joins",
  "expressions",
];
const CLAUSE_LISTS = ["joins", "expressions", "fields", "filters", "breakout", "aggregation", "order-by"];
const TAG_NEEDS: Record<string, string> = {
  dimension: "widget-type",
  snippet: "snippet-name",
  card: "card-id",
  table: "table-id",
};

function present(value: Data, keys: string[]): string[] {
  return keys.filter((key) => value[key] != null && (!Array.isArray(value[key]) || asList(value[key]).length > 0));
}

function withoutUuids(clause: unknown): string {
  // A replacer makes this several times slower, and few clauses need it.
  const text = `${JSON.stringify(clause)}`;
  return text.includes("lib/uuid")
    ? JSON.stringify(clause, (key, value) => (key === "lib/uuid" ? undefined : value))
    : text;
}

function* repeats(items: unknown[], path: Path, what: string): Generator<Refusal> {
  const seen = new Set<unknown>();
  for (const [index, item] of items.entries()) {
    if (item !== undefined && seen.has(item)) yield { path: [...path, index], reason: `${what} stands twice` };
    seen.add(item);
  }
}

function* inJoin({ value, path }: Located<Data>): Generator<Refusal> {
  for (const key of present(value, NOT_IN_JOIN)) {
    yield { path: [...path, key], reason: `a join has no ${key} of its own; that belongs in its stages` };
  }
  if (present(value, ["conditions", "condition"]).length === 0) yield { path, reason: "a join needs conditions" };
  if (!value.alias) yield { path: [...path, "alias"], reason: "a join needs an alias" };
  if (Array.isArray(value.stages)) yield* inStages({ value, path });
}

function* inTag({ value: tag, path }: Located<Data>): Generator<Refusal> {
  for (const key of ["display-name", TAG_NEEDS[`${tag.type}`] ?? []].flat()) {
    // A null id is what an export leaves of something deleted, which has a rule of its own.
    if (tag[key] === undefined || tag[key] === "") yield { path: [...path, key], reason: `this tag needs a ${key}` };
  }
  if (tag.dimension != null && tag.type !== "dimension" && tag.type !== "temporal-unit") {
    yield {
      path: [...path, "dimension"],
      reason: `a tag of type ${tag.type} has no dimension; a field filter has the type dimension`,
    };
  }
}

function* inStage({ value, path }: Located<Data>, isFirst: boolean): Generator<Refusal> {
  const at = (key: string, reason: string): Refusal => ({ path: [...path, key], reason });
  const isNative = "native" in value || value["lib/type"] === "mbql.stage/native";
  for (const key of present(value, Object.keys(LEGACY_KEYS))) {
    yield at(key, `${key} is legacy MBQL; in its place write ${LEGACY_KEYS[key]}`);
  }
  if (isNative) {
    if (!isFirst) yield at("native", "only the first stage can be native");
    if (value["lib/type"] === "mbql.stage/mbql") yield at("native", "a stage with native SQL is an mbql.stage/native");
    for (const key of present(value, NOT_IN_NATIVE)) yield at(key, `a native stage has no ${key}; add a stage for it`);
    for (const tag of tagsOf({ value, path })) yield* inTag(tag);
    return;
  }
  for (const key of CLAUSE_LISTS) {
    if (Array.isArray(value[key]) && value[key].length === 0) yield at(key, `${key} is an empty list; leave it out`);
  }
  if (isMap(value.page) && !(Number(value.page.page) >= 1 && Number(value.page.items) >= 1)) {
    yield at("page", "page needs the numbers page and items, each 1 or more");
  }
  const sources = present(value, ["source-table", "source-card"]);
  if (sources.length > Number(isFirst)) {
    yield at(`${sources.at(-1)}`, "only the first stage has a source, and only one");
  }
  if (typeof value["source-table"] === "string") yield at("source-table", "a card is read with source-card");
  if (isMap(value.expressions)) yield at("expressions", "expressions is a list, each with its lib/expression-name");
  const names = asList(value.expressions).map((clause) => asMap(asList(clause)[1])["lib/expression-name"]);
  if (names.includes(undefined)) yield at("expressions", "each expression needs a lib/expression-name");
  yield* repeats(names, [...path, "expressions"], "this custom column's name");
  for (const key of ["breakout", "fields", "order-by"]) {
    if (asList(value[key]).length > 1) {
      yield* repeats(asList(value[key]).map(withoutUuids), [...path, key], `this ${key} item`);
    }
  }
  const joins = mapsIn(value.joins);
  yield* repeats(
    joins.map(({ alias }) => alias),
    [...path, "joins"],
    "this join's alias",
  );
  for (const [index, join] of joins.entries()) yield* inJoin({ value: join, path: [...path, "joins", index] });
}

/** Checks the stages of a query or of a join. */
function* inStages(query: Located<Data>): Generator<Refusal> {
  for (const [index, stage] of stagesOf(query).entries()) yield* inStage(stage, index === 0);
}

export function* queryRefusals(query: Located<Data>): Generator<Refusal> {
  for (const key of present(query.value, NOT_AT_TOP)) {
    yield { path: [...query.path, key], reason: `a query with stages has no ${key} beside them` };
  }
  yield* inStages(query);
}
