import { KIND_NAMES, KINDS, type Kind } from "./kinds.js";
import type { Shelf } from "./shelves.js";

export interface Ranked {
  shelf: Shelf;
  item: number;
  /** How many of the query's words it has. More always come first. */
  words: number;
  score: number;
}

/** What a word counts for a column when only its table's name has it. */
const THROUGH_TABLE = 0.45;

type Sheet = Record<"sums" | "factors" | "scores" | "inName", Float32Array> &
  Record<"matched" | "named" | "own", Uint8Array>;

const sheets = new WeakMap<Shelf, Sheet>();

/** Room for a shelf's sums. For a million items, fresh memory would take longer than the search. */
function sheetFor(shelf: Shelf): Sheet {
  const floats = (): Float32Array => new Float32Array(shelf.owners.length);
  const bytes = (): Uint8Array => new Uint8Array(shelf.owners.length);
  const sheet = sheets.get(shelf) ?? {
    sums: floats(),
    factors: floats(),
    scores: floats(),
    inName: floats(),
    matched: bytes(),
    named: bytes(),
    own: bytes(),
  };
  sheets.set(shelf, sheet);
  return sheet;
}

/** The best items of a shelf, and how many have each number of the words. `boosts` are by item. */
export function rank(
  shelf: Shelf,
  words: Map<string, number>[],
  boosts: Map<number, number>,
  kinds: Kind[],
  limit: number,
): { best: Ranked[]; counts: number[] } {
  const { index, owners } = shelf;
  const size = owners.length;
  const { sums, factors, matched, named, own, scores, inName } = sheetFor(shelf);
  for (const list of [sums, matched, named, own]) list.fill(0);
  for (const meanings of words) {
    index.score(meanings, scores, inName);
    for (let item = 0; item < size; item++) {
      const direct = scores[item] as number;
      const score = Math.max(direct, (inName[owners[item] as number] as number) * THROUGH_TABLE);
      if (score === 0) continue;
      (sums[item] as number) += score;
      (matched[item] as number)++;
      if (direct > 0) own[item] = 1;
      if ((inName[item] as number) > 0) (named[item] as number)++;
    }
  }
  const weights = KIND_NAMES.map((kind) => (kinds.includes(kind) ? KINDS[kind] : 0));
  factors.fill(1);
  for (const [item, boost] of boosts) factors[item] = boost;
  const counts = new Array<number>(words.length + 1).fill(0);
  let best: Ranked[] = [];
  let least = { words: 0, score: 0 };
  for (let item = 0; item < size; item++) {
    const weight = own[item] ? (weights[shelf.kinds[item] as number] as number) : 0;
    if (weight === 0) continue;
    const found = matched[item] as number;
    (counts[found] as number)++;
    // A name that is nothing but the words beats one that merely has them.
    const coverage = Math.min(1, (named[item] as number) / (index.nameLengths[item] || 1));
    const score = (sums[item] as number) * (1 + coverage) * weight * (factors[item] as number);
    if (found < least.words || (found === least.words && score <= least.score)) continue;
    if (best.push({ shelf, item, words: found, score }) < 2 * limit) continue;
    best = best.sort(byRank).slice(0, limit);
    least = best.at(-1) as Ranked;
  }
  return { best, counts };
}

export function byRank(a: Ranked, b: Ranked): number {
  return b.words - a.words || b.score - a.score;
}
