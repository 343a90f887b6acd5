import { asList, asMap } from "../base/data.js";

type Orders = [base: string[], ours: string[], theirs: string[]];
type Places = Map<string, number>;

/** The keys that all three have. Of any two, the first is the one that a side has moved there. */
function sharedOrder(lists: Orders): string[] {
  const [base, ours, theirs] = lists.map((keys) => new Map(keys.map((key, index) => [key, index]))) as [
    Places,
    Places,
    Places,
  ];
  const shared = lists[1].filter((key) => base.has(key) && theirs.has(key));
  const isBefore = (places: Places, a: string, b: string): boolean => Number(places.get(a)) < Number(places.get(b));
  const precedes = (a: string, b: string): boolean =>
    isBefore(isBefore(ours, a, b) === isBefore(base, a, b) ? theirs : ours, a, b);
  const ranks = new Map(shared.map((key) => [key, shared.filter((other) => precedes(other, key)).length]));
  return shared.sort((a, b) => Number(ranks.get(a)) - Number(ranks.get(b)));
}

/** The keys of both sides, with the moves of both. What both add at one place comes in turn, ours first. */
export function mergeOrder(lists: Orders): string[] {
  const order = sharedOrder(lists);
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
  return order;
}

function hasClash(items: unknown[]): boolean {
  const positions = items.map((item) => asMap(item).position);
  return positions.every((position) => typeof position === "number") && new Set(positions).size < items.length;
}

/** Two sides that each add a tab or a filter give it the same position. */
export function renumbered(items: unknown[], sides: unknown[]): unknown[] {
  if (!hasClash(items) || sides.map(asList).some(hasClash)) return items;
  const ranked = items.toSorted((a, b) => Number(asMap(a).position) - Number(asMap(b).position));
  return items.map((item) => ({ ...asMap(item), position: ranked.indexOf(item) }));
}
