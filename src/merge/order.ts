import { asMap } from "../base/data.js";

/** The keys of both sides. The order is ours, unless only theirs differs from the base's. */
export function mergeOrder([base, ours, theirs]: [string[], string[], string[]]): string[] {
  const within = (keys: string[], others: string[]): string => {
    const allowed = new Set(others);
    return `${keys.filter((key) => allowed.has(key))}`;
  };
  const isOursReordered = within(ours, base) !== within(base, ours);
  const isTheirsReordered = within(theirs, base) !== within(base, theirs);
  const lead = isTheirsReordered && !isOursReordered ? theirs : ours;
  const other = lead === ours ? theirs : ours;
  const order = [...lead];
  const known = new Set(other);
  let place = 0;
  for (const key of other) {
    const found = order.indexOf(key);
    if (found >= 0) {
      place = found + 1;
      continue;
    }
    // What both add at one place comes in turn: the leading side's first.
    while (place < order.length && !known.has(order[place] as string)) place++;
    order.splice(place++, 0, key);
  }
  return order;
}

/** Two sides that each add a tab or a filter give it the same position. */
export function renumbered(items: unknown[]): unknown[] {
  const positions = items.map((item) => asMap(item).position);
  if (!positions.every((position) => typeof position === "number") || new Set(positions).size === items.length) {
    return items;
  }
  const ranked = items.toSorted((a, b) => Number(asMap(a).position) - Number(asMap(b).position));
  return items.map((item) => ({ ...asMap(item), position: ranked.indexOf(item) }));
}
