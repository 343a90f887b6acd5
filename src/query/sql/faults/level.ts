import { asList, asMap, type Data } from "../../../base/data.js";
import type { Identifier } from "../engines.js";
import type { Variable } from "../expand.js";
import type { Expressions } from "../expressions.js";
import { variantOf } from "../parse.js";
import type { Relation } from "../relation.js";
import type { Lookup, Scope } from "../scope.js";
import type { Trace } from "../trace.js";
import { nodesOf, numberIn } from "./nodes.js";

/** A column as it is written in an expression. */
export interface Mention {
  name: Identifier;
  /** With its qualifier. */
  written: string;
  found: Lookup;
  /** Whether members of a structure follow its name. */
  hasMembers: boolean;
}

/** One `SELECT` whose names have been looked up. */
export class Level {
  /** The expressions of the select list. Undefined for a `*`. */
  readonly items: unknown[];

  constructor(
    readonly trace: Trace,
    private readonly expressions: Expressions,
    readonly select: Data,
    readonly sortKeys: unknown[],
    readonly result: Relation,
    readonly scope: Scope,
  ) {
    this.items = asList(select.projection)
      .map(variantOf)
      .map(([kind, body]) => (kind === "UnnamedExpr" ? body : asMap(body).expr));
  }

  get groupKeys(): unknown[] {
    return asList(asList(asMap(this.select.group_by).Expressions)[0]);
  }

  get hasStar(): boolean {
    return this.items.includes(undefined);
  }

  isName(node: unknown): boolean {
    return this.expressions.columnParts(node) !== undefined;
  }

  /** Undefined unless the node is the name of a column, or of an alias. */
  mention(node: unknown): Mention | undefined {
    const parts = this.expressions.columnParts(node) ?? [];
    const name = parts.find(({ start }) => this.trace.lookups.has(start));
    const lookup = name && this.trace.lookups.get(name.start);
    // After `USING (id) AS x`, `x.id` is the same column as `id`.
    const isMerged = lookup?.matches.some(({ place }) => this.scope.bindingAt(place)?.needsQualifier);
    const found = name && isMerged ? this.scope.column(name) : lookup;
    const written = parts.map(({ source }) => source).join(".");
    return name && found && { name, written, found, hasMembers: name !== parts.at(-1) };
  }

  mentionsIn(root: unknown): Mention[] {
    return nodesOf(root, (node) => !this.isName(node)).flatMap((node) => this.mention(node) ?? []);
  }

  /** Whether it is surely a column of this level's `FROM`, and no alias or column of an outer query. */
  isLocal({ found }: Mention): boolean {
    return found.isCertain && found.matches.every(({ place }) => this.scope.bindingAt(place));
  }

  /** False for the number that stands in for a tag. */
  isWrittenNumber(node: unknown): boolean {
    return !Number.isNaN(numberIn(node)) && this.trace.names.one(asMap(node).Value).origin !== undefined;
  }

  /** The variable that a value stands in for. */
  variable(node: unknown): Variable | undefined {
    const { Value } = asMap(node);
    const { names } = this.trace;
    return Value ? names.sql.variables?.get(names.one(Value).start) : undefined;
  }

  /** The items of the select list that a key may stand for, by their number or their name. */
  itemsFor(key: unknown): unknown[] {
    const number = numberIn(key);
    // A `*` shifts the numbers.
    if (number > 0) return this.hasStar || !this.isWrittenNumber(key) ? [] : this.items.slice(number - 1, number);
    return this.mentionsIn(key).flatMap(({ found: { matches, rival } }) =>
      [...matches, ...(rival ? [rival] : [])].flatMap(({ column }) =>
        column.site && this.result.columns.includes(column) ? [this.items[column.site.list.index]] : [],
      ),
    );
  }

  /**
   * The columns and constants of an expression. Two spellings of one expression, such as `date(a)` and `t.a::date`,
   * have the same, so expressions that differ in them are surely different.
   */
  signature(root: unknown): string {
    const leafOf = (node: Data): unknown => {
      const literal = asMap(node.Value ?? asMap(node.TypedString).value).value;
      const constant = literal === undefined ? asMap(node.Extract).field : [variantOf(literal)[1]].flat()[0];
      return this.mention(node)?.name.value ?? (typeof constant === "string" ? constant : []);
    };
    const leaves = nodesOf(root, (node) => !this.isName(node)).flatMap(leafOf);
    return JSON.stringify(leaves.map((leaf) => `${leaf}`.toLowerCase()).sort());
  }
}
