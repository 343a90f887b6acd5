import { asList, asMap, type Data, isMap, mapsIn, omit } from "../../base/data.js";
import { tagsByName } from "./read.js";

// Converts MBQL 5 to legacy MBQL. The API of Metabase 57 to 59 returns MBQL 5, but their importer reads only legacy
// MBQL.

const TEXT_MATCHES = ["contains", "does-not-contain", "starts-with", "ends-with"];
const NAMES = ["name", "display-name"];

function withoutLib(map: Data): Data {
  return Object.fromEntries(Object.entries(map).filter(([key]) => !/^(?:metabase\.)?lib[./]/.test(key)));
}

function orNothing(options: Data): Data[] {
  return Object.keys(options).length > 0 ? [options] : [];
}

/** `uuids` are those of the stage's aggregations, in order. */
function clauseOf(value: unknown, uuids: unknown[]): unknown {
  if (!Array.isArray(value)) return value;
  const [operator, given, ...rest] = value;
  const convert = (item: unknown): unknown => clauseOf(item, uuids);
  if (typeof operator !== "string" || !isMap(given)) return value.map(convert);
  const isTypeAdded = Object.keys(given).some((key) => key.endsWith("/transformation-added-base-type"));
  const options = omit(withoutLib(given), ["effective-type", ...(isTypeAdded ? ["base-type"] : [])]);
  if (operator === "field") return [operator, rest[0], orNothing(options)[0] ?? null];
  if (operator === "expression") return [operator, rest[0], ...orNothing(options)];
  if (operator === "aggregation") return [operator, uuids.indexOf(rest[0]), ...orNothing(options)];
  if (operator === "value") {
    const types = Object.entries(options).filter(([key]) => key.endsWith("-type") || key === "unit");
    return [
      operator,
      rest[0],
      orNothing(Object.fromEntries(types.map(([key, type]) => [key.replace("-", "_"), type])))[0] ?? null,
    ];
  }
  const args = rest.map(convert);
  if (operator === "offset") return [operator, omit(given, ["lib/expression-name"]), ...args];
  if (operator === "case" || operator === "if") {
    const fallback = args[1] ?? convert(options.default);
    return [operator, args[0], ...(fallback === undefined ? [] : [{ default: fallback }])];
  }
  const own = omit(options, [...NAMES, "base-type"]);
  return TEXT_MATCHES.includes(operator) && args.length > 2
    ? [operator, own, ...args]
    : [operator, ...args, ...orNothing(own)];
}

function aggregationOf(clause: unknown, uuids: unknown[]): unknown {
  const names = Object.entries(asMap(asList(clause)[1])).filter(([key]) => NAMES.includes(key));
  const legacy = clauseOf(clause, uuids);
  return names.length > 0 && asList(clause)[0] !== "offset"
    ? ["aggregation-options", legacy, Object.fromEntries(names)]
    : legacy;
}

function allOf(conditions: unknown, uuids: unknown[]): unknown {
  const parts = asList(conditions).map((clause) => clauseOf(clause, uuids));
  return parts.length > 1 ? ["and", ...parts] : parts[0];
}

function defined(map: Data): Data {
  return Object.fromEntries(Object.entries(map).filter(([, value]) => value !== undefined));
}

function joinOf(join: Data): Data {
  const source = stagesOf(join.stages);
  const isPlain = Object.keys(source).length === 1 && "source-table" in source;
  return defined({
    ...omit(withoutLib(join), ["stages", "conditions"]),
    ...(isPlain ? source : { "source-query": source }),
    fields: clauseOf(join.fields, []),
    condition: allOf(join.conditions, []),
  });
}

function stageOf(stage: Data): Data {
  const uuids = asList(stage.aggregation).map((clause) => asMap(asList(clause)[1])["lib/uuid"]);
  const each = (key: string, convert = clauseOf): unknown[] | undefined =>
    stage[key] ? asList(stage[key]).map((item) => convert(item, uuids)) : undefined;
  const expressions = asList(stage.expressions).map((clause) => [
    asMap(asList(clause)[1])["lib/expression-name"],
    clauseOf(clause, uuids),
  ]);
  const tags = Array.from(tagsByName(stage["template-tags"]), ([name, tag]) => [
    name,
    defined({ ...withoutLib(tag), dimension: clauseOf(tag.dimension, []) }),
  ]);
  const card = stage["source-card"];
  return defined({
    ...omit(withoutLib(stage), ["source-card", "filters"]),
    ...(card !== undefined && { "source-table": typeof card === "number" ? `card__${card}` : card }),
    ...("native" in stage && { "template-tags": Object.fromEntries(tags) }),
    joins: each("joins", (join) => joinOf(asMap(join))),
    expressions: expressions.length > 0 ? Object.fromEntries(expressions) : undefined,
    filter: allOf(stage.filters, uuids),
    aggregation: each("aggregation", aggregationOf),
    breakout: each("breakout"),
    fields: each("fields"),
    "order-by": each("order-by"),
  });
}

function stagesOf(stages: unknown): Data {
  return mapsIn(stages)
    .map(stageOf)
    .reduce((inner, stage) => ({ ...stage, "source-query": inner }));
}

/** A legacy query comes back as it is. A segment's `definition` is a bare stage. */
export function toLegacy(query: unknown, isBare = false): unknown {
  if (!isMap(query) || mapsIn(query.stages).length === 0) return query;
  const { native, ...stage } = stagesOf(query.stages);
  if (isBare) return stage;
  const own = omit(withoutLib(query), ["stages"]);
  return native === undefined
    ? { ...own, type: "query", query: stage }
    : { ...own, type: "native", native: { ...stage, query: native } };
}
