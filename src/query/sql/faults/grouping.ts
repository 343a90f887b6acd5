import { asList, asMap, type Data, mapsIn } from "../../../base/data.js";
import type { Identifier } from "../engines.js";
import type { Match } from "../scope.js";
import { isPostgres, refuses, type SqlFault } from "./fault.js";
import type { Level } from "./level.js";
import { argumentsOf, calledBy, isAggregate, mayBeAggregate, nodesOf, numberIn, withoutBrackets } from "./nodes.js";

/** The keys in `ROLLUP (a, b)`, `(a, b)` and the like. */
function flatKeys(key: unknown): unknown[] {
  const node = withoutBrackets(key);
  const isCall = ["rollup", "cube"].includes(calledBy(node) ?? "");
  const inner = isCall ? argumentsOf(node) : (node.Rollup ?? node.Cube ?? node.GroupingSets ?? node.Tuple);
  return inner ? asList(inner).flat().flatMap(flatKeys) : [node];
}

function idOf({ place, column }: Match): string {
  return `${place} ${column.name.toLowerCase()}`;
}

/** Strips the casts from a grouping key, as a cast may change nothing. A cast to a date usually does, so it stays. */
function withoutCast(key: unknown): unknown {
  const { expr, data_type } = asMap(withoutBrackets(key).Cast);
  return expr && data_type !== "Date" ? withoutCast(expr) : key;
}

function aggregates(level: Level): boolean {
  const { items, select, sortKeys } = level;
  const calls = nodesOf([items, select.having, sortKeys]).filter(isAggregate);
  // An aggregate of an outer query's columns belongs to that query.
  return calls.some((call) => level.mentionsIn(call).every((mention) => level.isLocal(mention)));
}

/** The columns that a `*` in the select list stands for. */
function starred({ select, scope, trace }: Level): { name: Identifier; match: Match }[] {
  return mapsIn(select.projection).flatMap((item) => {
    const [qualifier, options] = item.Wildcard ? [undefined, item.Wildcard] : asList(item.QualifiedWildcard);
    const { wildcard_token: token, ...changes } = asMap(options);
    if (!token || Object.values(changes).some(Boolean) || scope.merged.size > 0) return [];
    const table = trace.names.dotted(asMap(qualifier).ObjectName).at(-1);
    const bindings = scope.bindings.filter((binding) => !qualifier || (table && scope.binding(table) === binding));
    const name = trace.names.one(token);
    return bindings.flatMap((binding) =>
      binding.relation.columns.map((column) => ({ name, match: { column, place: scope.placeOf(binding) } })),
    );
  });
}

/** The columns that a grouped query shows, though it neither groups by them nor aggregates them. */
export function groupingFaults(level: Level): SqlFault[] {
  const { select, scope, groupKeys, trace } = level;
  const { engine } = trace.tables;
  if (!refuses(engine, "ungrouped") || "All" in asMap(select.group_by)) return [];
  if (groupKeys.length === 0 && !aggregates(level)) return [];
  const written = groupKeys.flatMap(flatKeys);
  const keys = [...written, ...written.flatMap((key) => level.itemsFor(key))];
  // A key that is not understood may be any column.
  const isUnclear = (key: unknown): boolean =>
    level.isName(key) ? !level.mention(key) : numberIn(key) > 0 && !level.itemsFor(key)[0];
  if (keys.some(isUnclear)) return [];

  const grouped = keys.flatMap((key) => level.mention(withoutCast(key))?.found.matches ?? []);
  const groupedIds = new Set(grouped.map(idOf));
  const expressions = keys.filter((key) => !level.isName(key));
  const signatures = new Set(expressions.map((key) => level.signature(key)));
  const withinKeys = new Set(level.mentionsIn(expressions).flatMap(({ found }) => found.matches.map(idOf)));
  const faultFor = (name: Identifier, shown: string, { place, column }: Match): SqlFault => ({
    kind: "ungrouped",
    about: column.name.toLowerCase(),
    text: `uses ${shown} outside an aggregate, and does not group by it. Add it to GROUP BY, or aggregate it.`,
    origin: name.origin,
    // On Postgres, grouping by a table's primary key allows all its columns.
    unlessKey:
      isPostgres(engine) && scope.bindingAt(place)?.table
        ? grouped.filter((match) => match.place === place).flatMap((match) => match.column.fields)
        : [],
  });
  const ungroupedIn = (root: unknown): SqlFault[] => {
    const isKey = (node: Data): boolean => signatures.size > 0 && signatures.has(level.signature(node));
    const isBareName = level.isName(root);
    const enters = (node: Data): boolean => !level.isName(node) && !mayBeAggregate(node) && !isKey(node);
    return nodesOf(root, enters).flatMap((node) => {
      const mention = level.mention(node);
      if (!mention || !level.isLocal(mention)) return [];
      const { matches } = mention.found;
      // Other engines have many names for one function or unit, so any expression of the column may be the key.
      const mayBeKey = !isPostgres(engine) && (!isBareName || mention.hasMembers);
      if (matches.map(idOf).some((id) => groupedIds.has(id) || (mayBeKey && withinKeys.has(id)))) return [];
      // A column that a join merges is in both tables, and is grouped if either's key is.
      const faults = matches.map((match) => faultFor(mention.name, mention.written, match));
      return faults.slice(0, 1).map((one) => ({ ...one, unlessKey: faults.flatMap((any) => any.unlessKey ?? []) }));
    });
  };
  const behindStars = starred(level).filter(({ match }) => match.column.name && !groupedIds.has(idOf(match)));
  return [
    ...[...level.items, select.having, ...level.sortKeys].flatMap(ungroupedIn),
    ...behindStars.map(({ name, match }) => ({
      ...faultFor(name, `${match.column.name}, by a *,`, match),
      about: "*",
    })),
  ];
}
