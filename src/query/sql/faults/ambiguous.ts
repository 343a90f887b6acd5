import { asMap } from "../../../base/data.js";
import type { Match } from "../scope.js";
import { isPostgres, refuses, type SqlFault } from "./fault.js";
import type { Level, Mention } from "./level.js";
import { nodesOf } from "./nodes.js";

function faultFor({ name }: Mention, advice: string): SqlFault {
  const text = `uses ${name.source}, which is ambiguous. ${advice}`;
  return { kind: "ambiguous", about: name.value.toLowerCase(), text, origin: name.origin };
}

/** `SELECT a.id, b.id … ORDER BY id` */
function inResult(level: Level): SqlFault[] {
  return level.sortKeys.flatMap((key) => {
    const mention = level.hasStar ? undefined : level.mention(key);
    const columns = mention ? level.itemsFor(key).map((item) => level.mention(item)?.found.matches ?? []) : [];
    const places = new Set(columns.flatMap((matches) => (matches.length === 1 ? matches[0]?.place : [])));
    return mention && places.size > 1 ? faultFor(mention, "The result has two columns of that name.") : [];
  });
}

/** The names that more than one table of a `FROM` has. */
export function ambiguityFaults(level: Level): SqlFault[] {
  const { select, sortKeys, scope, result, trace } = level;
  const { tables } = trace;
  if (!refuses(tables.engine, "ambiguous")) return [];
  const isSure = ({ column, place }: Match): boolean =>
    !column.isSupposed &&
    scope.bindingAt(place)?.table?.isCertain !== false &&
    // A field that is hidden may have been dropped.
    !column.fields.some((field) => tables.factsOf(field)?.isHidden);
  const faultsIn = (root: unknown, mayMeanResult: boolean): SqlFault[] =>
    level.mentionsIn(root).flatMap((mention) => {
      const { name, found } = mention;
      if (!level.isLocal(mention) || scope.merged.has(name.value.toLowerCase())) return [];
      if (!isPostgres(tables.engine) && scope.matching(mayMeanResult ? result.columns : scope.aliases, name)[0]) {
        return [];
      }
      const matches = found.matches.filter(isSure);
      const owners = [...new Set(matches.map(({ place }) => scope.bindingAt(place)))];
      if (owners.length > 1) {
        const choices = owners.flatMap((owner) => (owner?.name ? `${owner.name}.${name.source}` : []));
        return faultFor(mention, choices.length > 1 ? `Write ${choices.join(" or ")}.` : "Name its table.");
      }
      const isRepeated = matches.length > 1 && isPostgres(tables.engine) && !owners[0]?.table;
      return isRepeated ? faultFor(mention, "Its subquery has two columns of that name.") : [];
    });
  // A condition of a join does not see the tables before a comma, which the lookup includes.
  const [firstFrom] = [select.from].flat();
  const conditions = nodesOf(firstFrom).flatMap((node) => asMap(node).On ?? []);
  const isNested = nodesOf(firstFrom).some((node) => node.NestedJoin);
  return [
    ...faultsIn([level.items, select.selection, isNested ? [] : conditions], false),
    ...faultsIn([select.group_by, select.having, sortKeys], true),
    ...(isPostgres(tables.engine) ? inResult(level) : []),
  ];
}
