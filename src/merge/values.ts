import { diff3Merge } from "node-diff3";
import { asList, asMap, type Data, isMap, mapValues, type Path } from "../base/data.js";
import { fingerprint } from "../diff/compare.js";
import { VOLATILE, withoutBlanks } from "../diff/normalize.js";
import { canonicalQuery } from "../diff/query.js";
import { canonicalClause } from "../query/mbql/canonical.js";
import { mergeOrder, renumbered } from "./order.js";
import { areEntangled, conjunctsOf, isQueryAt, shareName } from "./queries.js";

export type Three<T = unknown> = [base: T, ours: T, theirs: T];

/** The keys of a row on which two sides never conflict: the server's own, and one that only states an order. */
const IDLE_IN_ROW: unknown[] = [...VOLATILE, "position", "serdes/meta"];
const IDLE_ANYWHERE: unknown[] = ["lib/uuid", "source-metadata"];
const DERIVED: unknown[] = ["table_id", "source_card_id", "query_type"];
/** Lists whose items have no id, and mean the same wherever they stand. */
const SETS: unknown[] = ["filters", "conditions", "aggregation", "breakout", "fields", "order-by", "inline_parameters"];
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

/** Rows are the entity and the items of its lists. Below a map, `created_at` may be the name of a variable or a column. */
function isIdle(path: Path): boolean {
  const isInRow = path.every((step, depth) => typeof step === (depth % 2 === 0 ? "string" : "number"));
  return IDLE_ANYWHERE.includes(path.at(-1)) || (isInRow && IDLE_IN_ROW.includes(path.at(-1)));
}

function meaningOf(value: unknown, path: Path): unknown {
  if (isIdle(path)) return undefined;
  if (Array.isArray(value)) return value.map((item, index) => meaningOf(item, [...path, index]));
  return isMap(value) ? mapValues(value, (item, key) => meaningOf(item, [...path, key])) : value;
}

/** How to tell the items of these lists apart, if each has something of its own. */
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

/** For maps without ids, where neither side changed their number and no place was changed by both. */
function editedInPlace([base, ours, theirs]: Three<unknown[]>): unknown[] | undefined {
  if (![ours, theirs].every((side) => side.length === base.length && side.every(isMap))) return undefined;
  const isKept = (side: unknown[], index: number): boolean => fingerprint(side[index]) === fingerprint(base[index]);
  if (!base.every((_, index) => isKept(ours, index) || isKept(theirs, index))) return undefined;
  return base.map((_, index) => (isKept(ours, index) ? theirs : ours)[index]);
}

/** Merges by meaning. Where both sides changed one thing, it takes one of them and notes the place. */
export class Merger {
  readonly conflicts: Path[] = [];

  constructor(
    private readonly winner: 1 | 2,
    /** What an absent key at the top means. */
    private readonly defaults: Data,
    /** The keys at the top that are caches, and those that are not to be merged. */
    private readonly top: { cached: string[]; whole: string[] },
  ) {}

  merge(sides: Three, path: Path = []): unknown {
    const [base, ours, theirs] = sides;
    const key = path.at(-1);
    const texts = sides.map(fingerprint);
    if (texts[1] === texts[2]) return ours;
    if (path.length === 1 && this.top.whole.includes(`${key}`)) return this.conflict(sides, path);
    if (texts[0] === texts[2]) return ours;
    if (texts[0] === texts[1]) return theirs;
    if (
      path.length === 1 &&
      (this.top.cached.includes(`${key}`) || (DERIVED.includes(key) && this.top.cached.length > 0))
    ) {
      return ours;
    }
    if (isIdle(path)) return ours;

    const isQuery = isQueryAt(path, sides);
    const areMaps = isMap(ours) && isMap(theirs);
    if (areMaps && !isQuery) return this.maps([asMap(base), ours, theirs], path);
    const keyOf = Array.isArray(ours) && Array.isArray(theirs) && itemKey([asList(base), ours, theirs], key);
    if (keyOf) return renumbered(this.items([asList(base), ours, theirs], keyOf, path), sides);

    const gist = (value: unknown): string => {
      if (isQuery) return fingerprint(withoutBlanks(canonicalQuery(value)));
      const own = path.length === 1 && value === this.defaults[`${key}`] ? undefined : value;
      return fingerprint(withoutBlanks({ own: meaningOf(own, path) }));
    };
    const [old, mine, other] = sides.map(gist);
    if (other === old || other === mine) return ours;
    if (mine === old) return theirs;
    if (isQuery && areMaps && !areEntangled([asMap(base), ours, theirs])) {
      return this.maps([asMap(base), ours, theirs], path);
    }
    return this.parts(sides, path);
  }

  private parts(sides: Three, path: Path): unknown {
    const key = path.at(-1);
    const lists = sides.map(asList) as Three<unknown[]>;
    const areLists = sides.every((side) => side == null || Array.isArray(side));
    if (sides.every((side) => typeof side === "string")) {
      return this.sequence(sides.map((text) => `${text}`.split("\n")) as Three<string[]>, path).join("\n");
    }
    // A map that one side emptied may be absent there. An item that one side removed is another matter.
    if (
      typeof key === "string" &&
      !isQueryAt(path, sides) &&
      /settings$|tags$|^expressions$/.test(key) &&
      sides.every((side) => side == null || isMap(side))
    ) {
      return this.maps(sides.map(asMap) as Three<Data>, path);
    }
    if (!areLists) return this.conflict(sides, path);
    if (key === "stages" && lists.every(({ length }) => length === lists[0].length)) {
      return lists[0].map((_, index) => this.merge(lists.map((list) => list[index]) as Three, [...path, index]));
    }
    if (key === "filter") {
      const parts = this.set(sides.map(conjunctsOf) as Three<unknown[]>, path);
      return parts.length > 1 ? ["and", ...parts] : parts[0];
    }
    if (SETS.includes(key)) return this.set(lists, path);
    if (key === "content") {
      return this.sequence(lists.map((list) => list.map((node) => JSON.stringify(node))) as Three<string[]>, path).map(
        (node) => JSON.parse(node),
      );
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
    const entries = mergeOrder(sides.map(Object.keys) as Three<string[]>).map((key) => [
      key,
      this.merge(sides.map((side) => own(side, key)) as Three, [...path, key]),
    ]);
    return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
  }

  private items(lists: Three<unknown[]>, keyOf: (item: unknown) => string, path: Path): unknown[] {
    const maps = lists.map((list) => new Map(list.map((item) => [keyOf(item), item])));
    return mergeOrder(maps.map((map) => [...map.keys()]) as Three<string[]>)
      .map((key, index) => this.merge(maps.map((map) => map.get(key)) as Three, [...path, index]))
      .filter((item) => item !== undefined);
  }

  /** An edit of such an item looks like a removal and an addition, so two that replace the same one conflict. */
  private set(lists: Three<unknown[]>, path: Path): unknown[] {
    const keyOf = (item: unknown): string => fingerprint(canonicalClause(item));
    const [base, ours, theirs] = lists.map((list) => new Set(list.map(keyOf))) as Three<Set<string>>;
    const isReplacedTwice = [...base].some((key) => !ours.has(key) && !theirs.has(key));
    const added = (side: Set<string>): string => `${[...side].filter((key) => !base.has(key)).sort()}`;
    const hasRepeats = [base, ours, theirs].some(({ size }, side) => size !== lists[side]?.length);
    const onlyIn = (side: 1 | 2, other: Set<string>): unknown[] =>
      lists[side].filter((item) => !base.has(keyOf(item)) && !other.has(keyOf(item)));
    const isAtOdds = isReplacedTwice && added(ours) !== added(theirs);
    if (hasRepeats || isAtOdds || shareName(path.at(-1), onlyIn(1, theirs), onlyIn(2, ours))) {
      return asList(this.conflict(lists, path));
    }
    const byKey = new Map([...lists[2], ...lists[1]].map((item) => [keyOf(item), item]));
    return mergeOrder([[...base], [...ours], [...theirs]])
      .filter((key) => !base.has(key) || (ours.has(key) && theirs.has(key)))
      .map((key) => byKey.get(key));
  }

  private sequence([base, ours, theirs]: Three<string[]>, path: Path): string[] {
    return diff3Merge(ours, base, theirs, { excludeFalseConflicts: true }).flatMap(({ ok, conflict }) =>
      conflict ? (this.conflict([conflict.o, conflict.a, conflict.b], path) as string[]) : (ok ?? []),
    );
  }
}
