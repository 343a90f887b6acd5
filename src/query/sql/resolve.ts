import { asList, asMap, type Data, isMap, mapsIn } from "../../base/data.js";
import type { Identifier } from "./engines.js";
import { UnreadableSql } from "./expand.js";
import { Expressions } from "./expressions.js";
import { type Identifiers, variantOf } from "./parse.js";
import { type Column, combined, OPAQUE, type Relation } from "./relation.js";
import { type Binding, Scope } from "./scope.js";
import type { Tables } from "./tables.js";
import { Trace } from "./trace.js";

/** Functions that read a table or run a query given as text. */
const DYNAMIC = /^(?:crosstab\d?|dblink|openquery|openrowset|external_query|query|query_table)$/i;
const NAMED_IN_TEXT = "it names a table inside a string";

/** Walks the structure of a query: what each level selects, and from which relations. */
export class Resolver {
  readonly trace: Trace;
  private readonly expressions: Expressions;
  private readonly starred = new Set<Column>();

  constructor(
    private readonly tables: Tables,
    private readonly names: Identifiers,
    private readonly tagged: (table: string) => Relation | undefined,
  ) {
    this.trace = new Trace(tables);
    this.expressions = new Expressions(this.trace, names, (query, scope) => this.query(query, scope));
  }

  /** Returns the columns of the last statement's result. */
  statements(statements: unknown[]): Relation {
    const queries = statements.map(variantOf).filter(([kind]) => kind !== "Set" && kind !== "Use");
    const other = queries.find(([kind]) => kind !== "Query");
    if (other) throw new UnreadableSql(`it is not a plain query (${other[0] || "statement"})`);
    const result = queries.map(([, query]) => this.query(asMap(query), new Scope(this.tables.engine))).at(-1) ?? OPAQUE;
    this.passOn(result);
    return result;
  }

  private passOn({ columns }: Relation): void {
    this.trace.passedOn.push(...columns.filter((column) => this.starred.has(column)).flatMap(({ fields }) => fields));
  }

  /** `onAnchor` is given the columns of a union's first part, before the rest is walked. */
  private query(
    { with: common, body, order_by, pipe_operators, ...rest }: Data,
    outer: Scope,
    onAnchor?: (columns: Relation) => void,
  ): Relation {
    if (asList(pipe_operators).length > 0) throw new UnreadableSql("it uses pipe syntax");
    const scope = outer.inner();
    for (const table of mapsIn(asMap(common).cte_tables)) {
      this.commonTable(table, Boolean(asMap(common).recursive), scope);
    }
    const { result, scope: inner } = this.body(body, scope, onAnchor);
    // A bare name in ORDER BY is first looked for in the result; one inside an expression is not.
    const sorting = inner.inner();
    const hasTables = inner.bindings.length > 0;
    sorting.bindings.push({
      name: undefined,
      relation: { columns: result.columns, open: hasTables ? [] : result.open },
    });
    for (const { expr } of mapsIn(asMap(asMap(order_by).kind).Expressions)) {
      this.expressions.walk(expr, "Identifier" in asMap(expr) || !hasTables ? sorting : inner);
    }
    this.expressions.walk(rest, inner);
    return result;
  }

  private commonTable({ alias, query }: Data, saysRecursive: boolean, scope: Scope): void {
    const name = this.names.one(asMap(alias).name);
    const define = (columns: Relation): void => void scope.commonTables.push(this.bind(columns, alias, scope));
    // Several engines need no RECURSIVE for a table to name itself.
    const isRecursive = saysRecursive || !this.tables.find([name])?.keys.some((key) => this.tables.has(key));
    const result = this.query(asMap(query), scope, isRecursive ? define : undefined);
    this.trace.commonTables.add(name.value.toLowerCase());
    this.trace.derived.push(result.columns);
    define(result);
  }

  private body(
    node: unknown,
    outer: Scope,
    onAnchor?: (columns: Relation) => void,
  ): { result: Relation; scope: Scope } {
    const [kind, body] = variantOf(node);
    const scope = outer.inner();
    if (kind === "Select") return { result: this.select(asMap(body), scope), scope };
    if (kind === "Query") return { result: this.query(asMap(body), outer, onAnchor), scope };
    if (kind === "Values") {
      this.expressions.walk(body, scope);
      return { result: OPAQUE, scope };
    }
    if (kind !== "SetOperation") throw new UnreadableSql(`it is not a plain query (${kind})`);
    return { result: this.union(node, outer, onAnchor), scope };
  }

  /** A loop, because the parser nests each part of a union one level deeper. */
  private union(node: unknown, outer: Scope, onAnchor?: (columns: Relation) => void): Relation {
    const others: unknown[] = [];
    let first = node;
    while ("SetOperation" in asMap(first)) {
      const { left, right } = asMap(asMap(first).SetOperation);
      others.push(right);
      first = left;
    }
    const { result } = this.body(first, outer, onAnchor);
    onAnchor?.(result);
    // The first part names the columns. A `*` in another passes its fields through without naming them.
    for (const other of others.reverse()) this.passOn(this.body(other, outer).result);
    return result;
  }

  private select({ projection, from, lateral_views, into, ...clauses }: Data, scope: Scope): Relation {
    for (const item of mapsIn(from)) this.joined(item, scope);
    for (const view of mapsIn(lateral_views)) {
      this.expressions.walk(view.lateral_view, scope);
      scope.bindings.push({ name: undefined, relation: OPAQUE });
    }
    const items = asList(projection).map(variantOf);
    const result = combined(
      items.map(([kind, body]) =>
        kind.endsWith("Wildcard")
          ? this.star(body, scope)
          : this.selected(kind === "UnnamedExpr" ? { expr: body } : asMap(body), scope),
      ),
    );
    this.expressions.walk(clauses, scope);
    return result;
  }

  private star(body: unknown, scope: Scope): Relation {
    const [qualifier, options] = Array.isArray(body) ? body : [undefined, body];
    const { opt_except, opt_exclude, opt_replace, opt_rename } = asMap(options);
    const relation = qualifier
      ? (this.trace.qualifier(this.names.dotted(asMap(qualifier).ObjectName), scope)?.relation ?? OPAQUE)
      : scope.relation;
    const excluded = this.names.all([opt_except, opt_exclude]);
    for (const name of excluded) this.trace.column([name], scope);
    this.expressions.walk(opt_replace, scope);
    const columns = relation.columns.filter(
      (column) => !excluded.some((name) => scope.matching([column], name).length > 0),
    );
    for (const column of columns) this.starred.add(column);
    return { columns, open: opt_rename ? [...relation.open, undefined] : relation.open };
  }

  private selected({ expr, alias }: Data, scope: Scope): Relation {
    const parts = this.expressions.columnParts(expr);
    const found = parts && this.trace.column(parts, scope);
    if (!parts) this.expressions.walk(expr, scope);
    if (alias) {
      const name = this.names.one(alias);
      this.trace.understand(name);
      scope.aliases.push(scope.ownColumn(name));
      return { columns: [scope.ownColumn(name)], open: [] };
    }
    const last = parts?.at(-1);
    if (last) {
      return {
        columns: [
          { ...scope.ownColumn(last), fields: found?.isCertain ? found.fields : [], isBorrowed: found?.isBorrowed },
        ],
        open: [],
      };
    }
    // Without an alias, the engine chooses the name, which for a call may be the function's.
    const call = this.names.dotted(asMap(asMap(expr).Function).name).at(-1);
    return call ? { columns: [scope.ownColumn(call)], open: [] } : OPAQUE;
  }

  private joined({ relation, joins }: Data, scope: Scope): void {
    this.factor(relation, scope);
    for (const join of mapsIn(joins)) {
      const left = scope.relation;
      const before = scope.bindings.length;
      // APPLY is a lateral join by another name.
      this.factor(join.relation, scope, `${join.join_operator}`.endsWith("Apply"));
      const right = combined(scope.bindings.slice(before).map((binding) => binding.relation));
      const constraint = variantOf(join.join_operator)[1];
      const using = this.names.all(asMap(constraint).Using);
      for (const name of using) {
        const sides = [left, right].map((side) => scope.inRelation(side, name));
        const isShared = sides.some((side) => !side?.fields.length);
        this.trace.record(name, {
          fields: sides.flatMap((side) => side?.fields ?? []),
          isCertain: sides.every((side) => side?.isCertain),
          isShared,
        });
      }
      if (using.length === 0) this.expressions.walk(constraint, scope);
    }
  }

  private factor(node: unknown, scope: Scope, isLateral = false): void {
    const [kind, value] = variantOf(node);
    const { alias, ...body } = asMap(value);
    const isComputed = mapsIn(body.name).some((part) => !("Identifier" in part));
    if (kind === "Table" && !body.args && !isComputed) {
      scope.bindings.push(this.table(this.names.dotted(body.name), alias, scope));
    } else if (kind === "Derived") {
      const result = this.query(asMap(body.subquery), body.lateral || isLateral ? scope : (scope.outer ?? scope));
      this.trace.derived.push(result.columns);
      scope.bindings.push(this.bind(result, alias, scope));
    } else if (kind === "NestedJoin") {
      this.joined(asMap(body.table_with_joins), scope);
      if (alias) scope.bindings.push(this.bind(scope.relation, alias, scope));
    } else {
      // A function, UNNEST, PIVOT and the like: what goes in can be followed, what comes out cannot.
      const { table, name, value: _unpivoted, ...rest } = body;
      const isDynamic =
        isComputed ||
        "Value" in asMap(body.expr) ||
        this.names.all(name).some((part) => kind !== "Unpivot" && DYNAMIC.test(part.value));
      if (isDynamic) this.trace.problem = NAMED_IN_TEXT;
      if (table) this.factor(table, scope);
      this.expressions.walk(rest, scope);
      scope.bindings.push(this.bind(OPAQUE, alias, scope));
    }
  }

  private table(written: Identifier[], alias: unknown, scope: Scope): Binding {
    // `db..table` leaves the schema to the default.
    const parts = written.at(-2)?.value === "" ? written.slice(-1) : written;
    const name = parts.at(-1) as Identifier;
    const named = (relation: Relation): Binding =>
      alias ? this.bind(relation, alias, scope) : { name: scope.relationName(name), relation };
    const local = parts.length === 1 ? (this.tagged(name.value) ?? scope.commonTable(name)?.relation) : undefined;
    const table = local ? undefined : this.tables.find(parts);
    // `FROM t, t.items` goes through an array column.
    if (
      parts.length > 1 &&
      scope.binding(parts[0] as Identifier) &&
      !table?.keys.some((key) => this.tables.has(key)) &&
      this.tables.engine.hasArrayPaths
    ) {
      this.trace.column(parts, scope);
      return named(OPAQUE);
    }
    this.trace.understand(...written);
    if (!table) return named(local ?? OPAQUE);
    this.trace.uses.push({
      keys: table.keys,
      name,
      schema: parts.at(-2),
      hasAlias: isMap(alias),
      isCertain: table.isCertain,
    });
    if (table.missing) this.trace.missing.push({ ...table.missing, name });
    return {
      ...named(combined(table.keys.map((key) => this.tables.relationOf(key)))),
      table: alias ? undefined : table,
    };
  }

  private bind(relation: Relation, alias: unknown, scope: Scope): Binding {
    if (!isMap(alias)) return { name: undefined, relation };
    const name = this.names.one(alias.name);
    const columnNames = mapsIn(alias.columns).map((column) => this.names.one(column.name));
    this.trace.aliases.add(name.value.toLowerCase());
    this.trace.understand(name, ...columnNames);
    const renamed = columnNames.map((column) => scope.ownColumn(column));
    // Which columns took the new names depends on their order, which is not known.
    if (renamed.length > 0) this.passOn(relation);
    const others = relation.columns.filter((column) => !renamed.some((other) => other.name === column.name));
    return { name: scope.relationName(name), relation: { columns: [...renamed, ...others], open: relation.open } };
  }
}
