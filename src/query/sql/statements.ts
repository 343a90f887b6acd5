import { asList, asMap, type Data, mapsIn, valueAt } from "../../base/data.js";
import { stored } from "./engines.js";
import { type Expansion, UnreadableSql } from "./expand.js";
import { type Parsed, variantOf } from "./parse.js";
import { combined, OPAQUE, type Relation } from "./relation.js";
import { Resolver } from "./resolve.js";
import { type Binding, Scope } from "./scope.js";
import type { Trace } from "./trace.js";

/** Statements that name no table or column of the warehouse. */
const HARMLESS = ["Use", "AlterSession", "Commit", "Rollback", "Print", "Pragma"];
/** The names by which a statement that writes sees its table's rows a second time. */
const ROW_NAMES = ["excluded", "inserted", "deleted", "old", "new"];

/** Walks a script: its queries, what prepares them, and the statements of actions. */
export class Statements {
  private readonly resolver: Resolver;

  constructor(
    private readonly trace: Trace,
    tags: Pick<Expansion, "relations" | "fieldTags">,
  ) {
    this.resolver = new Resolver(trace, tags, (node, scope) => this.statement(node, scope));
  }

  run({ statements, definitions }: Parsed): void {
    for (const definition of definitions) {
      const [item] = asList(valueAt(definition, ["Query", "body", "Select", "projection"]));
      const { expr, alias } = asMap(asMap(item).ExprWithAlias);
      if (alias) this.resolver.expressions.definitions.set(this.trace.names.one(alias).value, { expr });
    }
    this.trace.finish(this.sequence(statements, new Scope(this.trace.tables.engine)) ?? combined([]));
  }

  /** The result of the last statement that has one. */
  private sequence(statements: unknown, scope: Scope): Relation | undefined {
    return asList(statements)
      .map((statement) => this.statement(statement, scope))
      .findLast(Boolean);
  }

  private statement(node: unknown, scope: Scope): Relation | undefined {
    const [kind, value] = variantOf(node);
    const body = asMap(value);
    if (kind === "Query") return this.resolver.query(body, scope);
    if (kind === "Insert") return this.insert(body, scope.inner());
    if (kind === "Update") return this.update(body, scope.inner());
    if (kind === "Delete") return this.delete(body, scope.inner());
    if (kind === "Merge") return this.merge(body, scope.inner());
    if (kind === "StartTransaction") return this.sequence(body.statements, scope);
    if (kind === "If") return this.branches(body, scope);
    if (!this.prepare(kind, body, scope)) throw new UnreadableSql(`it is not a plain query (${kind || "statement"})`);
    return undefined;
  }

  /** Returns whether this is a statement that only prepares others. */
  private prepare(kind: string, body: Data, scope: Scope): boolean {
    const { names, variables } = this.trace;
    const { expressions, from } = this.resolver;
    const name = names.all(body.name).at(-1);
    if (kind === "Declare") {
      expressions.walk(
        mapsIn(body.stmts).map(({ assignment }) => assignment),
        scope,
      );
      for (const { value } of names.all(mapsIn(body.stmts).map((one) => one.names))) variables.add(value.toLowerCase());
    } else if (kind === "Set") {
      expressions.walk(body, scope);
    } else if (kind === "CreateFunction" && body.temporary) {
      const params = mapsIn(body.args).map((argument) => scope.newColumn(names.one(argument.name)));
      expressions.walk(body.function_body, scope.with(params));
    } else if (/^Create(?:Table|View)$/.test(kind) && name && (body.temporary || name.value.startsWith("#"))) {
      const result = body.query ? this.resolver.query(asMap(body.query), scope) : OPAQUE;
      this.resolver.keep(
        name,
        from.bind(result, { name: asList(body.name).at(-1), columns: body.columns }, scope).relation,
        scope,
      );
    } else if (kind === "Truncate") {
      for (const table of mapsIn(body.table_names)) from.table(names.dotted(table.name), undefined, scope);
    } else if (kind === "Drop") {
      // Scripts clear away their own tables, before or after making them.
      return (
        Boolean(body.if_exists) ||
        names.all(body.names).every((one) => one.value.startsWith("#") || scope.commonTable(one))
      );
    } else {
      return HARMLESS.includes(kind);
    }
    return true;
  }

  private branches({ if_block, elseif_blocks, else_block }: Data, scope: Scope): Relation | undefined {
    const results = mapsIn([if_block, ...asList(elseif_blocks), else_block]).map((block) => {
      this.resolver.expressions.walk(block.condition, scope);
      return this.sequence(asMap(variantOf(block.conditional_statements)[1]).statements, scope);
    });
    const result = results.find(Boolean);
    if (result) {
      this.trace.pinned.push({
        relation: combined(results.flatMap((one) => one ?? [])),
        reason: "its result depends on an IF",
      });
    }
    return result && { ...result, flaw: "its result depends on an IF" };
  }

  private insert(
    { table, table_alias, columns, source, assignments, on, ...rest }: Data,
    scope: Scope,
  ): Relation | undefined {
    const { trace } = this;
    if (!asMap(table).TableName) throw new UnreadableSql("it inserts into a function");
    if (source) trace.readAll(this.resolver.query(asMap(source), scope));
    const alias = table_alias && { name: asMap(table_alias).alias ?? table_alias };
    const target = this.resolver.from.table(trace.names.dotted(asMap(table).TableName), alias, scope);
    scope.bindings.push(target);
    this.addRowNames(
      target,
      scope,
      trace.names.all(asMap(rest.insert_alias).row_alias).map(({ value }) => value),
    );
    // Without a list of columns, it fills them all.
    if (asList(columns).length + asList(assignments).length === 0) trace.readAll(target.relation);
    const { conflict_target, action } = asMap(asMap(on).OnConflict);
    const update = asMap(asMap(action).DoUpdate);
    const keys = asList(asMap(asMap(conflict_target).Columns).columns).map((name) => [name]);
    this.written([...asList(columns), ...keys], [target], scope);
    this.assign([assignments, update.assignments, asMap(on).DuplicateKeyUpdate].flat(), [target], scope);
    this.resolver.expressions.walk(update.selection, scope);
    return this.returned(rest, target.relation, scope);
  }

  private update({ table, from, assignments, ...rest }: Data, scope: Scope): Relation | undefined {
    const others = this.resolver.from.list(variantOf(from)[1], scope);
    // SQL Server names here a table of the FROM clause.
    const parts = this.trace.names.dotted(valueAt(table, ["relation", "Table", "name"]));
    const isAliased = Boolean(valueAt(table, ["relation", "Table", "alias"]));
    const known = isAliased ? undefined : this.trace.qualifier(parts, scope);
    const before = scope.bindings.length;
    const own = known ? combined([]) : this.resolver.from.list([table], scope);
    const targets = known ? [known] : scope.bindings.slice(before);
    this.addRowNames(targets[0], scope);
    this.assign(assignments, targets, scope);
    this.resolver.expressions.walk([rest.selection, rest.order_by], scope);
    return this.returned(rest, combined([own, others]), scope);
  }

  private delete({ tables, from, using, ...rest }: Data, scope: Scope): Relation | undefined {
    const all = this.resolver.from.list([...asList(variantOf(from)[1]), ...asList(using)], scope);
    for (const table of asList(tables)) this.trace.qualifier(this.trace.names.dotted(table), scope);
    this.addRowNames(scope.bindings[0], scope);
    this.resolver.expressions.walk([rest.selection, rest.order_by], scope);
    return this.returned(rest, all, scope);
  }

  private merge({ table, source, on, clauses, ...rest }: Data, scope: Scope): Relation | undefined {
    const all = this.resolver.from.list([{ relation: table }, { relation: source }], scope);
    const targets = scope.bindings.slice(0, 1);
    // A row that is inserted has no match in the target.
    const unmatched = (scope.outer as Scope).inner();
    unmatched.bindings.push(...scope.bindings.slice(1));
    this.addRowNames(targets[0], scope);
    this.resolver.expressions.walk(on, scope);
    for (const { predicate, action } of mapsIn(clauses)) {
      const [kind, body] = variantOf(action);
      const { columns, kind: how, ...conditions } = asMap(body);
      const isByName = kind !== "Delete" && typeof how === "string";
      if (isByName) this.trace.readRow(all);
      this.written(asList(columns), targets, scope);
      this.assign(asMap(how).Set, targets, scope);
      this.resolver.expressions.walk([predicate, conditions, asMap(how).Values], kind === "Insert" ? unmatched : scope);
    }
    return this.returned(rest, all, scope);
  }

  private addRowNames(target: Binding | undefined, scope: Scope, more: string[] = []): void {
    const { columns: rule } = this.trace.tables.engine;
    for (const value of target ? [...ROW_NAMES, ...more] : []) {
      const name = stored({ value, isQuoted: false }, rule);
      if (scope.bindings.some((binding) => binding.name === name)) continue;
      scope.bindings.push({ name, relation: (target as Binding).relation, needsQualifier: true });
    }
  }

  /** Columns that are written to, which only the statement's own tables can have. */
  private written(columns: unknown[], targets: Binding[], scope: Scope): void {
    for (const node of columns) {
      const parts = this.trace.names.dotted(node);
      const [name] = parts;
      if (parts.length > 1) {
        this.trace.column(parts, scope);
      } else if (name) {
        this.trace.record(name, scope.among(targets, name), targets);
      }
    }
  }

  private assign(assignments: unknown, targets: Binding[], scope: Scope): void {
    for (const { target, value } of mapsIn(assignments)) {
      const { ColumnName, Tuple } = asMap(target);
      this.written(ColumnName ? [ColumnName] : asList(Tuple), targets, scope);
      this.resolver.expressions.walk(value, scope);
    }
  }

  private returned({ returning, output }: Data, all: Relation, scope: Scope): Relation | undefined {
    const items = returning ?? asMap(variantOf(output)[1]).select_items;
    return items ? this.resolver.selectList.read(items, all, scope) : undefined;
  }
}
