import { asList, asMap } from "../../base/data.js";
import type { Identifier } from "./engines.js";
import { combined, ownersOf, type Relation, type SqlColumn } from "./relation.js";
import type { Lookup, Scope } from "./scope.js";
import type { Trace } from "./trace.js";

interface Join {
  kind: string;
  constraint: unknown;
  left: Relation;
  right: Relation;
}

/** The engines that leave a merged column where the left side has it. The standard puts it first. */
const MERGES_IN_PLACE = ["sqlite", "duckdb", "clickhouse", "h2"];
const NATURAL = "a NATURAL JOIN matches columns by name";

/** The columns of `USING (a, b) AS x`, and the name that it gives them. Empty for any other constraint. */
export function usingOf(constraint: unknown): unknown[] {
  const { Using: columns, UsingAlias: aliased } = asMap(constraint);
  return columns ? [columns] : asList(aliased);
}

/** The names that a NATURAL JOIN matches, as if they were written. */
function commonNames(trace: Trace, scope: Scope, { left, right }: Join): Identifier[] {
  const names = left.columns
    .map(({ name }) => ({ value: name, isQuoted: true, source: "", start: -1, origin: undefined }))
    .filter((name) => name.value && scope.matching(right.columns, name).length > 0);
  if (left.open.length + right.open.length > 0) {
    trace.pinned.push({ relation: combined([left, right]), reason: NATURAL });
    trace.unclear ??= "without all their columns, it is unclear what a NATURAL JOIN of its tables matches";
  }
  return [...new Map(names.map((name) => [name.value, name])).values()];
}

function mergedColumn(kind: string, left: SqlColumn, right: SqlColumn): SqlColumn {
  if (kind.startsWith("Right")) return right;
  if (!kind.startsWith("Full")) return left;
  return { name: left.name, site: left.site, namedAfter: [left], inputs: [left, right], ...ownersOf([left, right]) };
}

/** What a `*` over a join stands for. Notes the columns that USING or NATURAL matches. */
export function join(trace: Trace, scope: Scope, joined: Join): Relation {
  const { kind, constraint, left, right } = joined;
  const { family } = trace.tables.engine;
  const isNatural = constraint === "Natural";
  const [using, alias] = usingOf(constraint);
  const names = isNatural ? commonNames(trace, scope, joined) : trace.names.all(using);
  const merged = new Map<SqlColumn, SqlColumn>();
  const dropped = new Set<SqlColumn>();
  for (const name of names) {
    scope.merged.add(name.value.toLowerCase());
    const sides = [left, right].map((relation) => scope.among([{ name: undefined, relation }], name));
    const matches = sides.flatMap((side) => side?.matches ?? []);
    const found: Lookup = { matches, isCertain: sides.every((side) => side?.isCertain) };
    trace.record(name, found, [], isNatural);
    const [first, second] = sides.map((side) => side?.matches[0]?.column);
    if (!first || !second) continue;
    merged.set(first, mergedColumn(kind, first, second));
    dropped.add(second);
  }
  if (alias) {
    const name = trace.names.one(alias);
    trace.aliases.add(name.value.toLowerCase());
    trace.understand(name);
    const relation = { columns: [...merged.values()], open: [] };
    scope.bindings.push({ name: scope.relationName(name), relation, needsQualifier: true });
  }
  if (/Semi|Anti/.test(kind)) {
    for (const { name } of right.columns) scope.merged.add(name.toLowerCase());
    return kind.startsWith("Right") ? right : left;
  }
  if (merged.size === 0) return combined([left, right]);

  const rest = { ...right, columns: right.columns.filter((column) => !dropped.has(column)) };
  if (MERGES_IN_PLACE.includes(family)) {
    return combined([{ ...left, columns: left.columns.map((column) => merged.get(column) ?? column) }, rest]);
  }
  const others = { ...left, columns: left.columns.filter((column) => !merged.has(column)) };
  // MySQL goes by the order of the first table, which in a right join is the right one.
  const isMirrored = family === "mysql" && kind.startsWith("Right");
  const first = [...merged.values()];
  const order = (isMirrored ? right : left).columns;
  if (family === "mysql") first.sort((a, b) => order.indexOf(a) - order.indexOf(b));
  return combined([{ columns: first, open: [] }, ...(isMirrored ? [rest, others] : [others, rest])]);
}
