import { asMap, type Data } from "../base/data.js";

type Orders = [base: string[], ours: string[], theirs: string[]];
/** Undefined if the list lacks either key. */
type IsBefore = (a: string, b: string) => boolean | undefined;

function orderIn(keys: string[]): IsBefore {
  const places = new Map(keys.map((key, index) => [key, index]));
  return (a, b) => (places.has(a) && places.has(b) ? Number(places.get(a)) < Number(places.get(b)) : undefined);
}

/** Orders the keys that all three lists have. For each pair of keys, a side that swapped them wins over the base. */
function sharedOrder(lists: Orders): string[] {
  const [base, ours, theirs] = lists.map(orderIn) as [IsBefore, IsBefore, IsBefore];
  const shared = lists[1].filter((key) => lists[0].includes(key) && lists[2].includes(key));
  const precedes = (a: string, b: string): unknown => (ours(a, b) === base(a, b) ? theirs : ours)(a, b);
  const ranks = new Map(shared.map((key) => [key, shared.filter((other) => precedes(other, key)).length]));
  return shared.sort((a, b) => Number(ranks.get(a)) - Number(ranks.get(b)));
}

function hasMoves(base: string[], side: string[]): boolean {
  return `${base.filter((key) => side.includes(key))}` !== `${side.filter((key) => base.includes(key))}`;
}

function added(base: string[], side: string[]): string {
  return `${side.filter((key) => !base.includes(key)).sort()}`;
}

/**
 * Whether both sides removed the same item and added different ones. Without ids, that is how two edits of one item
 * look.
 */
export function isReplacedTwice([base, ours, theirs]: Orders): boolean {
  const isRemovedByBoth = base.some((key) => !ours.includes(key) && !theirs.includes(key));
  return isRemovedByBoth && added(base, ours) !== added(base, theirs);
}

/** For items without ids: whether both sides replaced one, or one side replaced one and the other changed the order. */
export function areRivalEdits(lists: Orders): boolean {
  const [base, ours, theirs] = lists;
  const replaces = (side: string[]): boolean => added(base, side) !== "" && base.some((key) => !side.includes(key));
  const isPlaceUnknown = (replaces(ours) && hasMoves(base, theirs)) || (replaces(theirs) && hasMoves(base, ours));
  return isReplacedTwice(lists) || (isPlaceUnknown && added(base, ours) !== added(base, theirs));
}

/** The keys of both sides, with the moves of both. If both add keys at the same place, ours come first. */
export function mergeOrder(lists: Orders): string[] {
  // Removed keys stay in the order for now, so that what replaces them takes their place.
  const order = lists.some((side) => hasMoves(lists[0], side)) ? sharedOrder(lists) : [...lists[0]];
  for (const side of [lists[1], lists[2]]) {
    const own = new Set(side);
    let place = 0;
    for (const key of side) {
      const found = order.indexOf(key);
      if (found >= 0) {
        place = Math.max(place, found + 1);
        continue;
      }
      while (place < order.length && !own.has(order[place] as string)) place++;
      order.splice(place++, 0, key);
    }
  }
  return order.filter((key) => lists[1].includes(key) || lists[2].includes(key));
}

/** Whether a merged order goes against a side. From `abc`, no order holds both `bac` and `acb`. */
export function losesMove(lists: Orders, merged: string[]): boolean {
  const [base, ours, theirs] = lists.map(orderIn) as [IsBefore, IsBefore, IsBefore];
  const isWrong = (a: string, b: string): boolean => {
    if (ours(a, b) === undefined || theirs(a, b) === undefined) return false;
    return base(a, b) === false ? !ours(a, b) && !theirs(a, b) : !ours(a, b) || !theirs(a, b);
  };
  return merged.some((a, index) => merged.slice(index + 1).some((b) => isWrong(a, b)));
}

function hasPosition(item: unknown): boolean {
  return typeof asMap(item).position === "number";
}

/** The order that people see. Where every item has a `position`, its place in the file does not count. */
export function asShown(items: unknown[]): unknown[] {
  if (!items.every(hasPosition)) return items;
  return items.toSorted((a, b) => Number(asMap(a).position) - Number(asMap(b).position));
}

/** Makes the items appear in the order of `shown`: by renumbering `position` if they have it, or else by reordering. */
export function positioned(items: unknown[], shown: unknown[]): unknown[] {
  if (!items.some(hasPosition)) return shown;
  const positions = shown.map((item) => Number(asMap(item).position));
  const areAscending = positions.every((position, index) => position > (positions[index - 1] ?? -1));
  return areAscending ? items : items.map((item): Data => ({ ...asMap(item), position: shown.indexOf(item) }));
}
