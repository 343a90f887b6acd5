import { asList, asMap, type Data, isMap } from "../../base/data.js";
import { isFieldKey, isKey } from "../../base/keys.js";
import { didYouMean, nearest } from "../../base/suggest.js";
import { count } from "../../base/text.js";
import { canonicalClause } from "../../query/mbql/canonical.js";
import { type Slot, slotsOf, tagsOf } from "../../query/mbql/clauses.js";
import { AGGREGATIONS, OPERATORS, SUMMARIES, TEMPORAL_UNITS, UNIT_ARGUMENTS } from "../../query/mbql/operators.js";
import { type Clause, type Located, stagedQueries, stagesOf } from "../../query/mbql/read.js";
import { defineRules, type Problem } from "../rule.js";

const NAMED = new Set(["expression", "metric", "segment", "measure", "template-tag"]);

const SOURCES = ["source-table", "source-card", "source-query", "native"];
const TAG_TYPES = ["text", "number", "date", "boolean", "dimension", "temporal-unit", "card", "snippet", "table"];

function placementFault({ value, role }: Slot): string | undefined {
  const head = `${asList(value)[0]}`;
  if (role === "order-by" && !/^(?:asc|desc)$/i.test(head) && OPERATORS.has(head)) {
    return 'Each item of order-by must start with "asc" or "desc".';
  }
  if (role === "filters" && AGGREGATIONS.has(head)) {
    return `"${head}" is an aggregation, not a condition. Filter on it in a later stage.`;
  }
  if (role === "aggregation" && !Array.isArray(value)) {
    return "Each aggregation must be a list that starts with an operator.";
  }
  return role === "branch" && asList(value).length !== 2 ? "Each branch must be [condition, value]." : undefined;
}

/** A summary within a condition, as in `sum(total) > 100`. */
function isSummaryInFilter({ clause, path }: Slot): boolean {
  const part = path.findLast((key) => typeof key === "string" && key !== "default");
  return (part === "filters" || part === "filter") && SUMMARIES.has(`${clause?.operator}`);
}

function clauseFault(
  list: unknown[],
  { operator, options, args }: Clause,
  { stage = {}, query }: Slot,
): string | undefined {
  if (typeof list[0] !== "string") return "A clause must start with the name of an operator.";
  const arity = OPERATORS.get(operator);
  if (!arity) return `"${list[0]}" is not an MBQL operator.${didYouMean(operator, OPERATORS.keys()) || " Correct it."}`;
  if (operator === "template-tag" && args.length === 0 && "id" in options) return undefined;
  if (query?.isMbql5 && !isMap(list[1])) {
    return `In MBQL 5 a map of options must follow "${operator}". Add {} if there are none.`;
  }
  // Legacy MBQL may have a null where options would be.
  const given = args.length > arity.most && args.at(-1) === null ? args.length - 1 : args.length;
  if (given < arity.least || given > arity.most) {
    const side = given < arity.least ? "at least " : "at most ";
    const bound = arity.least === arity.most ? "" : side;
    return `"${operator}" takes ${bound}${count(given < arity.least ? arity.least : arity.most, "argument")}, not ${given}.`;
  }
  const [first] = args;
  if (
    operator === "field" &&
    !(isKey(first) && isFieldKey(first)) &&
    typeof first !== "string" &&
    typeof first !== "number"
  ) {
    return "A field is named by [database, schema, table, field] or by a column name.";
  }
  if (NAMED.has(operator) && typeof first !== "string" && typeof first !== "number") {
    return `"${operator}" needs a name or an id.`;
  }
  if (operator === "aggregation" && !hasAggregation(stage, first)) {
    return `This stage has no aggregation ${first}. Point at one that it has.`;
  }
  const units = [options["temporal-unit"], ...(UNIT_ARGUMENTS.get(operator) ?? []).map((index) => args[index])];
  const unit = units.find(
    (name) => typeof name === "string" && !TEMPORAL_UNITS.includes(name.toLowerCase().replaceAll("_", "-")),
  );
  return unit === undefined ? undefined : `"${unit}" is not a unit of time.${didYouMean(`${unit}`, TEMPORAL_UNITS)}`;
}

/** Metabase itself saves legacy queries that sort by an aggregation they have lost, so only MBQL 5 is held to this. */
function hasAggregation({ aggregation }: Data, id: unknown): boolean {
  return typeof id !== "string" || asList(aggregation).some((clause) => asMap(asList(clause)[1])["lib/uuid"] === id);
}

/**
 * Two queries may lack a source: an empty one, which Metabase itself saves, and an old segment's, which uses
 * `table_id`.
 */
function checkSource(query: Located<Data>): Problem[] {
  const [first] = query.path[0] === "definition" ? [] : stagesOf(query);
  const keys = Object.keys(first?.value ?? {}).filter(
    (key) => !/^(?:database|type|query|stages|info|middleware|parameters|lib\/.*)$/.test(key),
  );
  if (
    !first ||
    keys.length === 0 ||
    keys.some((key) => SOURCES.includes(key.replace("_", "-"))) ||
    query.value.type === "internal"
  ) {
    return [];
  }
  const misspelling = nearest("source-table", keys) ?? nearest("source-card", keys);
  return [
    {
      path: first.path,
      about: "source",
      message: `The query has no source-table, source-card or native SQL. ${misspelling ? `Is "${misspelling}" a misspelling?` : "Add one."}`,
    },
  ];
}

export default defineRules({
  rules: {
    "invalid-query": {
      severity: "error",
      category: "refused",
      summary: "An MBQL clause has an unknown operator or wrong arguments",
      reason:
        "The query builder stores a query as MBQL, in which each clause is a list that starts with an operator. Metabase cannot use a clause that has an unknown operator, an unknown unit of time or the wrong arguments. It refuses the query during the import, or fails to run it",
      fix: "Correct the operator or the arguments of the clause. To see the right form, build the same step in the query builder and export the question",
      isShape: true,
    },
  },
  isFoundation: true,
  *entity(entity) {
    for (const query of stagedQueries(entity)) {
      yield* checkSource(query);
      for (const {
        value: { type },
        path,
      } of query.stages.flatMap(tagsOf)) {
        // Releases add kinds of tag, so only a likely misspelling is reported.
        const hint = typeof type === "string" && !TAG_TYPES.includes(type) && didYouMean(type, TAG_TYPES);
        if (hint) {
          yield { path: [...path, "type"], about: type, message: `"${type}" is not a type of template tag.${hint}` };
        }
      }
    }
    for (const slot of slotsOf(entity)) {
      const { value, clause, path } = slot;
      const message = placementFault(slot) ?? (clause && clauseFault(asList(value), clause, slot));
      if (!message && !isSummaryInFilter(slot)) continue;
      const place = { path, about: JSON.stringify(canonicalClause(value)), explains: path };
      const inFilter = `A filter cannot use the summary "${clause?.operator}". Put it in aggregation, and filter on its column in a later stage.`;
      yield message ? { ...place, message } : { ...place, message: inFilter, category: "broken" };
    }
  },
});
