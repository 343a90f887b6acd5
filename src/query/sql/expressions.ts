import { asMap, type Data, isMap, mapsIn } from "../../base/data.js";
import type { Identifier } from "./engines.js";
import { type Identifiers, variantOf } from "./parse.js";
import type { Scope } from "./scope.js";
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
  "QualifiedWildcard",
]);

const TAKES_WORDS = /date|time|trunc|extract|last_day|week|convert/i;
/** Parts of a date in the many spellings that engines accept, and types. */
const WORD =
  /^(?:(?:iso_?)?(?:y(?:ea)?r|quarter|qtr|mon(?:th)?|w(?:ee)?k|day|h(?:ou)?r|min(?:ute)?|(?:milli|micro|nano|[mun])?sec(?:ond)?)s?(?:_?of_?\w+|_?iso)?|week(?:day|end)|(?:mon|tues|wednes|thurs|fri|satur|sun)day|epoch\w*|do[wy]|y{1,4}|[mqwdhns]{1,2}|mi|d[wy]|mcs|us|decade|century|millennium|n?(?:var)?char|(?:big)?int|float)$/i;

/** Finds the columns in expressions. Subqueries go back to whoever walks queries. */
export class Expressions {
  constructor(
    private readonly trace: Trace,
    private readonly names: Identifiers,
    private readonly subquery: (query: Data, scope: Scope) => void,
  ) {}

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
      this.trace.column(parts, scope, takesWords && WORD.test(parts[0]?.value ?? ""));
    } else if ("body" in node && "order_by" in node) {
      this.subquery(node, scope);
    } else if (kind === "Function") {
      this.call(asMap(value), scope);
    } else if (kind === "Lambda") {
      this.lambda(asMap(value), scope);
    } else if (kind === "CompoundFieldAccess") {
      this.access(asMap(value), scope);
    } else {
      for (const key in node) if (!NOT_EXPRESSIONS.has(key)) this.walk(node[key], scope, takesWords);
    }
  }

  private call({ name, ...rest }: Data, scope: Scope): void {
    const parts = this.names.dotted(name);
    this.trace.understand(...parts);
    this.walk(Object.values(rest), scope, TAKES_WORDS.test(parts.at(-1)?.value ?? ""));
  }

  private lambda({ params, body }: Data, scope: Scope): void {
    const inner = scope.inner();
    for (const param of [variantOf(params)[1]].flat()) {
      inner.aliases.push(inner.ownColumn(this.names.one(asMap(param).name ?? param)));
    }
    this.walk(body, inner);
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
