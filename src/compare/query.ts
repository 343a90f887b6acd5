import { asList, asMap, asText, type Data, isMap, mapsIn, mapValues, omit, sortedBy } from "../base/data.js";
import { isKey } from "../base/keys.js";
import { canonicalClause, withoutHints } from "../query/mbql/canonical.js";
import { stagesOf, tagsByName } from "../query/mbql/read.js";
import { fingerprint, Keyed } from "./compare.js";

// One form for legacy MBQL and MBQL 5, without the hints and ids that the server adds and drops as it likes.

/** The parts of a condition that must all hold, in no order. */
function conjuncts(conditions: unknown[], uuids: unknown[]): Keyed {
  const flatten = (clause: unknown): unknown[] =>
    asList(clause)[0] === "and" ? asList(clause).slice(2).flatMap(flatten) : [clause];
  const parts = conditions
    .filter((clause) => asList(clause).length > 0)
    .flatMap((clause) => flatten(canonicalClause(clause, uuids)));
  return new Keyed(
    sortedBy(parts, fingerprint).map((part) => [fingerprint(part), part]),
    false,
  );
}

function expressionsOf({ expressions }: Data): Keyed {
  const named = Array.isArray(expressions)
    ? expressions.map((clause) => [String(asMap(asList(clause)[1])["lib/expression-name"]), clause] as const)
    : Object.entries(asMap(expressions));
  return new Keyed(
    named.map(([name, clause]) => [name, canonicalClause(clause)]),
    Array.isArray(expressions),
  );
}

export function canonicalTags(tags: unknown): Keyed {
  const canonical = (tag: Data): Data => ({
    ...omit(withoutHints(tag), ["id"]),
    dimension: canonicalClause(tag.dimension),
    required: tag.required || undefined,
  });
  return new Keyed(
    Array.from(tagsByName(tags), ([name, tag]) => [name, canonical(tag)]),
    Array.isArray(tags),
  );
}

function canonicalJoinFields(fields: unknown): unknown {
  if (fields === "none") return undefined;
  return Array.isArray(fields) ? fields.map((field) => canonicalClause(field)) : fields;
}

function canonicalJoin(join: Data): Data {
  const own = omit(withoutHints(join), ["condition", "source-table", "source-card", "source-query"]);
  const source = "source-query" in join ? asMap(join["source-query"]) : { "source-table": join["source-table"] };
  return {
    ...own,
    strategy: join.strategy ?? "left-join",
    fields: canonicalJoinFields(join.fields),
    conditions: conjuncts([join.condition, ...asList(join.conditions)], []),
    stages: canonicalStages("stages" in join ? join : source),
  };
}

/**
 * A card tag's name, such as `#12-orders`, holds a numeric id that differs between instances. This renames the tag
 * after its `card-id`.
 */
function withoutCardNumbers(stage: Data): Data {
  const tags = [...tagsByName(stage["template-tags"])];
  const names = new Map(
    tags.flatMap(([name, tag]) => (asText(tag["card-id"]) && /^#\d/.test(name) ? [[name, `#${tag["card-id"]}`]] : [])),
  );
  if (names.size === 0 || typeof stage.native !== "string") return stage;
  const renamed = tags.map(([old, tag]) => {
    const name = names.get(old);
    return name ? ([name, { ...tag, name, "display-name": undefined }] as const) : ([old, tag] as const);
  });
  return {
    ...stage,
    native: stage.native.replace(/\{\{\s*(#[^\s{}]+)\s*\}\}/g, (text, name) =>
      names.has(name) ? `{{${names.get(name)}}}` : text,
    ),
    "template-tags": Array.isArray(stage["template-tags"])
      ? renamed.map(([, tag]) => tag)
      : Object.fromEntries(renamed),
  };
}

function canonicalStage(given: Data): Data {
  const stage = withoutCardNumbers(
    isMap(given.native) ? { ...omit(given.native, ["query"]), native: given.native.query } : given,
  );
  const aggregations =
    typeof asList(stage.aggregation)[0] === "string" ? [stage.aggregation] : asList(stage.aggregation);
  const uuids = aggregations.map((clause) => asMap(asList(clause)[1])["lib/uuid"]);
  const inOrder = (clauses: unknown): Keyed => {
    const list = asList(clauses).map((clause) => canonicalClause(clause, uuids));
    return new Keyed(
      list.map((clause) => [fingerprint(clause), clause]),
      true,
    );
  };
  const source = stage["source-table"];
  return {
    ...omit(withoutHints(stage), ["filter", "source-query", "database", "type"]),
    ...(typeof source === "string" && { "source-table": undefined, "source-card": source }),
    ...mapValues({ aggregation: aggregations, breakout: stage.breakout, "order-by": stage["order-by"] }, inOrder),
    // An empty `fields` means all columns, so adding the first one must be reported as dropping the others.
    fields: asList(stage.fields).length > 0 ? inOrder(stage.fields) : "all",
    filters: conjuncts([stage.filter, ...asList(stage.filters)], uuids),
    expressions: expressionsOf(stage),
    joins: new Keyed(
      mapsIn(stage.joins).map((join) => [String(join.alias), canonicalJoin(join)]),
      true,
    ),
    "template-tags": canonicalTags(stage["template-tags"]),
  };
}

function canonicalStages(query: Data): Keyed {
  return new Keyed(
    stagesOf({ value: query, path: [] }).map(({ value }, index) => [`${index}`, canonicalStage(value)]),
    true,
  );
}

export function canonicalQuery(query: unknown): unknown {
  if (!isMap(query) || Object.keys(query).length === 0) return query;
  // Old segments have a bare stage for a query.
  const table = query["source-table"];
  const isBare = !["database", "stages", "query", "native"].some((key) => key in query);
  const own = isBare
    ? { database: isKey(table) ? table[0] : undefined }
    : omit(withoutHints(query), ["type", "query", "native", "info"]);
  return { ...own, stages: canonicalStages(query) };
}
