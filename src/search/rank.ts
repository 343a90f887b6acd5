import type { Corpus } from "./corpus.js";
import { KIND_NAMES, KINDS, type Kind } from "./kinds.js";

export interface Ranked {
  corpus: Corpus;
  item: number;
  /** How many of the query's words the item matches. This ranks before `score`. */
  words: number;
  score: number;
}

/** The weight of a word for a column when only the name of the column's table has it. */
const THROUGH_TABLE = 0.45;

type ScoreArrays = Record<"sums" | "factors" | "scores" | "inName", Float32Array> &
  Record<"matched" | "named" | "matchesDirectly", Uint8Array>;

const arraysByCorpus = new WeakMap<Corpus, ScoreArrays>();

/** Reuses the arrays between searches. For a million items, allocating them would take longer than the search. */
function arraysFor(corpus: Corpus): ScoreArrays {
  const floats = (): Float32Array => new Float32Array(corpus.owners.length);
  const bytes = (): Uint8Array => new Uint8Array(corpus.owners.length);
  const arrays = arraysByCorpus.get(corpus) ?? {
    sums: floats(),
    factors: floats(),
    scores: floats(),
    inName: floats(),
    matched: bytes(),
    named: bytes(),
    matchesDirectly: bytes(),
  };
  arraysByCorpus.set(corpus, arrays);
  return arrays;
}

/**
 * Returns the best items of a corpus, and in `counts[n]` how many items match exactly n of the words. `boosts` maps an
 * item to a factor for its score.
 */
export function rank(
  corpus: Corpus,
  words: Map<string, number>[],
  boosts: Map<number, number>,
  kinds: Kind[],
  limit: number,
): { best: Ranked[]; counts: number[] } {
  const { index, owners } = corpus;
  const size = owners.length;
  const { sums, factors, matched, named, matchesDirectly, scores, inName } = arraysFor(corpus);
  for (const list of [sums, matched, named, matchesDirectly]) list.fill(0);
  for (const stems of words) {
    index.score(stems, scores, inName);
    for (let item = 0; item < size; item++) {
      const direct = scores[item] as number;
      const score = Math.max(direct, (inName[owners[item] as number] as number) * THROUGH_TABLE);
      if (score === 0) continue;
      (sums[item] as number) += score;
      (matched[item] as number)++;
      if (direct > 0) matchesDirectly[item] = 1;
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
    const weight = matchesDirectly[item] ? (weights[corpus.kinds[item] as number] as number) : 0;
    if (weight === 0) continue;
    const found = matched[item] as number;
    (counts[found] as number)++;
    // A name that consists of the query's words beats a longer name that contains them.
    const coverage = Math.min(1, (named[item] as number) / (index.nameLengths[item] || 1));
    const score = (sums[item] as number) * (1 + coverage) * weight * (factors[item] as number);
    if (found < least.words || (found === least.words && score <= least.score)) continue;
    if (best.push({ corpus, item, words: found, score }) < 2 * limit) continue;
    best = best.sort(byRank).slice(0, limit);
    least = best.at(-1) as Ranked;
  }
  return { best, counts };
}

export function byRank(a: Ranked, b: Ranked): number {
  return b.words - a.words || b.score - a.score;
}
