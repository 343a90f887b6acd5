import { isMap, sortedBy, Verbatim } from "../base/data.js";

/** A list whose items are matched by a key, not by their place. */
export class Keyed {
  readonly items = new Map<string, unknown>();

  constructor(
    entries: Iterable<readonly [string, unknown]>,
    readonly isOrdered: boolean,
  ) {
    const list = [...entries];
    const isRepeated = new Set(list.map(([key]) => key)).size < list.length;
    // Items that share a key are numbered in the order of their content, so that reordering them is not a change.
    const repeats = new Map<string, number>();
    for (const [key, item] of isRepeated && !isOrdered ? sortedBy(list, fingerprint) : list) {
      const number = (repeats.get(key) ?? 0) + 1;
      repeats.set(key, number);
      this.items.set(number > 1 ? `${key} #${number}` : key, item);
    }
  }

  toJSON(): unknown[] {
    return [...this.items.values()];
  }
}

/** A key of a map, or an item of a list with the value it has on either side. */
export type Step = string | { key: string; item: unknown };

export interface Difference {
  steps: Step[];
  before: unknown;
  after: unknown;
  /** The same items stand in another order. `before` and `after` then list the steps to them. */
  isReordering?: boolean;
}

/** Differences in these keys are reported first. */
const HEADLINES = ["name", "archived", "collection_id", "parent_id"];

export function fingerprint(value: unknown): string {
  return (
    JSON.stringify(value, (_, item) =>
      isMap(item) ? Object.fromEntries(sortedBy(Object.entries(item), ([key]) => key)) : item,
    ) ?? ""
  );
}

function isSame(a: unknown, b: unknown): boolean {
  if (typeof a !== "object" || typeof b !== "object") return Object.is(a, b) || a === b;
  return a instanceof Verbatim === b instanceof Verbatim && fingerprint(a) === fingerprint(b);
}

function* compareKeyed(before: Keyed | undefined, after: Keyed | undefined, steps: Step[]): Generator<Difference> {
  const old = before?.items ?? new Map();
  const current = after?.items ?? new Map();
  const stepTo = (key: string): Step => ({ key, item: current.get(key) ?? old.get(key) });
  for (const key of new Set([...old.keys(), ...current.keys()])) {
    if (old.has(key) && current.has(key)) {
      yield* compare(old.get(key), current.get(key), [...steps, stepTo(key)]);
    } else {
      yield { steps: [...steps, stepTo(key)], before: old.get(key), after: current.get(key) };
    }
  }
  const oldOrder = [...old.keys()].filter((key) => current.has(key));
  const newOrder = [...current.keys()].filter((key) => old.has(key));
  if (before?.isOrdered && after?.isOrdered && oldOrder.some((key, index) => key !== newOrder[index])) {
    yield { steps, before: oldOrder.map(stepTo), after: newOrder.map(stepTo), isReordering: true };
  }
}

/** The smallest parts in which two normalized values differ. */
export function* compare(before: unknown, after: unknown, steps: Step[] = []): Generator<Difference> {
  const both = (test: (value: unknown) => boolean): boolean =>
    [before, after].every((value) => value === undefined || test(value));
  if (both((value) => value instanceof Keyed)) {
    yield* compareKeyed(before as Keyed | undefined, after as Keyed | undefined, steps);
  } else if (both(isMap) && steps[0] !== "document") {
    const old = new Map(Object.entries(before ?? {}));
    const current = new Map(Object.entries(after ?? {}));
    for (const key of sortedBy(
      new Set([...old.keys(), ...current.keys()]),
      (name) => `${HEADLINES.includes(name) ? 0 : 1}${name}`,
    )) {
      yield* compare(old.get(key), current.get(key), [...steps, key]);
    }
  } else if (!isSame(before, after)) {
    yield { steps, before, after };
  }
}
