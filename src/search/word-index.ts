import { detach } from "../base/data.js";
import { withoutUrlSecrets } from "../content/secrets.js";
import { areRelated, isOneTypoApart, rootOf, stemOf, type Word, wordsOf } from "./words.js";

// An inverted index in plain arrays. Search libraries keep a map for each word and item, which takes too much memory
// for a million columns.

/** Where in an item a word occurs. Each value is an index into `WEIGHTS`. */
export const PLACES = { name: 0, value: 1, description: 2, sql: 3 } as const;
const WEIGHTS = [1, 0.5, 0.35, 0.25];
/**
 * The weights of inexact matches. The word itself and its plural weigh 1, so that "orders" puts `orders` before
 * `ordered_at`.
 */
const QUALITY = { related: 0.7, start: 0.6, typo: 0.55 };
/** The size of the cache of recent words, which recur in table after table. It must be a power of two. */
const CACHE_SIZE = 1 << 16;
const IS_BREAK = Uint8Array.from({ length: 128 }, (_, code) => Number(/[^a-z\d]/i.test(String.fromCharCode(code))));
const STOP_WORDS = new Set(
  "a an the of in on for by to is are what where which how do we our and or defined used does come from there any".split(
    " ",
  ),
);

interface Term extends Word {
  stem: string;
  /** Where the term occurs, each as `item * 4 + place`. */
  postings: number[];
  latest: number;
}

/** Records an occurrence of each term, and returns the number of terms. */
function post(terms: Term[], posting: number): number {
  for (const term of terms) {
    if (term.latest !== posting) term.postings.push(posting);
    term.latest = posting;
  }
  return terms.length;
}

export class WordIndex {
  /** The number of words in each item's name. */
  readonly nameLengths: number[] = [];
  /** A cache of the terms in each run of letters and digits, by the run's hash. */
  private readonly recent = new Array<{ text: string; terms: Term[] } | undefined>(CACHE_SIZE);
  private readonly bySpelling = new Map<string, Term>();
  private readonly byStem = new Map<string, Term>();

  /** Returns the new item's number. */
  addItem(name: string): number {
    this.nameLengths.push(0);
    const item = this.nameLengths.length - 1;
    this.nameLengths[item] = this.addText(name, PLACES.name);
    return item;
  }

  /** Adds words to the latest item, and returns how many. */
  addText(given: string | undefined, place: number): number {
    // Secrets are not indexed, since prefix searches would reveal them letter by letter.
    const text = withoutUrlSecrets(given ?? "");
    const posting = (this.nameLengths.length - 1) * 4 + place;
    let words = 0;
    let start = 0;
    let hash = 0;
    for (let at = 0; at <= text.length; at++) {
      const code = at < text.length ? text.charCodeAt(at) : 0;
      if (code >= IS_BREAK.length || !IS_BREAK[code]) {
        hash = Math.imul(hash ^ code, 0x01000193);
        continue;
      }
      if (at > start) words += post(this.termsIn(text, start, at, hash), posting);
      start = at + 1;
      hash = 0;
    }
    return words;
  }

  /** The indexed stems that match a word of a query, each with its weight. Typos match only with `allowTypos`. */
  matchingStems(word: string, allowTypos: boolean): Map<string, number> {
    const stem = stemOf(word);
    const typed = word.toLowerCase();
    const found = new Map(this.byStem.has(stem) ? [[stem, 1]] : []);
    if (typed.length < 3 || /\d/.test(typed)) return found;
    const wanted = { spelling: typed, root: rootOf(typed) };
    for (const term of this.byStem.values()) {
      const { stem: other, spelling } = term;
      if (other === stem) continue;
      if (areRelated(wanted, term)) {
        found.set(other, QUALITY.related);
      } else if (spelling.startsWith(typed)) {
        found.set(other, QUALITY.start);
      } else if (
        allowTypos &&
        typed.length > 3 &&
        (isOneTypoApart(typed, spelling) || (stem.length > 3 && isOneTypoApart(stem, other)))
      ) {
        found.set(other, QUALITY.typo);
      }
    }
    return found;
  }

  has(word: string): boolean {
    return this.byStem.has(stemOf(word));
  }

  /** Writes each item's best score for these stems into `best`, and the score of its name alone into `inName`. */
  score(matchingStems: Map<string, number>, best: Float32Array, inName: Float32Array): void {
    best.fill(0);
    inName.fill(0);
    for (const [stem, quality] of matchingStems) {
      for (const posting of this.byStem.get(stem)?.postings ?? []) {
        const item = posting >> 2;
        const score = quality * (WEIGHTS[posting & 3] as number);
        if (score > (best[item] as number)) best[item] = score;
        if ((posting & 3) === PLACES.name && score > (inName[item] as number)) inName[item] = score;
      }
    }
  }

  /** The terms in a range of a text. A recently seen range comes from the cache, without allocating a substring. */
  private termsIn(fullText: string, start: number, end: number, hash: number): Term[] {
    const slot = (hash ^ (hash >>> 16)) & (CACHE_SIZE - 1);
    const known = this.recent[slot];
    if (known?.text.length === end - start && fullText.startsWith(known.text, start)) return known.terms;
    const text = detach(fullText.slice(start, end));
    const terms = wordsOf(text).map((word) => this.bySpelling.get(word) ?? this.learn(word));
    this.recent[slot] = { text, terms };
    return terms;
  }

  private learn(word: string): Term {
    const stem = stemOf(word);
    const spelling = detach(word);
    const term = this.byStem.get(stem) ?? {
      stem,
      spelling: spelling.toLowerCase(),
      root: rootOf(spelling),
      postings: [],
      latest: -1,
    };
    this.byStem.set(stem, term);
    this.bySpelling.set(spelling, term);
    return term;
  }
}

/** The words of a query, without stop words such as "the" unless it has no others. */
export function queryWords(query: string): string[] {
  const all = [...new Set(wordsOf(query).map((word) => word.toLowerCase()))];
  const significant = all.filter((word) => !STOP_WORDS.has(word));
  return (significant.length > 0 ? significant : all).slice(0, 12);
}
