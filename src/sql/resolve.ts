import { asList, asMap, type Data, isMap, type Key, mapsIn } from "../base/data.js";
import type { Missing } from "../metadata/warehouse.js";
import { type Identifier, stored } from "./engines.js";
import { UnreadableSql } from "./expand.js";
import { type Identifiers, variantOf } from "./parse.js";
import { type Column, combined, OPAQUE, type OwnNames, type Relation, type Use } from "./relation.js";
import { type Binding, type Lookup, Scope } from "./scope.js";
import type { Tables } from "./tables.js";

/** Bare words that the parser takes for columns: parts of dates, functions without brackets, hidden columns. */
const NOT_A_COLUMN =
  /^(?:(?:year|quarter|month|week|day|hour|minute|(?:milli|micro|nano)?second)s?|iso(?:week|year)|dayof(?:week|year)|weekday|(?:mon|tues|wednes|thurs|fri|satur|sun)day|date|time|datetime|epoch|do[wy]|yy(?:yy)?|qq|mm|wk|ww|dd|d[wy]|hh|mi|ss|ms|[dm]|(?:current_|local)\w+|(?:session_)?user|sys(?:date|timestamp)|row(?:id|num)|_rowid_|oid|ctid|xm(?:in|ax)|level|_(?:partition|table_suffix|file_name)\w*|n?(?:var)?char|(?:big)?int|float|[@$:].*)$/i;

/** Keys of the syntax tree that hold names of functions, arguments, types and the like. */
const NOT_EXPRESSIONS = new Set([
  "name",
  "data_type",
  "collation",
  "alias",
  "op",
  "locks",
  "settings",
  "QualifiedWildcard",
]);

/** Walks a query's syntax tree, and finds which table or field each name in it stands for. */
export class Resolver {
  readonly uses: Use[] = [];
  readonly missing: Missing[] = [];
  readonly ownNames: OwnNames = { aliases: new Set(), commonTables: new Set() };
  /** The fields that a `*` passes on to the result. */
  readonly passedOn: Key[] = [];
  private readonly starred = new Set<Column>();

  constructor(
    private readonly tables: Tables,
    private readonly names: Identifiers,
    private readonly tagged: (table: string) => Relation | undefined,
  ) {}

  /** Returns the columns of the last statement's result. */
  statements(statements: unknown[]): Relation {
    const queries = statements.map(variantOf).filter(([kind]) => kind !== "Set" && kind !== "Use");
    const other = queries.find(([kind]) => kind !== "Query");
    if (other) throw new UnreadableSql(`it is not a plain query (${other[0] || "statement"})`);
    const result = queries.map(([, query]) => this.query(asMap(query), this.scopeIn())).at(-1) ?? OPAQUE;
    this.passOn(result);
    return result;
  }

  private scopeIn(outer?: Scope): Scope {
    return new Scope(this.tables.engine, outer);
  }

  private query({ with: common, body, order_by, pipe_operators, ...rest }: Data, outer: Scope): Relation {
    if (asList(pipe_operators).length > 0) throw new UnreadableSql("it uses pipe syntax");
    const scope = this.scopeIn(outer);
    for (const { alias, query } of mapsIn(asMap(common).cte_tables)) {
      // Several engines need no RECURSIVE for a table to name itself, but then it is always in a union.
      const isRecursive =
        variantOf(asMap(query).body)[0] === "SetOperation" &&
        (asMap(common).recursive || this.tables.find([this.names.one(asMap(alias).name)])?.missing);
      this.ownNames.commonTables.add(this.names.one(asMap(alias).name).value.toLowerCase());
      if (isRecursive) scope.commonTables.push(this.bind(OPAQUE, alias));
      scope.commonTables.push(this.bind(this.query(asMap(query), scope), alias));
    }
    const { result, scope: inner } = this.body(body, scope);
    // A bare name in ORDER BY is first looked for in the result; one inside an expression is not.
    const sorting = this.scopeIn(inner);
    sorting.bindings.push({
      name: undefined,
      relation: { columns: result.columns, open: inner.bindings.length > 0 ? [] : result.open },
    });
    for (const { expr } of mapsIn(asMap(asMap(order_by).kind).Expressions)) {
      this.expression(expr, "Identifier" in asMap(expr) || inner.bindings.length === 0 ? sorting : inner);
    }
    this.expression(rest, inner);
    return result;
  }

  private body(node: unknown, outer: Scope): { result: Relation; scope: Scope } {
    const [kind, body] = variantOf(node);
    const scope = this.scopeIn(outer);
    if (kind === "Select") return { result: this.select(asMap(body), scope), scope };
    if (kind === "Query") return { result: this.query(asMap(body), outer), scope };
    if (kind === "Values") return { result: OPAQUE, scope };
    if (kind !== "SetOperation") throw new UnreadableSql(`it is not a plain query (${kind})`);
    const [left, right] = [asMap(body).left, asMap(body).right].map((side) => this.body(side, outer).result) as [
      Relation,
      Relation,
    ];
    // The left side names the columns. A `*` on the right passes its fields through without naming them.
    this.passOn(right);
    return { result: left, scope };
  }

  private passOn({ columns }: Relation): void {
    this.passedOn.push(...columns.filter((column) => this.starred.has(column)).flatMap(({ fields }) => fields));
  }

  private select({ projection, from, lateral_views, into, ...clauses }: Data, scope: Scope): Relation {
    for (const item of mapsIn(from)) this.joined(item, scope);
    for (const view of mapsIn(lateral_views)) {
      this.expression(view.lateral_view, scope);
      scope.bindings.push({ name: undefined, relation: OPAQUE });
    }
    const result = combined(asList(projection).map((item) => this.selected(item, scope)));
    this.expression(clauses, scope);
    return result;
  }

  private selected(item: unknown, scope: Scope): Relation {
    const [kind, body] = variantOf(item);
    if (kind === "Wildcard" || kind === "QualifiedWildcard") {
      const [qualifier, options] = kind === "Wildcard" ? [undefined, body] : asList(body);
      const parts = this.names.dotted(asMap(qualifier).ObjectName);
      const relation = kind === "Wildcard" ? scope.relation : (this.qualified(parts, scope)?.relation ?? OPAQUE);
      const { first_element, additional_elements } = asMap(asMap(options).opt_except);
      const excluded = [first_element, additional_elements, variantOf(asMap(options).opt_exclude)[1]]
        .flat(3)
        .filter(isMap)
        .map((node) => this.names.one(node));
      for (const name of excluded) this.column([name], scope);
      this.expression(asMap(options).opt_replace, scope);
      const columns = relation.columns.filter(
        (column) => !excluded.some((name) => scope.matching([column], name).length > 0),
      );
      for (const column of columns) this.starred.add(column);
      return { columns, open: asMap(options).opt_rename ? [...relation.open, undefined] : relation.open };
    }
    const { expr = body, alias } = kind === "UnnamedExpr" ? {} : asMap(body);
    const parts = this.columnParts(expr);
    const found = parts ? this.column(parts, scope) : void this.expression(expr, scope);
    const name = alias ? this.names.one(alias) : parts?.at(-1);
    // An expression without an alias gets a name of the engine's choosing, which may be its function's.
    if (!name)
      return {
        columns: this.names
          .dotted(asMap(asMap(expr).Function).name)
          .map((part) => ({ name: stored(part, this.tables.engine.columns), fields: [] })),
        open: "Function" in asMap(expr) ? [] : [undefined],
      };
    const column = {
      name: stored(name, this.tables.engine.columns),
      fields: alias || !found?.isCertain ? [] : found.fields,
      isBorrowed: found?.isBorrowed,
    };
    if (alias) scope.aliases.push(column);
    return { columns: [column], open: [] };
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
      const using = asList(asMap(constraint).Using).flatMap((name) => this.names.dotted(name));
      for (const name of using) {
        const sides = [left, right].map((side) => scope.inRelation(side, name));
        this.record(name, {
          fields: sides.flatMap((side) => side?.fields ?? []),
          isCertain: sides.every((side) => side?.isCertain),
        });
      }
      if (using.length === 0) this.expression(constraint, scope);
    }
  }

  private factor(node: unknown, scope: Scope, isLateral = false): void {
    const [kind, value] = variantOf(node);
    const { alias, ...body } = asMap(value);
    if (kind === "Table" && !body.args) {
      scope.bindings.push(this.table(this.names.dotted(body.name), alias, scope));
    } else if (kind === "Derived") {
      scope.bindings.push(
        this.bind(this.query(asMap(body.subquery), body.lateral || isLateral ? scope : (scope.outer ?? scope)), alias),
      );
    } else if (kind === "NestedJoin") {
      this.joined(asMap(body.table_with_joins), scope);
      if (alias) scope.bindings.push(this.bind(scope.relation, alias));
    } else {
      // A function, UNNEST, PIVOT and the like: what goes in can be followed, what comes out cannot.
      const { table, name, ...rest } = body;
      if (table) this.factor(table, scope);
      this.expression(rest, scope);
      scope.bindings.push(this.bind(OPAQUE, alias));
    }
  }

  private table(parts: Identifier[], alias: unknown, scope: Scope): Binding {
    const name = parts.at(-1) as Identifier;
    const own = stored(name, this.tables.engine.tables);
    const local = parts.length === 1 ? (this.tagged(name.value) ?? scope.commonTable(name)?.relation) : undefined;
    if (local) return { ...this.bind(local, alias), ...(!alias && { name: own }) };
    // `FROM t, t.items` goes through an array column.
    if (
      parts.length > 1 &&
      scope.bindings.some((binding) => binding.name === parts[0]?.value && !binding.table) &&
      this.tables.find(parts)?.missing
    ) {
      this.column(parts, scope);
      return this.bind(OPAQUE, alias);
    }
    const table = this.tables.find(parts);
    if (table)
      this.uses.push({
        keys: table.keys,
        name,
        schema: parts.at(-2),
        hasAlias: isMap(alias),
        isCertain: table.isCertain,
      });
    if (table?.missing) this.missing.push(table.missing);
    const relation = table ? combined(table.keys.map((key) => this.tables.relationOf(key))) : OPAQUE;
    return alias ? this.bind(relation, alias) : { name: own, relation, table };
  }

  private bind(relation: Relation, alias: unknown): Binding {
    if (!isMap(alias)) return { name: undefined, relation };
    const name = this.names.one(alias.name);
    this.ownNames.aliases.add(name.value.toLowerCase());
    const renamed = mapsIn(alias.columns).map((column) => ({
      name: stored(this.names.one(column.name), this.tables.engine.columns),
      fields: [],
    }));
    // Which columns took the new names depends on their order, which is not known.
    if (renamed.length > 0) this.passOn(relation);
    return {
      name: stored(name, this.tables.engine.tables),
      relation: {
        columns: [
          ...renamed,
          ...relation.columns.filter((column) => !renamed.some((other) => other.name === column.name)),
        ],
        open: relation.open,
      },
    };
  }

  private columnParts(node: unknown): Identifier[] | undefined {
    const [kind, body] = variantOf(node);
    if (kind === "Identifier") return [this.names.one(body)];
    if (kind === "Nested") return this.columnParts(body);
    return kind === "CompoundIdentifier" ? this.names.dotted(body) : undefined;
  }

  private expression(node: unknown, scope: Scope): void {
    if (Array.isArray(node)) for (const item of node) this.expression(item, scope);
    if (!isMap(node) || "span" in node) return;
    const parts = this.columnParts(node);
    const [kind, value] = variantOf(node);
    if (parts) this.column(parts, scope);
    else if ("body" in node && "order_by" in node) this.query(node, scope);
    else if (kind === "Lambda") this.lambda(asMap(value), scope);
    else if (kind === "CompoundFieldAccess") this.access(asMap(value), scope);
    else for (const [key, child] of Object.entries(node)) if (!NOT_EXPRESSIONS.has(key)) this.expression(child, scope);
  }

  private lambda({ params, body }: Data, scope: Scope): void {
    const inner = this.scopeIn(scope);
    const names = [variantOf(params)[1]].flat().map((param) => this.names.one(asMap(param).name ?? param));
    inner.aliases.push(...names.map((name) => ({ name: stored(name, this.tables.engine.columns), fields: [] })));
    this.expression(body, inner);
  }

  /** `a.b[1].c`: the dots before the first subscript may still be a table and its column. */
  private access({ root, access_chain }: Data, scope: Scope): void {
    const chain = mapsIn(access_chain);
    const dots = chain.slice(
      0,
      Math.max(
        0,
        [...chain, {}].findIndex((step) => !("Dot" in step)),
      ),
    );
    const parts = this.columnParts(root);
    if (parts) this.column([...parts, ...dots.flatMap(({ Dot }) => this.columnParts(Dot) ?? [])], scope);
    else this.expression(root, scope);
    this.expression(
      chain.filter((step) => !("Dot" in step)),
      scope,
    );
  }

  /** The relation that `[catalog.][schema.]table` stands for. */
  private qualified(parts: Identifier[], scope: Scope): Binding | undefined {
    const name = parts.at(-1);
    const binding = name && scope.binding(name);
    if (name && binding?.table)
      this.uses.push({
        keys: binding.table.keys,
        name,
        schema: parts.at(-2),
        isQualifier: true,
        isCertain: binding.table.isCertain,
      });
    return parts.length > 1 && !binding?.table ? undefined : binding;
  }

  private column(parts: Identifier[], scope: Scope): Lookup | undefined {
    for (let length = 1; length < parts.length; length++) {
      const binding = this.qualified(parts.slice(0, length), scope);
      if (binding)
        return this.record(
          parts[length] as Identifier,
          scope.inRelation(binding.relation, parts[length] as Identifier),
          binding.relation,
        );
    }
    // Any further parts are members of a structure.
    const name = parts[0] as Identifier;
    const found = scope.column(name);
    const isKnown = found?.isCertain && found.fields.every((key) => this.tables.hasField(key));
    const mayBeText = name.isQuoted && ["mysql", "sqlite"].includes(this.tables.engine.dialects[0] ?? "");
    if (!isKnown && (mayBeText || scope.binding(name) || (!name.isQuoted && NOT_A_COLUMN.test(name.value))))
      return undefined;
    const result = this.record(name, found, scope.relation.columns.length > 0 ? scope.relation : scope.outer?.relation);
    return parts.length === 1 ? result : undefined;
  }

  private record(name: Identifier, found: Lookup | undefined, searched?: Relation): Lookup | undefined {
    const { fields: keys = [], ...facts } = found ?? { isCertain: false };
    if (keys.length > 0) this.uses.push({ keys, name, ...facts, neighbours: searched?.columns });
    if (found || !searched) return found;
    const tables = new Set(
      searched.columns.flatMap(({ fields }) => fields.map((key) => JSON.stringify(key.slice(0, 3)))),
    );
    const table = tables.size === 1 ? JSON.parse([...tables][0] as string) : [null, null, null];
    this.missing.push({
      key: [...table, name.value],
      level: 3,
      alternatives: searched.columns.map((column) => column.name),
    });
    return undefined;
  }
}
