import { asList, asMap, type Data, mapsIn } from "../../base/data.js";
import type { Identifier } from "./engines.js";
import { type Expansion, UnreadableSql } from "./expand.js";
import { Expressions } from "./expressions.js";
import { refuses } from "./faults/fault.js";
import { faultsOf } from "./faults/index.js";
import { Level } from "./faults/level.js";
import { numberIn } from "./faults/nodes.js";
import { From } from "./from.js";
import { variantOf } from "./parse.js";
import { combined, OPAQUE, type Relation, type SqlColumn } from "./relation.js";
import type { Scope } from "./scope.js";
import { SelectList } from "./select-list.js";
import type { Trace } from "./trace.js";

/**
 * Called with the columns of a union's first part before the rest is walked, since a recursive query refers to them.
 */
type OnAnchor = (columns: Relation) => void;

interface Walked {
  result: Relation;
  scope: Scope;
}

/** The engines that call the columns of `VALUES` column1, column2 and so on. */
const NUMBERS_VALUES = ["postgresql", "sqlite"];

/** Walks the structure of a query: what each level selects, and from which relations. */
export class Resolver {
  readonly expressions: Expressions;
  readonly from: From;
  readonly selectList: SelectList;

  constructor(
    private readonly trace: Trace,
    { relations, fieldTags }: Pick<Expansion, "relations" | "fieldTags">,
    /** Walks a statement that stands where a query does. */
    private readonly statement: (node: unknown, scope: Scope) => Relation | undefined,
  ) {
    this.expressions = new Expressions(trace, fieldTags, {
      query: (node, scope) => this.query(node, scope),
      table: (name, scope) => this.from.table(name, undefined, scope).relation,
    });
    this.from = new From(trace, this.expressions, relations, (node, scope) => this.query(node, scope));
    this.selectList = new SelectList(trace, this.expressions);
  }

  query({ with: common, body, order_by, pipe_operators, ...rest }: Data, outer: Scope, onAnchor?: OnAnchor): Relation {
    if (asList(pipe_operators).length > 0) throw new UnreadableSql("it uses pipe syntax");
    const scope = outer.inner();
    for (const table of mapsIn(asMap(common).cte_tables)) {
      this.commonTable(table, Boolean(asMap(common).recursive), scope);
    }
    const { result, scope: inner } = this.body(body, scope, onAnchor);
    const keys = mapsIn(asMap(asMap(order_by).kind).Expressions).map(({ expr }) => expr);
    this.sort(keys, result, inner);
    this.check(body, keys, { result, scope: inner });
    this.expressions.walk(rest, inner);
    return result;
  }

  private check(body: unknown, sortKeys: unknown[], { result, scope }: Walked): void {
    const { Select } = asMap(body);
    if (!Select) return;
    const level = new Level(this.trace, this.expressions, asMap(Select), sortKeys, result, scope);
    for (const fault of faultsOf(level)) this.trace.faults.push(fault);
  }

  /** A part of a union, which has no sort keys of its own. */
  private part(node: unknown, outer: Scope, onAnchor?: OnAnchor): Relation {
    const walked = this.body(node, outer, onAnchor);
    this.check(node, [], walked);
    return walked.result;
  }

  private compareWidths(first: Relation, part: Relation, node: unknown): void {
    const { trace } = this;
    const isCounted = ({ columns, open }: Relation): boolean =>
      open.length === 0 && columns.every((column) => column.site && !trace.isStarred(column));
    const [width, other] = [first, part].map(({ columns }) => columns.length);
    if (width === other || ![first, part].every(isCounted) || !refuses(trace.tables.engine, "malformed")) return;
    const text = `combines queries with different numbers of columns, ${width} and ${other}. Make them match.`;
    trace.faults.push({ kind: "clause", about: "UNION", text, origin: trace.names.all(node)[0]?.origin });
  }

  /** A bare name in a sort key is first looked for in the result; one inside an expression is not. */
  private sort(keys: unknown[], result: Relation, scope: Scope): void {
    const sorting = scope.inner();
    const hasTables = scope.bindings.length > 0;
    const named = { columns: result.columns.filter(({ name }) => name), open: [] };
    sorting.bindings.push({ name: undefined, relation: hasTables ? named : result });
    for (const key of keys) {
      const isBare = this.expressions.columnParts(key)?.length === 1;
      const before = this.trace.uses.length;
      this.expressions.walk(key, isBare || !hasTables ? sorting : scope);
      // A `*` may put a column of this name in the result, and that one would go first.
      const use = isBare && result.open.length > 0 ? this.trace.uses[before] : undefined;
      if (use?.columns?.some((column) => !column.isSupposed && !result.columns.includes(column))) use.isCertain = false;
    }
    this.byNumber(keys, result);
  }

  /** `GROUP BY 1` */
  private byNumber(keys: unknown[], { columns }: Relation): void {
    for (const key of keys) {
      const place = numberIn(key);
      if (place > 0) this.trace.feed(columns.slice(place - 1, place));
    }
  }

  private commonTable({ alias, query }: Data, saysRecursive: boolean, scope: Scope): void {
    const { tables, names } = this.trace;
    const name = names.one(asMap(alias).name);
    const define = (columns: Relation): void => void scope.commonTables.push(this.from.bind(columns, alias, scope));
    // Several engines need no RECURSIVE for a table to name itself.
    const isRecursive = saysRecursive || !tables.find([name])?.keys.some((key) => tables.has(key));
    const result = this.query(asMap(query), scope, isRecursive ? define : undefined);
    this.trace.commonTables.add(name.value.toLowerCase());
    this.trace.derived.push(result.columns);
    define(result);
  }

  private body(node: unknown, outer: Scope, onAnchor?: OnAnchor): Walked {
    const [kind, body] = variantOf(node);
    const scope = outer.inner();
    if (kind === "Select") return { result: this.select(asMap(body), scope), scope };
    if (kind === "Query") return { result: this.query(asMap(body), outer, onAnchor), scope };
    if (kind === "Values") return { result: this.values(asMap(body), scope), scope };
    if (kind === "SetOperation") return { result: this.union(node, outer, onAnchor), scope };
    if (kind === "Table") throw new UnreadableSql("it is not a plain query (Table)");
    return { result: this.statement(body, outer) ?? combined([]), scope };
  }

  private values({ rows }: Data, scope: Scope): Relation {
    const isNumbered = NUMBERS_VALUES.includes(this.trace.tables.engine.family);
    const columns: SqlColumn[] = [];
    for (const { content } of mapsIn(rows)) {
      for (const [index, expr] of asList(content).entries()) {
        columns[index] ??= { name: isNumbered ? `column${index + 1}` : "", fields: [], inputs: [] };
        this.trace.build(columns[index], () => this.expressions.walk(expr, scope));
      }
    }
    return { columns, open: [] };
  }

  /** A loop, because the parser nests each part of a union one level deeper. */
  private union(node: unknown, outer: Scope, onAnchor?: OnAnchor): Relation {
    const { trace } = this;
    const others: Data[] = [];
    let first = node;
    while ("SetOperation" in asMap(first)) {
      others.push(asMap(asMap(first).SetOperation));
      first = others.at(-1)?.left;
    }
    // The first part names the columns.
    const anchor = this.part(first, outer, onAnchor);
    const columns = anchor.columns.map((column) => ({ ...column, namedAfter: [column], inputs: [column] }));
    const result = { ...anchor, columns };
    trace.star(columns.filter(({ inputs }) => inputs.every((column) => trace.isStarred(column))));
    for (const column of columns) column.isPlain = false;
    onAnchor?.(result);
    for (const { right, op, set_quantifier: quantifier } of others.reverse()) {
      const part = this.part(right, outer);
      if (!`${quantifier}`.endsWith("ByName")) this.compareWidths(anchor, part, right);
      // A `*` in another part passes its fields through without naming them.
      trace.passOn(part);
      // The members of rows are matched by position, and named by the first part.
      trace.releaseRows(combined([result, part]));
      if (op !== "Union" || !`${quantifier}`.startsWith("All")) trace.feed([...columns, ...part.columns]);
      if (`${quantifier}`.endsWith("ByName")) {
        this.addByName(result, part);
      } else if (op === "Union" && anchor.open.length + part.open.length === 0) {
        for (const [index, column] of part.columns.entries()) columns[index]?.inputs.push(column);
      } else if (op === "Union") {
        // Which column goes where is not known.
        trace.feed(part.columns);
      }
    }
    return result;
  }

  private addByName(result: Relation, part: Relation): void {
    this.trace.pinned.push({ relation: combined([result, part]), reason: "a union matches its columns by name" });
    result.open = [...result.open, ...part.open].slice(0, 2);
    for (const column of part.columns) {
      const same = result.columns.find(({ name }) => name.toLowerCase() === column.name.toLowerCase());
      if (same) {
        same.inputs?.push(column);
      } else {
        result.columns.push({ ...column, inputs: [column] });
      }
    }
  }

  private select(node: Data, scope: Scope): Relation {
    const { select_token, projection, from, lateral_views, into, distinct, group_by, having, qualify, ...rest } = node;
    const { trace, expressions } = this;
    const all = [this.from.list(from, scope), ...mapsIn(lateral_views).map((view) => this.lateralView(view, scope))];
    const result = this.selectList.read(projection, combined(all), scope, trace.names.stretchOf(select_token).start);
    expressions.walk(rest, scope);
    scope.clause = "grouping";
    expressions.walk(group_by, scope);
    this.byNumber(asList(asList(asMap(group_by).Expressions)[0]), result);
    scope.clause = "late";
    expressions.walk([having, qualify], scope);
    this.sort(asList(asMap(distinct).On), result, scope);
    if (distinct === "Distinct" || "All" in asMap(group_by)) trace.feed(result.columns);
    const [target, second] = trace.names.all(into);
    if (target && !second) this.keep(target, result, scope);
    return result;
  }

  /** Registers a temporary table, so that later statements can read it. */
  keep(name: Identifier, relation: Relation, scope: Scope): void {
    let top = scope;
    while (top.outer) top = top.outer;
    this.trace.understand(name);
    this.trace.commonTables.add(name.value.toLowerCase());
    this.trace.derived.push(relation.columns);
    top.commonTables.push({ name: scope.relationName(name), relation });
  }

  private lateralView({ lateral_view, lateral_view_name, lateral_col_alias }: Data, scope: Scope): Relation {
    const inputs = this.from.inputsOf(() => this.expressions.walk(lateral_view, scope));
    const [name] = this.trace.names.dotted(lateral_view_name);
    const names = this.trace.names.all(lateral_col_alias);
    const columns = names.map((own) => scope.newColumn(own, inputs));
    const relation = names.length > 0 ? { columns, open: [] } : OPAQUE;
    this.trace.understand(...names);
    scope.bindings.push({ name: name && scope.relationName(name), relation });
    return relation;
  }
}
