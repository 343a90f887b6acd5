import { type Data, groupBy } from "../base/data.js";
import { dotted, fieldNames, isFieldKey, isTableKey, type Key, keyText, tableText } from "../base/keys.js";
import { nearest } from "../base/suggest.js";
import { shellWord } from "../base/text.js";
import { uniquePairs } from "./align.js";
import { isDropped, isInWarehouse } from "./attention.js";
import type { Change } from "./changes.js";

// The warehouse has no ids, so a rename shows as one thing dropped and another added.

/** The properties of an added or dropped column or table by which a rename is recognized. */
export interface RenameClues {
  type?: string;
  position?: unknown;
  columns?: string[];
}

export function renameCluesOf({ base_type, database_type, database_position, position }: Data): RenameClues {
  return { type: `${base_type} ${database_type}`, position: database_position ?? position };
}

const LEAST_SHARED_COLUMNS = 2 / 3;
/** With more added and dropped tables than this, the database was rebuilt, and comparing every pair would be slow. */
const MOST_TABLES = 300;

function keyOf({ id }: Change): Key {
  return id as Key;
}

/**
 * Pairs a dropped and an added column of the same type if they are the only two of that type, or have the same
 * position, or have nearly the same name.
 */
function renamedColumns(dropped: Change[], added: Change[], clues: Map<Change, RenameClues>): [Change, Change][] {
  const typeOf = (change: Change): string => `${fieldNames(keyOf(change)).slice(0, -1)} ${clues.get(change)?.type}`;
  const names = added.map(({ name }) => name);
  const tests = [
    typeOf,
    (change: Change): string => `${typeOf(change)} ${clues.get(change)?.position ?? change.name}`,
    (change: Change): string =>
      `${typeOf(change)} ${change.kind === "added" ? change.name : nearest(change.name, names)}`,
  ];
  return tests.flatMap((keyFor) => uniquePairs(dropped, added, keyFor));
}

function renamedTables(dropped: Change[], added: Change[], columnsOf: (table: Change) => string[]): [Change, Change][] {
  if (Math.min(dropped.length, added.length) > MOST_TABLES) return [];
  const isAlike = (first: Change, second: Change): boolean => {
    const [old = [], current = []] = [first, second].map(columnsOf);
    const shared = old.filter((name) => current.includes(name)).length;
    return shared > 1 && shared >= LEAST_SHARED_COLUMNS * Math.max(old.length, current.length);
  };
  const pairs = dropped.flatMap((old) =>
    added.filter((current) => isAlike(old, current)).map((current): [Change, Change] => [old, current]),
  );
  return pairs.filter(
    ([old, current]) => pairs.filter((other) => other[0] === old || other[1] === current).length === 1,
  );
}

/** Marks each added table or column that is probably a dropped one under a new name. */
export function markRenames(changes: Change[], clues: Map<Change, RenameClues>): void {
  const candidates = changes.filter(
    (change) => isDropped(change) || (change.kind === "added" && isInWarehouse(change)),
  );
  const columns = groupBy(
    candidates.filter((change) => isFieldKey(keyOf(change))),
    (change) => tableText(keyOf(change)),
  );
  const tables = groupBy(
    candidates.filter((change) => isTableKey(keyOf(change))),
    (change) => keyOf(change)[0],
  );
  const columnsOf = (table: Change): string[] =>
    clues.get(table)?.columns ?? columns.get(keyText(keyOf(table)))?.map(({ name }) => name) ?? [];
  const split = (group: Change[]): [Change[], Change[]] => [
    group.filter(isDropped),
    group.filter(({ kind }) => kind === "added"),
  ];
  const pairs = [
    ...[...tables.values()].flatMap((group) => renamedTables(...split(group), columnsOf)),
    ...[...columns.values()].flatMap((group) => renamedColumns(...split(group), clues)),
  ];
  const taken = new Set<Change>();
  for (const [old, current] of pairs) {
    if (taken.has(old) || taken.has(current)) continue;
    taken.add(old).add(current);
    const key = keyOf(current);
    const [flag, name] = isFieldKey(key) ? ["--field", dotted(key.slice(-1))] : ["--table", dotted(key.slice(1))];
    current.replaces = { id: old.id, repair: `mbtree remap ${flag} ${shellWord(`${dotted(keyOf(old))}=${name}`)}` };
  }
}
