import { asList, asMap, type Data, isMap } from "../../../base/data.js";

// What the checks ask of the syntax tree.

const AGGREGATE =
  /^(?:sum|count|avg|min|max|(?:array|string|jsonb?|jsonb?_object)_agg|bool_(?:and|or)|stddev(?:_pop|_samp)?|variance|var_(?:pop|samp)|percentile_(?:cont|disc))$/;
/** Any other function may be an aggregate that someone has defined. */
const SCALAR =
  /^(?:coalesce|nullif|ifnull|nvl|iff?|greatest|least|abs|round|trunc|floor|ceil(?:ing)?|mod|power|sqrt|ln|log|exp|sign|lower|upper|initcap|length|concat(?:_ws)?|[lr]pad|[lrb]?trim|left|right|replace|translate|substr(?:ing)?|split_part|regexp_replace|format|md5|date|year|month|day|age|date_?(?:trunc|part|diff|add)|to_(?:char|date|timestamp|number)|make_date|generate_series)$/;

/** The name of the function that a node calls, in lower case. Empty for a function of some schema. */
export function calledBy(node: Data): string | undefined {
  if (!node.Function) return undefined;
  const [first, second] = asList(asMap(node.Function).name);
  return second ? "" : `${asMap(asMap(first).Identifier).value}`.toLowerCase();
}

export function argumentsOf(node: Data): unknown[] {
  return asList(asMap(asMap(asMap(node.Function).args).List).args).map((one) => asMap(asMap(one).Unnamed).Expr);
}

export function isWindow(node: Data): boolean {
  return Boolean(asMap(node.Function).over);
}

export function isAggregate(node: Data): boolean {
  const name = calledBy(node) ?? "";
  // SQLite's `max(a, b)` is no aggregate.
  return AGGREGATE.test(name) && !isWindow(node) && !(/^m(?:in|ax)$/.test(name) && argumentsOf(node).length > 1);
}

export function mayBeAggregate(node: Data): boolean {
  const name = calledBy(node);
  return name !== undefined && !isWindow(node) && !SCALAR.test(name);
}

export function isSubquery(node: Data): boolean {
  return "body" in node && "order_by" in node;
}

export function withoutBrackets(node: unknown): Data {
  return asMap(node).Nested ? withoutBrackets(asMap(node).Nested) : asMap(node);
}

/** The number that a node is, as in `GROUP BY 1`. NaN for anything else. */
export function numberIn(node: unknown): number {
  return Number(asList(asMap(asMap(asMap(node).Value).value).Number)[0]);
}

/** The nodes of an expression, outside its subqueries. Those for which `enters` is false are given without their parts. */
export function nodesOf(root: unknown, enters = (_node: Data): boolean => true): Data[] {
  const nodes: Data[] = [];
  const pending = [root];
  while (pending.length > 0) {
    const node = pending.pop();
    if (typeof node !== "object" || node === null) continue;
    if (isMap(node)) {
      if ("span" in node || isSubquery(node)) continue;
      nodes.push(node);
      if (!enters(node)) continue;
    }
    for (const part of Object.values(node).reverse()) pending.push(part);
  }
  return nodes;
}
