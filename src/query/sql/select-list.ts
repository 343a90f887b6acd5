import { asList, asMap, type Data, mapsIn } from "../../base/data.js";
import { DefaultNames } from "./default-names.js";
import type { Expressions } from "./expressions.js";
import { variantOf } from "./parse.js";
import { combined, OPAQUE, ownersOf, type Relation, type Site, type SqlColumn } from "./relation.js";
import { columnsOf, rowOf, type Scope } from "./scope.js";
import { selectItemsAt } from "./skeleton.js";
import type { Trace } from "./trace.js";

/** Works out the columns of a select list, or of `RETURNING`. */
export class SelectList {
  private readonly defaultNames: DefaultNames;

  constructor(
    private readonly trace: Trace,
    private readonly expressions: Expressions,
  ) {
    this.defaultNames = new DefaultNames(trace, expressions);
  }

  /** `all` is what a `*` stands for, and `start` the offset of the `SELECT`. */
  read(projection: unknown, all: Relation, scope: Scope, start = -1): Relation {
    const items = asList(projection).map(variantOf);
    const aliased = items.map(([kind, body]) =>
      kind === "ExprWithAlias" ? scope.newColumn(this.trace.names.one(asMap(body).alias)) : undefined,
    );
    const seesAhead = this.trace.tables.engine.aliases === "first";
    const relations = items.map(([kind, body], index): Relation => {
      if (kind.endsWith("Wildcard")) return this.star(body, all, scope);
      if (kind === "ExprWithAliases") return this.spread(asMap(body), scope);
      const column = aliased[index] ?? { name: "", fields: [], inputs: [] };
      if (seesAhead) scope.aliases = aliased.filter((other) => other && other !== column) as SqlColumn[];
      const item = kind === "UnnamedExpr" ? { expr: body } : asMap(body);
      this.item(column, item, { start, index, length: items.length }, scope);
      if (aliased[index]) scope.aliases.push(column);
      const isSeveral = !aliased[index] && this.isSeveral(item.expr, start, index);
      return isSeveral ? { columns: [], open: [{ inputs: [column] }] } : { columns: [column], open: [] };
    });
    const result = combined(relations);
    // On Postgres, `GROUP BY date` also finds the item `date(x)`.
    const isNamedItself = ({ name, site }: SqlColumn): boolean => Boolean(name && site && !site.alias && !site.head);
    const named =
      start >= 0 && this.trace.tables.engine.family === "postgresql" ? result.columns.filter(isNamedItself) : [];
    scope.aliases = [
      ...aliased.filter((column) => column !== undefined),
      ...named.filter(({ site }) => site?.list.start === start),
    ];
    return result;
  }

  private item(column: SqlColumn, { expr, alias: aliasNode }: Data, list: Site["list"], scope: Scope): void {
    const { trace, expressions } = this;
    const alias = aliasNode ? trace.names.one(aliasNode) : undefined;
    const parts = expressions.columnParts(expr);
    const firstMeaning = trace.meanings.length;
    const found = trace.build(column, () =>
      parts ? expressions.selected(parts, scope) : void expressions.walk(expr, scope),
    );
    const row = rowOf(found);
    if (row) column.row = alias ? { members: row.members } : row;
    const head = parts?.at(-1);
    const declared = trace.tables.engine.reports === "declared" ? found?.matches[0]?.column.name : undefined;
    const own = head
      ? { name: declared ?? scope.newColumn(head).name, head }
      : this.defaultNames.of(expr, { list, alias });
    column.isPlain = !row && found?.isCertain && columnsOf(found).length === 1;
    column.site = { id: trace.sites.length, list, alias, defaultName: own?.name, head: own?.head };
    trace.sites.push(column.site);
    if (alias) {
      trace.understand(alias);
    } else if (row) {
      column.name = `${columnsOf(found)[0]?.name}`;
    } else if (own) {
      const named = trace.meanings.slice(firstMeaning).find(({ name }) => name.start === own.head?.start)?.found;
      const namedAfter = "inner" in own && own.inner ? [own.inner] : columnsOf(named?.isCertain ? named : undefined);
      Object.assign(column, { name: own.name, namedAfter, ...ownersOf(namedAfter) });
    }
  }

  /** Whether an item may be more than one column, as `(row).*` and `explode(map)` are. */
  private isSeveral(expr: unknown, start: number, index: number): boolean {
    const { names } = this.trace;
    const called = names.dotted(asMap(asMap(expr).Function).name).at(-1)?.value ?? "";
    if (/^(?:columns|untuple|(?:pos)?explode(?:_outer)?|inline|stack|json_tuple)$/i.test(called)) return true;
    if (!names.sql.text.includes(").*")) return false;
    const item = selectItemsAt(names.skeleton(), start)[index];
    return !item || names.sql.text.endsWith(".*", item.end);
  }

  /** `explode(map) AS (key, value)` */
  private spread({ expr, aliases }: Data, scope: Scope): Relation {
    const whole: SqlColumn = { name: "", fields: [], inputs: [] };
    const names = this.trace.names.all(aliases);
    this.trace.build(whole, () => this.expressions.walk(expr, scope));
    this.trace.understand(...names);
    return { columns: names.map((name) => scope.newColumn(name, [whole])), open: [] };
  }

  private star(body: unknown, all: Relation, scope: Scope): Relation {
    const { trace } = this;
    const [qualifier, options] = Array.isArray(body) ? body : [undefined, body];
    const { opt_except, opt_exclude, opt_replace, opt_rename, opt_ilike } = asMap(options);
    const relation = qualifier ? this.qualified(asMap(qualifier), scope) : all;
    const within = scope.inner();
    within.bindings.push({ name: undefined, relation });
    // A column that is named in `EXCEPT`, `EXCLUDE` or `RENAME` does not affect which rows are returned.
    const named = (node: unknown): SqlColumn[] =>
      trace.names.all(node).flatMap((name) => {
        const found = trace.build(scope.newColumn(name), () => trace.column([name], within));
        return columnsOf(found);
      });
    const excluded = new Set(named([opt_except, opt_exclude]));
    const changed = new Map<SqlColumn, SqlColumn>();
    for (const { expr, column_name } of mapsIn(asMap(opt_replace).items)) {
      const name = trace.names.one(column_name);
      const column = scope.newColumn(name);
      trace.build(column, () => this.expressions.walk(expr, scope));
      for (const old of scope.matching(relation.columns, name)) changed.set(old, column);
    }
    for (const { ident, alias } of mapsIn([variantOf(opt_rename)[1]].flat())) {
      for (const old of named(ident)) {
        changed.set(old, { ...scope.newColumn(trace.names.one(alias), [old]), isPlain: true });
      }
    }
    const kept = relation.columns.filter((column) => !excluded.has(column));
    const supposed = [...changed].filter(([old]) => old.isSupposed).map(([, column]) => column);
    trace.star(kept);
    if (opt_ilike) trace.pinned.push({ relation, reason: "it chooses columns by a pattern" });
    return {
      columns: [...kept.map((column) => changed.get(column) ?? column), ...supposed],
      open: relation.open,
      flaw: opt_ilike ? "it chooses columns by a pattern" : relation.flaw,
    };
  }

  /** `t.*`, or the members of a structure. */
  private qualified({ ObjectName, Expr }: Data, scope: Scope): Relation {
    const parts = this.trace.names.dotted(ObjectName);
    const binding = this.trace.qualifier(parts, scope);
    if (binding) return binding.relation;
    if (parts.length === 0 && !Expr) return OPAQUE;
    const whole: SqlColumn = { name: "", fields: [], inputs: [] };
    const path = Expr ? this.expressions.columnParts(Expr) : parts;
    const found = this.trace.build(whole, () =>
      path ? this.expressions.selected(path, scope) : void this.expressions.walk(Expr, scope),
    );
    return rowOf(found)?.members ?? { columns: [], open: [{ inputs: [whole] }] };
  }
}
