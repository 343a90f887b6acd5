import { diff3Merge } from "node-diff3";
import { asList, asMap, type Data, groupBy, isMap, mapValues, type Path } from "../base/data.js";
import { VOLATILE, withoutBlanks } from "../compare/normalize.js";
import { canonicalClause } from "../query/mbql/canonical.js";
import { areRivalEdits, asShown, isReplacedTwice, losesMove, mergeOrder, positioned } from "./order.js";
import { areEntangled, areRivals, conjunctsOf, isQueryAt, queryMeaning } from "./queries.js";
import { exactly } from "./text.js";

export type Three<T = unknown> = [base: T, ours: T, theirs: T];

/** The keys that the server sets on an entity and on the items of its lists. They never cause a conflict. */
const IGNORED_IN_ROW: unknown[] = [...VOLATILE, "serdes/meta"];
const IGNORED_ANYWHERE: unknown[] = ["lib/uuid", "source-metadata"];
/** Lists whose items have no id, and are matched by their content. */
const SETS: unknown[] = [
  ...["filters", "conditions", "aggregation", "breakout", "fields", "order-by"],
  ...["inline_parameters", "filteringParameters"],
];
/** Lists whose order nobody sees. */
const UNORDERED: unknown[] = ["dashcards", "ordered_cards", "parameter_mappings", "dimension_mappings", "events"];
/** For each key, the sibling keys that depend on its value. For example, a filter's `default` suits only its `type`. */
const DEPENDENTS: Record<string, string[]> = {
  type: ["default", "dimension", "widget-type", "parameterMapping", "targetId", "linkTemplate"],
  "widget-type": ["default"],
  linkType: ["parameterMapping", "targetId", "linkTemplate"],
  targetId: ["parameterMapping", "tabId"],
  card_id: ["value_field", "label_field"],
  values_source_type: ["values_source_config"],
  stages: ["conditions", "fields"],
  "source-table": ["condition", "fields"],
  rows: ["columns"],
  values: ["human_readable_values"],
};
const ITEM_KEYS = [
  ["entity_id"],
  ["parameter_id", "card_id"],
  ["parameter_id"],
  ["id"],
  ["card_id"],
  ["alias"],
  ["name"],
  ["key"],
];

/**
 * Whether differences at this path are ignored. `created_at` is ignored on the entity and on the items of its lists,
 * but not inside a nested map, where it may be the name of a variable or a column.
 */
function isIgnored(path: Path): boolean {
  const isInRow = path.every((step, depth) => typeof step === (depth % 2 === 0 ? "string" : "number"));
  // The positions of a list's items are merged together, as its order.
  const isPosition = path.length > 1 && path.at(-1) === "position";
  return IGNORED_ANYWHERE.includes(path.at(-1)) || (isInRow && (isPosition || IGNORED_IN_ROW.includes(path.at(-1))));
}

/** Whether a chart chooses this list by itself when it is absent, as with the columns of a table. */
function isChosenByChart(path: Path): boolean {
  return path.includes("visualization_settings") && path.at(-1) !== "table.column_formatting";
}

/** A line merge sees a move as a removal and an addition, so it can double a line, revive one or undo a move. */
function mishandlesMove(sides: Three<string[]>, merged: string[]): boolean {
  const groups = [...sides, merged].map((lines) => groupBy(lines, (line) => line));
  const single = merged.filter((line) => groups.every((group) => group.get(line)?.length === 1));
  if (losesMove(sides, single)) return true;
  return [...new Set(sides.flat())].some((line) => {
    const [base = 0, ...counts] = groups.map((group) => group.get(line)?.length ?? 0);
    const [ours = 0, theirs = 0, result = 0] = counts.map((count) => count - base);
    // Where both add a line or both remove it, they may mean the same one.
    const least = ours * theirs > 0 ? Math.sign(ours) * Math.max(Math.abs(ours), Math.abs(theirs)) : ours + theirs;
    return (result - least) * (result - ours - theirs) > 0;
  });
}

function meaningOf(value: unknown, path: Path): unknown {
  if (isIgnored(path)) return undefined;
  if (Array.isArray(value)) return value.map((item, index) => meaningOf(item, [...path, index]));
  return isMap(value) ? mapValues(value, (item, key) => meaningOf(item, [...path, key])) : value;
}

/** A function that identifies the items of these lists, if some property is unique in each list. */
function itemKey(lists: Three<unknown[]>, key: unknown): ((item: unknown) => string) | undefined {
  const candidates =
    key === "expressions"
      ? [(item: unknown): unknown[] => [asMap(asList(item)[1])["lib/expression-name"]]]
      : ITEM_KEYS.filter(([first]) => key !== "result_metadata" || first === "name").map(
          (names) =>
            (item: unknown): unknown[] =>
              names.map((name) => asMap(item)[name]),
        );
  const fits = (partsOf: (item: unknown) => unknown[]): boolean =>
    lists.every(
      (list) =>
        list.every((item) => partsOf(item)[0] != null) &&
        new Set(list.map((item) => `${partsOf(item)}`)).size === list.length,
    );
  const partsOf = candidates.find(fits);
  return partsOf && ((item) => `${partsOf(item)}`);
}

/** Merges lists of maps by position, if neither side changed the length and no position was edited by both. */
function editedInPlace([base, ours, theirs]: Three<unknown[]>): unknown[] | undefined {
  if (![ours, theirs].every((side) => side.length === base.length && side.every(isMap))) return undefined;
  const isKept = (side: unknown[], index: number): boolean => exactly(side[index]) === exactly(base[index]);
  if (!base.every((_, index) => isKept(ours, index) || isKept(theirs, index))) return undefined;
  return base.map((_, index) => (isKept(ours, index) ? theirs : ours)[index]);
}

/** Merges by meaning. Where both sides changed the same value, it takes the `winner` side and records the conflict. */
export class Merger {
  readonly conflicts: Path[] = [];

  constructor(
    private readonly winner: 1 | 2,
    /** What an absent key at the top means. */
    private readonly defaults: Data,
    /** For the top-level keys: `cached` ones keep our value, and `atomic` ones conflict whenever the sides differ. */
    private readonly top: { cached: string[]; atomic: string[] },
  ) {}

  merge(sides: Three, path: Path = []): unknown {
    const [base, ours, theirs] = sides;
    const key = path.at(-1);
    const texts = sides.map(exactly);
    if (texts[1] === texts[2]) return ours;
    if (path.length === 1 && this.top.atomic.includes(`${key}`)) return this.conflict(sides, path);
    if (texts[0] === texts[2]) return ours;
    if (texts[0] === texts[1]) return theirs;
    if (isIgnored(path) || (path.length === 1 && this.top.cached.includes(`${key}`))) return ours;

    const isQuery = isQueryAt(path, sides);
    const areMaps = isMap(ours) && isMap(theirs);
    // Two new items that share a name, such as two joins, are not two edits of one item.
    const isAddedTwice = base === undefined && typeof key === "number";
    if (areMaps && !isQuery && !isAddedTwice) return this.maps([asMap(base), ours, theirs], path);
    const keyOf = sides.every(Array.isArray) && itemKey(sides as Three<unknown[]>, key);
    if (keyOf) return this.items(sides as Three<unknown[]>, keyOf, path);

    const [old, mine, other] = sides.map((side) => this.gist(side, path));
    if (other === old || other === mine) return ours;
    if (mine === old) return theirs;
    if (isQuery && areMaps && !areEntangled([asMap(base), ours, theirs])) {
      return this.maps([asMap(base), ours, theirs], path);
    }
    return this.parts(sides, path);
  }

  /** Text that is equal for two values that mean the same. */
  private gist(value: unknown, path: Path): string {
    if (isQueryAt(path, [value])) return exactly(withoutBlanks(queryMeaning(value)));
    if (Array.isArray(value) && isChosenByChart(path)) return exactly(withoutBlanks(value));
    const own = path.length === 1 && value === this.defaults[`${path[0]}`] ? undefined : value;
    return exactly(withoutBlanks({ own: meaningOf(Array.isArray(own) ? asShown(own) : own, path) }));
  }

  private parts(sides: Three, path: Path): unknown {
    const key = path.at(-1);
    const lists = sides.map(asList) as Three<unknown[]>;
    const areLists = sides.every((side) => side == null || Array.isArray(side));
    if (sides.every((side) => typeof side === "string")) {
      return this.sequence(sides.map((text) => `${text}`.split("\n")) as Three<string[]>, path).join("\n");
    }
    // A side that emptied a map may omit it, so absent counts as empty here. That does not hold for a removed list
    // item.
    if (
      typeof key === "string" &&
      !isQueryAt(path, sides) &&
      /settings$|tags$|^expressions$/.test(key) &&
      sides.every((side) => side == null || isMap(side))
    ) {
      return this.maps(sides.map(asMap) as Three<Data>, path);
    }
    if (!areLists || (isChosenByChart(path) && !sides.every(Array.isArray))) return this.conflict(sides, path);
    if (key === "stages" && lists.every(({ length }) => length === lists[0].length)) {
      return lists[0].map((_, index) => this.merge(lists.map((list) => list[index]) as Three, [...path, index]));
    }
    if (key === "filter") {
      const parts = this.set(sides.map(conjunctsOf) as Three<unknown[]>, path);
      return parts.length > 1 ? ["and", ...parts] : parts[0];
    }
    if (SETS.includes(key)) return this.set(lists, path);
    if (key === "content") {
      const nodes = new Map([...lists[2], ...lists[1]].map((node) => [exactly(node), node]));
      const lines = lists.map((list) => list.map(exactly)) as Three<string[]>;
      const inPlace = editedInPlace(lists);
      if (inPlace && !mishandlesMove(lines, inPlace.map(exactly))) return inPlace;
      const known = this.conflicts.length;
      const merged = this.sequence(lines, path).map((line) => nodes.get(line));
      // The line merge misses the conflict when one side moved and edited a block and the other side removed it.
      return this.conflicts.length === known && isReplacedTwice(lines) ? this.conflict(sides, path) : merged;
    }
    const keyOf = itemKey(lists, key);
    return keyOf ? this.items(lists, keyOf, path) : (editedInPlace(lists) ?? this.conflict(sides, path));
  }

  private conflict(sides: Three, path: Path): unknown {
    this.conflicts.push(path);
    return sides[this.winner];
  }

  private maps(sides: Three<Data>, path: Path): Data {
    const own = (map: Data, key: string): unknown => (Object.hasOwn(map, key) ? map[key] : undefined);
    const differ = (key: string, a: Data, b: Data): boolean =>
      this.gist(own(a, key), [...path, key]) !== this.gist(own(b, key), [...path, key]);
    const [base, ours, theirs] = sides;
    const isChangedBy = (side: Data, key: string): boolean => differ(key, ours, theirs) && differ(key, base, side);
    const isOutdated = Object.entries(DEPENDENTS).some(([key, dependents]) =>
      dependents.some(
        (dependent) =>
          (isChangedBy(ours, dependent) && isChangedBy(theirs, key)) ||
          (isChangedBy(theirs, dependent) && isChangedBy(ours, key)),
      ),
    );
    const keys = sides.map(Object.keys) as Three<string[]>;
    if (isOutdated || (path.at(-1) === "expressions" && areRivalEdits(keys))) {
      return asMap(this.conflict(sides, path));
    }
    const entries = mergeOrder(keys).map((key) => [
      key,
      this.merge(sides.map((side) => own(side, key)) as Three, [...path, key]),
    ]);
    return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
  }

  private items(lists: Three<unknown[]>, keyOf: (item: unknown) => string, path: Path): unknown[] {
    const maps = lists.map((list) => new Map(list.map((item) => [keyOf(item), item])));
    const inFile = lists.map((list) => list.map(keyOf)) as Three<string[]>;
    const haveIds = lists.flat().every((item) => asMap(item).entity_id ?? asMap(item).id);
    const isUnordered = UNORDERED.includes(path.at(-1));
    const compared = isUnordered ? (inFile.map((keys) => keys.toSorted()) as Three<string[]>) : inFile;
    if (!haveIds && areRivalEdits(compared)) return asList(this.conflict(lists, path));
    const merged = new Map<string, unknown>();
    for (const [index, key] of mergeOrder(inFile).entries()) {
      const item = this.merge(maps.map((map) => map.get(key)) as Three, [...path, index]);
      if (item !== undefined) merged.set(key, item);
    }
    if (isUnordered) return [...merged.values()];
    const shown = lists.map((list) => asShown(list).map(keyOf)) as Three<string[]>;
    const order = mergeOrder(shown).filter((key) => merged.has(key));
    if (losesMove(shown, order)) return asList(this.conflict(lists, path));
    return positioned(
      [...merged.values()],
      order.map((key) => merged.get(key)),
    );
  }

  private set(lists: Three<unknown[]>, path: Path): unknown[] {
    // Passing every string as a possible summary uuid keeps references to different summaries distinct.
    const texts = lists.flat(Infinity);
    const keyOf = (item: unknown): string => exactly(canonicalClause(item, texts));
    const keys = lists.map((list) => list.map(keyOf)) as Three<string[]>;
    const [base, ours, theirs] = keys;
    const order = mergeOrder(keys).filter((key) => !base.includes(key) || (ours.includes(key) && theirs.includes(key)));
    const onlyIn = (side: 1 | 2, other: string[]): unknown[] =>
      lists[side].filter((item) => !base.includes(keyOf(item)) && !other.includes(keyOf(item)));
    const hasRepeats = keys.some((side) => new Set(side).size !== side.length);
    // No `fields` means all columns, and the file does not say which those are.
    const meansAll = path.at(-1) === "fields" && [...keys, order].some(({ length }) => length === 0);
    if (
      hasRepeats ||
      meansAll ||
      areRivalEdits(keys) ||
      losesMove(keys, order) ||
      areRivals(`${path.at(-1)}`, onlyIn(1, theirs), onlyIn(2, ours))
    ) {
      return asList(this.conflict(lists, path));
    }
    return order.map((key) => {
      const [old, mine, other] = lists.map((list) => list.find((item) => keyOf(item) === key));
      return exactly(mine) === exactly(old) ? other : mine;
    });
  }

  private sequence(sides: Three<string[]>, path: Path): string[] {
    const regions = diff3Merge(sides[1], sides[0], sides[2], { excludeFalseConflicts: true });
    const lines = regions.flatMap(({ ok, conflict }) =>
      conflict ? (this.conflict([conflict.o, conflict.a, conflict.b], path) as string[]) : (ok ?? []),
    );
    const isWrong = regions.every(({ ok }) => ok) && mishandlesMove(sides, lines);
    return isWrong ? (this.conflict(sides, path) as string[]) : lines;
  }
}
