import { asList, asMap, type Data, isKey, isMap, mapsIn, type Path, Verbatim, valueAt } from "../base/data.js";
import { didYouMean, nearest } from "../base/suggest.js";
import { count } from "../base/text.js";
import type { Entity } from "../content/entity.js";
import { AGGREGATIONS, ARITY, TEMPORAL_UNITS, UNIT_ARGUMENTS } from "../query/mbql/operators.js";
import { allStages, type Clause, isMbql5, type Located, queriesOf, readClause, stagesOf } from "../query/mbql/read.js";
import { misspeltInStage } from "./misspelt.js";
import { QueryNames } from "./query-names.js";
import type { Problem } from "./rules.js";
import { retyped } from "./yaml.js";

const CLAUSE_LISTS = ["filters", "conditions", "aggregation", "breakout", "fields", "order-by", "expressions"];
/** Their argument is an id or a literal, not another clause. */
const LEAVES = new Set(["field", "field-id", "value"]);
const NAMED = new Set(["expression", "metric", "segment", "measure", "template-tag"]);

const SOURCES = ["source-table", "source-card", "source-query", "native"];
const TAG_TYPES = ["text", "number", "date", "boolean", "dimension", "temporal-unit", "card", "snippet", "table"];

class QueryChecker {
  readonly problems: Problem[] = [];

  constructor(
    private readonly needsOptions: boolean,
    private readonly names?: QueryNames,
  ) {}

  stage({ value, path }: Located<Data>): void {
    for (const key of ["filter", "condition"]) {
      if (asList(value[key]).length > 0) this.clause(value[key], [...path, key], value);
    }
    for (const key of CLAUSE_LISTS) {
      const list = value[key];
      // Old queries may have one aggregation where a list of them belongs.
      if (key === "aggregation" && !this.needsOptions && typeof asList(list)[0] === "string") {
        this.clause(list, [...path, key], value);
      } else {
        for (const [place, item] of Array.isArray(list) ? list.entries() : Object.entries(asMap(list))) {
          this.listed(key, item, [...path, key, place], value);
        }
      }
    }
  }

  clause(list: unknown, path: Path, stage: Data): void {
    if (!Array.isArray(list)) return;
    const clause = readClause(list);
    const fault = this.faultOf(list, clause, stage);
    const unknownName = this.names?.check(clause, path);
    if (unknownName) this.problems.push(unknownName);
    if (fault) {
      this.problems.push(this.retypedName(clause, path) ?? { rule: "invalid-query", path, message: fault });
    } else if (!LEAVES.has(clause.operator)) {
      clause.args.forEach((argument, index) => {
        if (!Array.isArray(argument)) return;
        const place = [...path, clause.places[index] as number];
        if (index === 0 && (clause.operator === "case" || clause.operator === "if")) {
          this.branches(argument, place, stage);
        } else {
          this.clause(argument, place, stage);
        }
      });
    }
  }

  private listed(key: string, item: unknown, path: Path, stage: Data): void {
    if (key === "order-by" && Array.isArray(item) && !/^(?:asc|desc)$/i.test(`${item[0]}`) && ARITY.has(`${item[0]}`)) {
      this.problems.push({
        rule: "invalid-query",
        path,
        message: 'Each item of order-by must start with "asc" or "desc".',
      });
    } else if (key === "filters" && AGGREGATIONS.has(`${asList(item)[0]}`)) {
      this.problems.push({
        rule: "invalid-query",
        path,
        message: `"${asList(item)[0]}" is an aggregation, not a condition. Filter on it in a later stage.`,
      });
    } else if (key === "aggregation" && !Array.isArray(item)) {
      this.problems.push({
        rule: "invalid-query",
        path,
        message: "Each aggregation must be a list that starts with an operator.",
      });
    } else {
      this.clause(item, path, stage);
    }
  }

  private branches(pairs: unknown[], path: Path, stage: Data): void {
    for (const [index, pair] of pairs.entries()) {
      if (asList(pair).length === 2) {
        for (const side of [0, 1]) this.clause(asList(pair)[side], [...path, index, side], stage);
      } else {
        this.problems.push({
          rule: "invalid-query",
          path: [...path, index],
          message: "Each branch must be [condition, value].",
        });
      }
    }
  }

  private retypedName({ operator, args: [key], places }: Clause, path: Path): Problem | undefined {
    const parts = operator === "field" && asList(key).length > 3 ? asList(key) : [];
    const index = parts.findIndex(
      (part) => typeof part === "number" || typeof part === "boolean" || part instanceof Verbatim,
    );
    return index < 0 ? undefined : retyped([...path, places[0] as number, index], String(parts[index]), parts[index]);
  }

  private faultOf(list: unknown[], { operator, options, args }: Clause, stage: Data): string | undefined {
    if (typeof list[0] !== "string") return "A clause must start with the name of an operator.";
    const arity = ARITY.get(operator);
    if (!arity) return `"${list[0]}" is not an MBQL operator.${didYouMean(operator, ARITY.keys()) || " Correct it."}`;
    if (operator === "template-tag" && args.length === 0 && "id" in options) return undefined;
    if (this.needsOptions && !isMap(list[1])) {
      return `In MBQL 5 a map of options must follow "${operator}". Add {} if there are none.`;
    }
    // Legacy MBQL may have a null where options would be.
    const given = args.length > arity.most && args.at(-1) === null ? args.length - 1 : args.length;
    if (given < arity.least || given > arity.most) {
      const bound = arity.least === arity.most ? "" : given < arity.least ? "at least " : "at most ";
      return `"${operator}" takes ${bound}${count(given < arity.least ? arity.least : arity.most, "argument")}, not ${given}.`;
    }
    const [first] = args;
    if (
      operator === "field" &&
      !(isKey(first) && first.length > 3) &&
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
}

/** Metabase itself saves legacy queries that sort by an aggregation they have lost, so only MBQL 5 is held to this. */
function hasAggregation({ aggregation }: Data, id: unknown): boolean {
  return typeof id !== "string" || asList(aggregation).some((clause) => asMap(asList(clause)[1])["lib/uuid"] === id);
}

/** An empty query is one that Metabase itself saves, and an old segment gets its table from outside. */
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
  const slip = nearest("source-table", keys) ?? nearest("source-card", keys);
  return [
    {
      rule: "invalid-query",
      path: first.path,
      message: `The query has no source-table, source-card or native SQL. ${slip ? `Is "${slip}" a misspelling?` : "Add one."}`,
    },
  ];
}

function checkTagDefinitions({ value, path }: Located<Data>): Problem[] {
  const place = isMap(value.native) ? ["native", "template-tags"] : ["template-tags"];
  const tags = valueAt(value, place);
  const checker = new QueryChecker(false);
  for (const [name, tag] of Array.isArray(tags) ? tags.entries() : Object.entries(asMap(tags))) {
    const { type, dimension } = asMap(tag);
    if (asList(dimension).length > 0) checker.clause(dimension, [...path, ...place, name, "dimension"], {});
    // Releases add kinds of tag, so only a near miss is a mistake.
    const hint = typeof type === "string" && !TAG_TYPES.includes(type) && didYouMean(type, TAG_TYPES);
    if (hint) {
      checker.problems.push({
        rule: "invalid-query",
        path: [...path, ...place, name, "type"],
        message: `"${type}" is no kind of tag.${hint}`,
      });
    }
  }
  return checker.problems;
}

/** Checks the operators and arguments of an entity's queries and parameter targets. */
export function checkQueries(entity: Entity): Problem[] {
  const problems = queriesOf(entity).flatMap((query) => {
    const stages = allStages(query);
    const checker = new QueryChecker(isMbql5(query.value), new QueryNames(stages.map(({ value }) => value)));
    for (const stage of stages) {
      checker.stage(stage);
      checker.problems.push(...checkTagDefinitions(stage), ...misspeltInStage(stage.value, stage.path));
    }
    return [...checkSource(query), ...checker.problems];
  });
  const targets = new QueryChecker(false);
  mapsIn(entity.data.dashcards).forEach((tile, index) => {
    mapsIn(tile.parameter_mappings).forEach(({ target }, place) => {
      targets.clause(target, ["dashcards", index, "parameter_mappings", place, "target"], {});
    });
  });
  return [...problems, ...targets.problems];
}
