import { asMap, type Data, isMap, mapsIn } from "../../base/data.js";
import type { Key } from "../../base/keys.js";
import type { Identifier } from "./engines.js";
import { type Expressions, NAMED_IN_TEXT } from "./expressions.js";
import type { Identifiers } from "./identifiers.js";
import { join, usingOf } from "./join.js";
import { variantOf } from "./parse.js";
import { combined, OPAQUE, type Relation, type SqlColumn, withInputs } from "./relation.js";
import type { Binding, Scope } from "./scope.js";
import type { Trace } from "./trace.js";

/** Functions that read a table or run a query given as text. */
const DYNAMIC =
  /^(?:crosstab\d?|dblink|openquery|openrowset|external_query|query|query_table|identifier|table_changes|remote(?:Secure)?|cluster(?:AllReplicas)?|merge|dictionary)$/i;
/** `FROM boats (NOLOCK)` is no call, and `FROM boats b (NOLOCK)` renames no column. */
const HINT = /^(?:nolock|readuncommitted|readpast|holdlock|updlock|rowlock|tablockx?)$/i;

/** Binds the relations of a `FROM` clause. Each method returns what a `*` would stand for. */
export class From {
  private readonly names: Identifiers;

  constructor(
    private readonly trace: Trace,
    private readonly expressions: Expressions,
    /** What the made-up names of tags stand for. */
    private readonly tagged: Map<string, string | Key | undefined>,
    private readonly subquery: (query: Data, scope: Scope) => Relation,
  ) {
    this.names = trace.names;
  }

  list(items: unknown, scope: Scope): Relation {
    let isArrays = false;
    return combined(
      mapsIn(items).map(({ relation, joins }) => {
        let all = isArrays ? this.array(relation, scope) : this.factor(relation, scope);
        for (const { relation: next, join_operator: operator } of mapsIn(joins)) {
          const [kind, body] = variantOf(operator);
          // ClickHouse's ARRAY JOIN takes a list of columns, which the parser reads as tables.
          isArrays = kind.endsWith("ArrayJoin");
          const right = isArrays ? this.array(next, scope) : this.factor(next, scope, kind.endsWith("Apply"));
          if (usingOf(body).length === 0) this.expressions.walk(body, scope);
          all = join(this.trace, scope, { kind, constraint: body, left: all, right });
        }
        return all;
      }),
    );
  }

  private array(node: unknown, scope: Scope): Relation {
    const { name, args, alias } = asMap(variantOf(node)[1]);
    const inputs = this.inputsOf(() =>
      args ? this.expressions.walk(args, scope) : void this.expressions.column(this.names.dotted(name), scope),
    );
    if (isMap(alias)) {
      const own = this.names.one(alias.name);
      this.trace.understand(own);
      const columns = [scope.newColumn(own, inputs)];
      scope.bindings.push({ name: undefined, relation: { columns, open: [] } });
    }
    return combined([]);
  }

  /** Traces the arguments of a table function. They count as inputs of its columns, and as affecting its rows. */
  inputsOf(read: () => void): SqlColumn[] {
    const whole: SqlColumn = { name: "", fields: [], inputs: [] };
    this.trace.build(whole, read);
    this.trace.feed([whole]);
    return [whole];
  }

  factor(node: unknown, scope: Scope, isLateral = false): Relation {
    const [kind, value] = variantOf(node);
    const { alias, ...body } = asMap(value);
    const add = (binding: Binding): Relation => {
      scope.bindings.push(binding);
      return binding.relation;
    };
    const isComputed = mapsIn(body.name).some((part) => !("Identifier" in part));
    const isCall = body.args && !HINT.test(this.names.all(body.args)[0]?.value ?? "");
    if (kind === "Table" && !isCall && !isComputed) return add(this.table(this.names.dotted(body.name), alias, scope));
    if (kind === "Derived") {
      const result = this.subquery(asMap(body.subquery), body.lateral || isLateral ? scope : (scope.outer ?? scope));
      this.trace.derived.push(result.columns);
      return add(this.bind(result, alias, scope));
    }
    if (kind === "NestedJoin") {
      const before = scope.bindings.length;
      const all = this.list([body.table_with_joins], scope);
      if (!alias) return all;
      scope.bindings.length = before;
      return add(this.bind(all, alias, scope));
    }
    if (body.table) return add(this.reshaped(kind, body, alias, scope));

    // A function, UNNEST and the like: what goes in can be followed, what comes out cannot.
    const { name, with_offset_alias: offset, ...rest } = body;
    const isDynamic = this.names.all(name).some((part) => DYNAMIC.test(part.value));
    if (isDynamic || isComputed || "Value" in asMap(body.expr)) this.trace.problem = NAMED_IN_TEXT;
    const inputs = this.inputsOf(() => this.expressions.walk(rest, scope));
    const columns = this.names.all(offset).map((own) => scope.newColumn(own));
    return add(this.bind({ columns, open: [{ inputs }] }, alias, scope));
  }

  /** PIVOT, UNPIVOT and MATCH_RECOGNIZE, which pass on the columns that they do not consume. */
  private reshaped(kind: string, { table, value, value_source, ...rest }: Data, alias: unknown, scope: Scope): Binding {
    const inner = scope.inner();
    const all = this.factor(table, inner);
    const inputs = this.inputsOf(() => this.expressions.walk(rest, inner));
    const consumed = new Set(inputs[0]?.inputs);
    // The listed values of a PIVOT are no columns, even where they are written like names.
    if (!("List" in asMap(value_source))) this.expressions.walk(value_source, inner);
    if (kind === "Unpivot") {
      const relation = { columns: [...withInputs(inputs)], open: [] };
      this.trace.pinned.push({ relation, reason: "UNPIVOT turns the names of columns into values" });
    }
    const passed = all.columns.filter((column) => !consumed.has(column));
    const made = this.names.all([value, rest.name, asMap(value_source).List]);
    this.trace.feed(passed);
    this.trace.understand(...made);
    const columns = [...passed, ...made.map((name) => scope.newColumn(name, inputs))];
    const binding = this.bind({ columns, open: [...all.open, { inputs }] }, alias, scope);
    return { ...binding, name: binding.name ?? inner.bindings[0]?.name };
  }

  table(written: Identifier[], aliasNode: unknown, scope: Scope): Binding {
    const { trace } = this;
    const { tables } = trace;
    const alias = this.isFinal(aliasNode) ? undefined : aliasNode;
    // `db..table` leaves the schema to the default.
    const parts = written.at(-2)?.value === "" ? written.slice(-1) : written;
    const name = parts.at(-1) as Identifier;
    const named = (relation: Relation, own = scope.relationName(name)): Binding =>
      alias ? { ...this.bind(relation, alias, scope), isAliased: true } : { name: own, relation };
    if (parts.length === 1 && this.tagged.has(name.value)) {
      const source = this.tagged.get(name.value);
      if (source === undefined) return named(OPAQUE);
      trace.sources.push(source);
      if (typeof source === "string") return named(tables.relationOfCard(source));
      return { ...named(tables.relationOf(source), `${source[2]}`), table: { keys: [source], isCertain: true } };
    }
    const local = parts.length === 1 ? scope.commonTable(name)?.relation : undefined;
    const table = local ? undefined : tables.find(parts);
    // `FROM t, t.items` goes through an array column.
    const mayBePath = tables.engine.hasArrayPaths && parts.length > 1 && scope.binding(parts[0] as Identifier);
    if (mayBePath && !table?.keys.some((key) => tables.has(key))) {
      return named({ columns: [], open: [{ inputs: this.inputsOf(() => trace.column(parts, scope)) }] });
    }
    trace.understand(...written);
    if (!table) return named(local ?? OPAQUE);
    const { keys, isCertain, isWildcard, missing } = table;
    trace.uses.push({ keys, name, schema: parts.at(-2), hasAlias: isMap(alias), isCertain, isShared: isWildcard });
    for (const key of keys) trace.sources.push(key);
    if (missing) trace.missing.push({ ...missing, name });
    return { ...named(tables.relationOfAll(keys)), table };
  }

  /** The parser takes ClickHouse's `FROM t FINAL` for an alias. */
  private isFinal(alias: unknown): boolean {
    const { name, explicit } = asMap(alias);
    return this.trace.tables.engine.family === "clickhouse" && !explicit && /^final$/i.test(`${asMap(name).value}`);
  }

  bind(relation: Relation, alias: unknown, scope: Scope): Binding {
    if (!isMap(alias)) return { name: undefined, relation };
    const name = this.names.one(alias.name);
    const columnNames = mapsIn(alias.columns)
      .map((column) => this.names.one(column.name))
      .filter(({ value }) => !HINT.test(value));
    this.trace.aliases.add(name.value.toLowerCase());
    this.trace.understand(name, ...columnNames);
    if (columnNames.length === 0) return { name: scope.relationName(name), relation };
    this.trace.passOn(relation);
    this.trace.releaseRows(relation);
    return { name: scope.relationName(name), relation: this.renamed(relation, columnNames, scope) };
  }

  /**
   * `t (a, b)` renames the first two columns. Which columns those are is known only if the relation's columns all are.
   */
  private renamed(relation: Relation, names: Identifier[], scope: Scope): Relation {
    const { columns, open } = relation;
    if (open.length === 0) {
      const own = names.map((name, at) => ({ ...scope.newColumn(name, columns.slice(at, at + 1)), isPlain: true }));
      return { ...relation, columns: [...own, ...columns.slice(names.length)] };
    }
    const inputs = open.flatMap((source) => source.inputs ?? []);
    const own = names.map((name) => scope.newColumn(name, inputs));
    const others = columns.filter((column) => !own.some(({ name }) => name === column.name));
    return { ...relation, columns: [...own, ...others] };
  }
}
