import { asList, asMap, asText, type Data, isMap, type Path } from "../../base/data.js";
import { reachable } from "../../base/graph.js";
import { type FieldKey, isKey, type Key, type TableKey } from "../../base/keys.js";
import { type Column, type Columns, computed, type Naming, named, opaque, passedOn } from "../columns.js";
import { entriesOf } from "./clauses.js";
import { joinStages, type Located, readClause, stagesOf } from "./read.js";
import { aggregationName, bucketedType, resultType } from "./results.js";
import { type Resolution, resolve, type StageScope } from "./scope.js";
import { type Misfit, Typing } from "./typing.js";

/** Supplies the columns of the tables, cards and SQL that a query reads. */
export interface Sources {
  /** The columns of a table or of the card with this id, and what to call it. */
  read(source: Key | string): Pick<StageScope, "source" | "label">;
  /** The result of the native stage at this path. */
  native(path: Path): Columns;
  /** The one summary of a metric or a measure. */
  summaryOf(operator: string, id: unknown): Column | undefined;
  field(key: FieldKey): Column;
  isInactive(field: FieldKey): boolean;
}

/** One place where a query names a column. */
export interface ColumnUse extends Resolution {
  id: Key | string;
  /** Where the name or the key stands. */
  path: Path;
  purpose: string;
  scope: StageScope;
  /** Whether the query runs without it. */
  isOptional?: boolean;
}

export interface Evaluation {
  /** What each stage can see. */
  scopes: StageScope[];
  result: Columns;
  uses: ColumnUse[];
  misfits: Misfit[];
  /** The columns that affect which rows are returned: those in filters, join conditions, groupings and sorting. */
  deciding: Column[];
  /** The tables that it reads itself. */
  tables: TableKey[];
}

type Place = Pick<ColumnUse, "scope" | "purpose" | "isOptional">;

function itemsOf({ value, path }: Located<Data>, key: string): Located<unknown>[] {
  if (value[key] === undefined) return [];
  // A legacy filter, condition or lone aggregation is one clause where the others are lists of them.
  if (typeof asList(value[key])[0] === "string") return [{ value: value[key], path: [...path, key] }];
  return entriesOf(value[key]).map(([place, item]) => ({ value: item, path: [...path, key, place] }));
}

function joinedAs({ column, join, via }: Resolution): Column | undefined {
  return column && passedOn(column, join || via ? { join, via, isJoinedHere: true } : {});
}

/** The server drops a column that is listed a second time in the same way. */
function isRepeat({ isListed, inputs: [input], join, via, bucket }: Column, index: number, all: Column[]): boolean {
  const isSame = (other: Column): boolean =>
    other.inherits === true &&
    !other.isSummary &&
    other.inputs[0] === input &&
    other.join === join &&
    `${other.via}` === `${via}` &&
    other.bucket === bucket;
  return isListed === true && input !== undefined && all.slice(0, index).some(isSame);
}

class Evaluator {
  readonly uses: ColumnUse[] = [];
  readonly typing = new Typing();
  readonly deciding: Column[] = [];
  readonly tables: TableKey[] = [];

  constructor(
    private readonly sources: Sources,
    private readonly naming: Naming,
  ) {}

  stages(stages: Located<Data>[]): Pick<Evaluation, "scopes" | "result"> {
    const scopes: StageScope[] = [];
    let result: Columns | undefined;
    for (const stage of stages) {
      const { source, label } = result ? { source: result, label: "the stage before" } : this.sourceOf(stage);
      const scope = { source, label, joins: new Map(), expressions: new Map() };
      result = this.stage(stage, scope);
      scopes.push(scope);
    }
    return { scopes, result: result ?? opaque("its query is empty") };
  }

  private sourceOf({ value, path }: Located<Data>): Pick<StageScope, "source" | "label"> {
    const source = value["source-card"] ?? value["source-table"] ?? value.source_table;
    if ("native" in value) return { source: this.sources.native(path), label: "its SQL" };
    if (isKey(source)) this.tables.push(source as TableKey);
    if (isKey(source) || typeof source === "string") return this.sources.read(source);
    return { source: opaque("its source is not named"), label: "its source" };
  }

  private stage(stage: Located<Data>, scope: StageScope): Columns {
    const joins = itemsOf(stage, "joins").map(({ value, path }) => ({ value: asMap(value), path }));
    for (const join of joins) {
      const { scopes, result } = this.stages(joinStages(join));
      scope.joins.set(`${join.value.alias}`, { ...result, label: scopes[0]?.label });
    }
    this.defineExpressions(stage, scope);
    for (const join of joins) {
      this.decide(join, ["condition", "conditions"], { scope, purpose: `the join "${join.value.alias}"` });
    }
    this.decide(stage, ["filter", "filters"], { scope, purpose: "a filter" });

    const groups = itemsOf(stage, "breakout").map((item) => this.column(item, { scope, purpose: "a grouping" }));
    const summaries = itemsOf(stage, "aggregation").map((item) => this.summary(item, { scope, purpose: "a summary" }));
    const chosen = itemsOf(stage, "fields").map((item) => this.column(item, { scope, purpose: "its list of columns" }));
    const joined = joins.map((join) => this.joinedColumns(join, scope));
    this.deciding.push(...groups.filter((column) => column !== undefined));
    // Old queries may sort by the name of a summary.
    const summaryNames = summaries.flatMap((column) => (column ? [[column.name, column] as const] : []));
    const sorting = { ...scope, expressions: new Map([...summaryNames, ...scope.expressions]) };
    this.decide(stage, ["order-by"], { scope: sorting, purpose: "the sorting" });

    if (groups.length + summaries.length > 0) return this.result([...groups, ...summaries], []);
    if (chosen.length > 0) return this.result(chosen, joined);
    if (scope.expressions.size === 0 && joins.length === 0) return scope.source;
    const all = [...scope.source.columns, ...scope.expressions.values()].map((column) => passedOn(column));
    return this.result([], [{ ...scope.source, columns: all }, ...joined]);
  }

  /** `listed` has undefined for each column whose name is not known. */
  private result(listed: (Column | undefined)[], parts: Columns[]): Columns {
    const own = listed
      .filter((column) => column !== undefined)
      .filter(({ field }) => !field || !this.sources.isInactive(field));
    const isListed = ({ join, inputs }: Column): boolean =>
      own.some((column) => column.join === join && column.inputs[0] === inputs[0]);
    const gap = listed.includes(undefined) ? "the name of one of its columns is not known" : undefined;
    const others = parts.flatMap(({ columns }) => columns.filter((column) => !isListed(column)));
    const distinct = [...own, ...others].filter((column, index, all) => !isRepeat(column, index, all));
    return {
      columns: named(distinct, false, this.naming),
      tables: parts.flatMap(({ tables }) => tables),
      unknown: gap ?? parts.find(({ unknown }) => unknown)?.unknown,
      coverage: gap === undefined && parts.every(({ coverage }) => coverage === "all") ? "all" : "some",
    };
  }

  private joinedColumns(join: Located<Data>, scope: StageScope): Columns {
    const alias = `${join.value.alias}`;
    const all = scope.joins.get(alias) as Columns;
    const bring = (column: Column): Column => passedOn(column, { join: alias, via: undefined, isJoinedHere: true });
    if (join.value.fields === "all") return { ...all, columns: all.columns.map(bring) };
    // The server leaves out what the join no longer has.
    const place = { scope, purpose: `the join "${alias}"`, isOptional: true };
    const items = Array.isArray(join.value.fields) ? itemsOf(join, "fields") : [];
    const columns = items.map((item) => this.column(item, place));
    const found = columns
      .filter((column) => column !== undefined)
      .filter(({ field }) => !field || !this.sources.isInactive(field));
    if (columns.includes(undefined) && all.unknown) return { ...opaque(all.unknown), columns: found };
    return { columns: found, tables: [], coverage: "all" };
  }

  private defineExpressions(stage: Located<Data>, scope: StageScope): void {
    const definitions = itemsOf(stage, "expressions").map((item) => {
      const clause = readClause(asList(item.value));
      const name = `${clause.options["lib/expression-name"] ?? item.path.at(-1)}`;
      const column = computed(name, undefined, []);
      scope.expressions.set(name, column);
      return { item, clause, column };
    });
    for (const { item, clause, column } of definitions) {
      column.inputs = this.inputs(item, { scope, purpose: `the custom column "${column.name}"` });
      const isCopy = clause.operator === "field" || clause.operator === "expression";
      column.kind = this.typing.of(item, `the custom column "${column.name}"`).kind;
      column.type =
        asText(clause.options["effective-type"]) ??
        (isCopy ? column.inputs[0]?.type : resultType(clause.operator, column.inputs));
    }
    // This is a second pass, because a custom column may use one that is defined after it.
    for (const { column } of definitions) {
      const behind = reachable(column.inputs, (input) =>
        scope.expressions.get(input.name) === input ? input.inputs : [],
      );
      column.fields = computed("", undefined, [...behind]).fields;
    }
  }

  private decide(owner: Located<Data>, keys: string[], place: Place): void {
    for (const key of keys) {
      for (const item of itemsOf(owner, key)) {
        this.deciding.push(...this.inputs(item, place));
        this.typing.condition(item, place.purpose);
      }
    }
  }

  /** The columns that a clause names, at any depth. */
  private inputs({ value, path }: Located<unknown>, place: Place): Column[] {
    if (!Array.isArray(value)) {
      return isMap(value) && value.default
        ? this.inputs({ value: value.default, path: [...path, "default"] }, place)
        : [];
    }
    const head = value[0];
    if (head === "metric" || head === "measure") {
      return [this.sources.summaryOf(head, readClause(value).args[0]) ?? []].flat();
    }
    if (head === "field" || head === "expression") {
      const { column } = this.match({ value, path }, place);
      this.typing.columns.set(value, column);
      return column ? [column] : [];
    }
    const columns: Column[] = [];
    for (const [index, item] of value.entries()) {
      if (typeof item === "object") columns.push(...this.inputs({ value: item, path: [...path, index] }, place));
    }
    return columns;
  }

  private match({ value, path }: Located<unknown>, place: Place): Resolution {
    const { operator, options, args, places } = readClause(asList(value));
    const [id] = args;
    if (operator === "expression") return { column: place.scope.expressions.get(`${id}`) };
    if (typeof id !== "string" && !isKey(id)) return {};
    const match = resolve(place.scope, id, options);
    if (match.via && isKey(id)) match.column = this.sources.field(id as FieldKey);
    this.noteUse(place, match, id, [...path, places[0] as number]);
    if (match.via) this.followKey(match.via, options, [...path, asList(value).indexOf(options)], place);
    // A key identifies its field even if the stage has no such column.
    return match.column || typeof id === "string" || place.isOptional
      ? match
      : { column: this.sources.field(id as FieldKey) };
  }

  private followKey(via: FieldKey, options: Data, path: Path, place: Place): void {
    const id = asText(options["source-field-name"]) ?? via;
    const match = resolve(place.scope, id, { "join-alias": options["source-field-join-alias"] });
    this.noteUse(place, match, id, [...path, id === via ? "source-field" : "source-field-name"]);
  }

  /** Every use gets the same keys, which makes both this and its readers several times quicker than a spread. */
  private noteUse({ scope, purpose, isOptional }: Place, match: Resolution, id: Key | string, path: Path): void {
    const { column, join, via, isMissing } = match;
    this.uses.push({ id, path, scope, purpose, isOptional, column, join, via, isMissing });
  }

  private column(item: Located<unknown>, place: Place): Column | undefined {
    const { operator, options, args } = readClause(asList(item.value));
    if (!["field", "field-id", "expression"].includes(operator)) return undefined;
    const match = this.match(item, place);
    // A name that cannot be looked up is still the result's name.
    const isAsWritten = !match.column && typeof args[0] === "string" && !place.isOptional && !args[0].includes("__");
    const column = isAsWritten ? computed(`${args[0]}`, undefined, []) : joinedAs(match);
    if (!column) return undefined;
    this.typing.columns.set(item.value, match.column);
    column.kind = this.typing.of(item, place.purpose).kind;
    column.type = bucketedType(column.type ?? asText(options["base-type"]), options["temporal-unit"]);
    column.isListed = true;
    column.askedBy = (["alias", "name"] as const).find((key) => args[0] === match.column?.[key]);
    column.bucket = JSON.stringify(options["temporal-unit"] ?? options.binning ?? undefined);
    return column;
  }

  private summary(item: Located<unknown>, place: Place): Column | undefined {
    const outer = readClause(asList(item.value));
    const { operator } = outer.operator === "aggregation-options" ? readClause(asList(outer.args[0])) : outer;
    const inputs = this.inputs(item, place);
    const inner = operator === "metric" || operator === "measure" ? inputs[0] : undefined;
    const name = asText(outer.options.name) ?? inner?.name ?? aggregationName(operator, inputs);
    const { kind = inner?.kind } = this.typing.of(item, place.purpose);
    if (name === undefined) return undefined;
    const type = asText(outer.options["effective-type"]) ?? inner?.type ?? resultType(operator, inputs);
    const isNamedAfterInput = operator === "sum-where" && !outer.options.name;
    return Object.assign(computed(name, type, inputs), {
      kind,
      formula: item.value,
      isSummary: true,
      inherits: isNamedAfterInput,
    });
  }
}

/** Works out what each stage of a query sees and returns, in legacy MBQL or MBQL 5. */
export function evaluate(query: Located<Data>, sources: Sources, naming: Naming): Evaluation {
  const evaluator = new Evaluator(sources, naming);
  const { scopes, result } = evaluator.stages(stagesOf(query));
  return {
    scopes,
    result,
    uses: evaluator.uses,
    misfits: evaluator.typing.misfits,
    deciding: evaluator.deciding,
    tables: evaluator.tables,
  };
}
