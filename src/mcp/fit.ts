import { asList, type Data, isMap, mapValues } from "../base/data.js";
import { UsageError } from "../base/errors.js";
import { withoutUrlSecrets } from "../content/secrets.js";

/** An answer is sent twice, as data and as text, and is to stay near 20 KB in all. */
const BUDGET_BYTES = 9000;
const MOST_ITEMS = 400;
/** How much of the lists and texts inside an item is shown, from the most to the least. */
const DETAIL = [
  { items: 20, characters: 1500 },
  { items: 5, characters: 300 },
  { items: 1, characters: 80 },
];

export interface Page {
  /** The only list to return. Without it, all lists are returned, or the tool's main list if `offset` is given. */
  list?: string;
  offset?: number;
}

function clip(value: unknown, detail: (typeof DETAIL)[number]): unknown {
  if (typeof value === "string") {
    const text = withoutUrlSecrets(value);
    const rest = text.length - detail.characters;
    return rest > 0
      ? `${text.slice(0, detail.characters).replace(/[\ud800-\udbff]$/, "")}… (${rest} more characters are in the file)`
      : text;
  }
  if (!Array.isArray(value)) return isMap(value) ? mapValues(value, (item) => clip(item, detail)) : value;
  // At least six items stay, so that a natural key is not cut.
  const kept = value.slice(0, Math.max(detail.items, 6)).map((item) => clip(item, detail));
  return kept.length < value.length
    ? [...kept, `… and ${value.length - kept.length} more; show or the file has them`]
    : kept;
}

function bytesOf(value: unknown): number {
  return Buffer.byteLength(JSON.stringify(value));
}

/** Cuts an answer's lists until it is small, and says under `cut` how to get the rest. */
export function fit(answer: Data, main: string, { list, offset = 0 }: Page): Data {
  const names = Object.keys(answer).filter(
    (name) => Array.isArray(answer[name]) && name !== "id" && name !== "collection",
  );
  if (list !== undefined && !names.includes(list)) {
    throw new UsageError(`This answer has no list "${list}". It has ${names.join(", ")}.`);
  }
  const paged = list ?? (names.includes(main) ? main : names[0]);
  const isOnly = list !== undefined || offset > 0;
  const facts = Object.fromEntries(
    Object.entries(answer).filter(([name, value]) => !names.includes(name) && value !== undefined),
  );
  let fitted: Data = {};
  for (const detail of DETAIL) {
    const pages = (isOnly ? names.filter((name) => name === paged) : names).map((name) => {
      const all = asList(answer[name]);
      return {
        name,
        total: all.length,
        items: all.slice(offset, offset + MOST_ITEMS).map((item) => clip(item, detail)),
      };
    });
    for (;;) {
      const cut = pages
        .filter(({ items, total }) => offset + items.length < total)
        .map(({ name, items, total }) => ({
          list: name,
          total,
          shown: items.length,
          next: { list: name, offset: offset + items.length },
        }));
      const advice = "To get more of a list, call again with the same arguments and those under next.";
      fitted = {
        ...(clip(facts, detail) as Data),
        ...Object.fromEntries(pages.map(({ name, items }) => [name, items])),
        ...(cut.length > 0 && { cut, advice }),
      };
      if (bytesOf(fitted) <= BUDGET_BYTES) return fitted;
      const weight = ({ name, items }: (typeof pages)[number]): number => bytesOf(items) / (name === paged ? 3 : 1);
      const [largest] = pages.filter(({ items }) => items.length > 1).sort((a, b) => weight(b) - weight(a));
      if (!largest) break;
      largest.items.length -= Math.ceil(largest.items.length / 10);
    }
  }
  return fitted;
}
