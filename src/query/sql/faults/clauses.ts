import { asMap, type Data, mapsIn } from "../../../base/data.js";
import type { Origin } from "../engines.js";
import { isPostgres, refuses, type SqlFault } from "./fault.js";
import type { Level } from "./level.js";
import { calledBy, isAggregate, isWindow, nodesOf, numberIn } from "./nodes.js";

function originOf({ trace: { names } }: Level, node: unknown): Origin | undefined {
  const { Value } = asMap(node);
  return (Value ? names.one(Value) : names.all(node)[0])?.origin;
}

function misplacedCalls(level: Level, clause: string, root: unknown): SqlFault[] {
  const isOwnAggregate = (node: Data): boolean =>
    isAggregate(node) && level.mentionsIn(node).every((mention) => level.isLocal(mention));
  return nodesOf(root)
    .filter((node) => isWindow(node) || isOwnAggregate(node))
    .map((node) => {
      const advice = clause === "WHERE" && !isWindow(node) ? "Move the condition to HAVING" : "Use a subquery";
      const text = `has ${calledBy(node)}() in ${clause}, where no aggregate or window function may stand. ${advice}.`;
      return { kind: "clause", about: `${clause} ${calledBy(node)}`, text, origin: originOf(level, node) };
    });
}

function numbersOutOfRange(level: Level, clause: string, keys: unknown[]): SqlFault[] {
  const { length } = level.items;
  return keys
    .filter((key) => !level.hasStar && numberIn(key) > length)
    .map((key) => ({
      kind: "clause",
      about: `${clause} ${numberIn(key)}`,
      text: `has ${clause} ${numberIn(key)}, but its select list ends at ${length}. Correct the number.`,
      origin: originOf(level, key),
    }));
}

function unselectedSortKeys(level: Level): SqlFault[] {
  if (level.select.distinct !== "Distinct" || level.hasStar) return [];
  const selected = new Set(level.items.map((item) => level.signature(item)));
  return level.sortKeys.flatMap((key) => {
    const mention = level.mentionsIn(key).find((one) => level.isLocal(one));
    if (!mention || selected.has(level.signature(key))) return [];
    const text = `sorts by ${mention.written}, which SELECT DISTINCT does not select. Select what it sorts by.`;
    return { kind: "clause", about: `DISTINCT ${mention.name.value}`, text, origin: mention.name.origin };
  });
}

/** Tables of different schemas may share a name, if neither has an alias. */
function repeatedTableNames(level: Level): SqlFault[] {
  const { bindings } = level.scope;
  return bindings.flatMap(({ name, table, isAliased }, index) => {
    const first = bindings.slice(0, index).find((other) => name !== undefined && other.name === name);
    const areBare = table && first?.table && !isAliased && !first.isAliased;
    if (!first || (areBare && `${table.keys}` !== `${first.table?.keys}`)) return [];
    const text = `has two tables called ${name} in one FROM. Give one of them another alias.`;
    return { kind: "clause", about: `FROM ${name}`, text, origin: originOf(level, mapsIn(level.select.from)) };
  });
}

/** `SELECT boats.name boats` has lost its `FROM`. */
function namesWithoutTable(level: Level): SqlFault[] {
  if (level.scope.inReach.length > 0) return [];
  const starts = new Set(level.trace.names.all(level.items).map(({ start }) => start));
  const name = level.trace.meanings.find((meaning) => meaning.isMissing && starts.has(meaning.name.start))?.name;
  if (!name || level.trace.missing.some((other) => other.name === name)) return [];
  const text = `uses ${name.source} in a SELECT that has no FROM. Add one, or put text in single quotes.`;
  return [{ kind: "clause", about: `no FROM ${name.value}`, text, origin: name.origin }];
}

/** What stands in a clause that cannot take it. */
export function clauseFaults(level: Level): SqlFault[] {
  const { select, groupKeys, sortKeys, trace } = level;
  const { engine } = trace.tables;
  const anywhere = refuses(engine, "malformed") ? misplacedCalls(level, "WHERE", select.selection) : [];
  if (!isPostgres(engine)) return anywhere;
  return [
    ...anywhere,
    ...misplacedCalls(level, "GROUP BY", [groupKeys, groupKeys.map((key) => level.itemsFor(key))]),
    ...numbersOutOfRange(level, "GROUP BY", groupKeys),
    ...numbersOutOfRange(level, "ORDER BY", sortKeys),
    ...unselectedSortKeys(level),
    ...repeatedTableNames(level),
    ...namesWithoutTable(level),
  ];
}
