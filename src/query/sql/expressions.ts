import { asList, asMap, type Data, isMap, mapsIn } from "../../base/data.js";
import type { Identifier } from "./engines.js";
import type { FieldTag } from "./expand.js";
import { isPostgres } from "./faults/fault.js";
import { isSubquery } from "./faults/nodes.js";
import type { Identifiers } from "./identifiers.js";
import { variantOf } from "./parse.js";
import type { Relation, SqlColumn } from "./relation.js";
import { isSupposed, type Lookup, type Scope } from "./scope.js";
import type { Trace } from "./trace.js";

/** Keys of the syntax tree that hold names of functions, arguments, types and the like. */
const NOT_EXPRESSIONS = new Set([
  "name",
  "data_type",
  "charset",
  "collation",
  "alias",
  "op",
  "locks",
  "settings",
  "format_clause",
]);

const TAKES_WORDS = /date|time|trunc|extract|last_day|week|convert/i;
/** Parts of a date in the many spellings that engines accept, and types. */
const WORD =
  /^(?:(?:iso_?)?(?:y(?:ea)?r|quarter|qtr|mon(?:th)?|w(?:ee)?k|day|h(?:ou)?r|min(?:ute)?|(?:milli|micro|nano|[mun])?sec(?:ond)?)s?(?:_?of_?\w+|_?iso)?|week(?:day|end)|(?:mon|tues|wednes|thurs|fri|satur|sun)day|epoch\w*|do[wy]|y{1,4}|[mqwdhns]{1,2}|mi|d[wy]|mcs|us|decade|century|millennium|n?(?:var)?char|(?:big)?int|float)$/i;

const AGGREGATE = /^(?:sum|count|avg|min|max|any_value|\w+_(?:agg|concat)|count_?if|median|stddev\w*)$/i;
const TAKES_LAMBDAS =
  /^(?:transform\w*|(?:map_|list_|array_)?(?:filter|zip_with|sort|transform|reduce)|\w+_match|reduce_agg|aggregate|exists|forall|regexp_replace|array_\w+_by|array[A-Z]\w+)$/i;
const READS_NAMED_TABLE = /^(?:dict(?:Get|Has|IsIn)\w*|joinGet\w*|(?:query|table)_to_xml\w*|identifier|dblink\w*)$/i;

export const NAMED_IN_TEXT = "it names a table inside a string";

/** The callbacks that resolve the subqueries and tables inside an expression. */
export interface Queries {
  query(node: Data, scope: Scope): Relation;
  table(name: Identifier[], scope: Scope): Relation;
}

/** Finds the columns in expressions. */
export class Expressions {
  /** ClickHouse's `WITH expression AS name`, by name. Each is resolved in the scope where it is first used. */
  readonly definitions = new Map<string, { expr: unknown; column?: SqlColumn }>();
  /** The result of each subquery. */
  readonly results = new Map<unknown, Relation>();
  private readonly names: Identifiers;

  constructor(
    private readonly trace: Trace,
    private readonly fieldTags: Map<string, FieldTag>,
    private readonly queries: Queries,
  ) {
    this.names = trace.names;
  }

  column(parts: Identifier[], scope: Scope, mayBeWord = false): Lookup | undefined {
    const [name] = parts;
    const definition = name && parts.length === 1 ? this.definitions.get(name.value) : undefined;
    if (!name || !definition) {
      return this.trace.column(parts, scope, mayBeWord);
    }
    if (!definition.column) {
      const column = scope.newColumn(name);
      // Inside its own definition, the name is a column.
      this.definitions.delete(name.value);
      this.trace.build(column, () => this.walk(definition.expr, scope));
      this.definitions.set(name.value, definition);
      definition.column = column;
    }
    return this.trace.record(name, { matches: [{ column: definition.column, place: "" }], isCertain: true });
  }

  /** Resolves a name that is an item of a select list by itself. */
  selected(parts: Identifier[], scope: Scope): Lookup | undefined {
    return this.definitions.size > 0 ? this.column(parts, scope) : this.trace.columnOrRow(parts, scope);
  }

  /** The dotted name, if that is all the expression is. */
  columnParts(node: unknown): Identifier[] | undefined {
    const [kind, body] = variantOf(node);
    if (kind === "Identifier") return [this.names.one(body)];
    if (kind === "Nested") return this.columnParts(body);
    return kind === "CompoundIdentifier" ? this.names.dotted(body) : undefined;
  }

  walk(node: unknown, scope: Scope, takesWords = false): void {
    if (Array.isArray(node)) for (const item of node) this.walk(item, scope, takesWords);
    if (!isMap(node) || "span" in node) return;
    const parts = this.columnParts(node);
    const [kind, value] = variantOf(node);
    if (parts) {
      this.column(parts, scope, takesWords && WORD.test(parts[0]?.value ?? ""));
    } else if (isSubquery(node)) {
      this.trace.feed(this.subquery(node, scope).columns);
    } else if (kind === "Exists") {
      this.subquery(asMap(asMap(value).subquery), scope);
    } else if (kind === "Function") {
      this.call(asMap(value), scope);
    } else if (kind === "Lambda") {
      const params = [variantOf(asMap(value).params)[1]].flat().map((param) => asMap(param).name ?? param);
      this.lambda(params, asMap(value).body, scope);
    } else if (kind === "CompoundFieldAccess") {
      this.access(asMap(value), scope);
    } else if (kind === "QualifiedWildcard") {
      const binding = this.trace.qualifier(this.names.all(value), scope);
      if (binding) this.trace.readRow(binding.relation);
    } else if (kind !== "In" || !this.inTable(asMap(value), scope)) {
      for (const key in node) {
        if (!NOT_EXPRESSIONS.has(key)) this.walk(node[key], scope, takesWords || key === "Convert");
      }
    }
  }

  private subquery(node: Data, scope: Scope): Relation {
    const result = this.queries.query(node, scope);
    this.results.set(node, result);
    return result;
  }

  /** `x IN harbours`, in ClickHouse and SQLite. */
  private inTable({ expr, target }: Data, scope: Scope): boolean {
    const [only, second] = asList(asMap(target).List);
    const parts = second ? undefined : this.columnParts(only);
    const [first] = parts ?? [];
    if (!parts || !first || this.definitions.has(first.value)) return false;
    if (!/\bin\s+`?$/i.test(this.names.sql.text.slice(Math.max(0, first.start - 40), first.start))) return false;
    const found = scope.column(first);
    if (scope.binding(first) ? parts.length > 1 : found && !isSupposed(found)) return false;
    this.walk(expr, scope);
    this.trace.readAll(this.queries.table(parts, scope));
    return true;
  }

  private call({ name, args, ...rest }: Data, scope: Scope): void {
    const parts = this.names.dotted(name);
    const called = parts.at(-1)?.value ?? "";
    const tag = this.fieldTags.get(called);
    this.trace.understand(...parts);
    if (tag) this.trace.fieldTags.push({ tag, inReach: scope.inReach, start: parts[0]?.start ?? 0 });
    if (tag?.field && !tag.alias) this.trace.feed([{ name: `${tag.field[3]}`, fields: [tag.field] }]);
    if (READS_NAMED_TABLE.test(called)) this.trace.problem = NAMED_IN_TEXT;

    const { clause } = scope;
    const { args: list, ...options } = asMap(asMap(args).List);
    if (AGGREGATE.test(called) && clause === "late") scope.clause = "aggregate";
    for (const argument of asList(list)) {
      const params = TAKES_LAMBDAS.test(called) ? this.paramsOf(asMap(asMap(argument).Unnamed).Expr) : undefined;
      if (params) {
        this.lambda(params, argument, scope);
      } else if (asMap(argument).Unnamed === "Wildcard" && !/^count/i.test(called)) {
        for (const { relation } of scope.bindings) this.trace.readRow(relation);
      } else {
        // Postgres takes the parts of a date as text.
        this.walk(argument, scope, TAKES_WORDS.test(called) && !isPostgres(this.trace.tables.engine));
      }
    }
    this.walk([list ? options : args, Object.values(rest)], scope);
    scope.clause = clause;
  }

  /** Some dialects read the arrow of a lambda as an operator, which is then the first in its expression. */
  private paramsOf(node: unknown): unknown[] | undefined {
    const { left, op, right, expr } = asMap(variantOf(node)[1]);
    if (op !== "Arrow") {
      const first = left ?? expr ?? (variantOf(node)[0].startsWith("Is") ? variantOf(node)[1] : undefined);
      return first === undefined ? undefined : this.paramsOf(first);
    }
    const { family } = this.trace.tables.engine;
    const mayBeJson =
      family === "unknown" ? "Value" in asMap(right) : ["postgresql", "mysql", "sqlite"].includes(family);
    const params = [asMap(left).Tuple ?? asMap(left).Nested ?? left].flat();
    return !mayBeJson && params.every((param) => "Identifier" in asMap(param)) ? params : undefined;
  }

  private lambda(params: unknown[], body: unknown, scope: Scope): void {
    const names = params.map((param) => this.names.one(param));
    this.trace.understand(...names);
    this.walk(body, scope.with(names.map((name) => scope.newColumn(name))));
  }

  /** `a.b[1].c`: the dots before the first subscript may still be a table and its column. */
  private access({ root, access_chain }: Data, scope: Scope): void {
    const chain = mapsIn(access_chain);
    const subscripts = chain.filter((step) => !("Dot" in step));
    const dots = subscripts[0] ? chain.slice(0, chain.indexOf(subscripts[0])) : chain;
    const parts = this.columnParts(root);
    if (parts) this.trace.column([...parts, ...dots.flatMap(({ Dot }) => this.columnParts(Dot) ?? [])], scope);
    this.walk(parts ? subscripts : [root, subscripts], scope);
  }
}
