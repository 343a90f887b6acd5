import { detach } from "../base/data.js";
import { withoutUrlSecrets } from "../content/secrets.js";
import { areRelated, isOneSlip, rootOf, stemOf, type Word, wordsOf } from "./words.js";

// An inverted index in plain arrays. The libraries keep a map for each word and item, which a million columns outgrow.

/** Where a word stands in an item, and how much that counts. */
export const PLACES = { name: 0, value: 1, description: 2, sql: 3 } as const;
const WEIGHTS = [1, 0.5, 0.35, 0.25];
/** Another form counts less than the word or its plural, so that "orders" puts `orders` before `ordered_at`. */
const QUALITY = { related: 0.7, start: 0.6, slip: 0.55 };
/** The same words turn up in table after table. A power of two. */
const REMEMBERED = 1 << 16;
const IS_BREAK = Uint8Array.from({ length: 128 }, (_, code) => Number(/[^a-z\d]/i.test(String.fromCharCode(code))));
const FILLERS = new Set(
  "a an the of in on for by to is are what where which how do we our and or defined used does come from there any".split(
    " ",
  ),
);

interface Term extends Word {
  stem: string;
  /** Each is an item's number and a place, packed. */
  postings: number[];
  latest: number;
}

/** Returns how many terms there are. */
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
  /** Stretches of text between breaks, by their hashes. */
  private readonly recent = new Array<{ text: string; terms: Term[] } | undefined>(REMEMBERED);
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
    // A search by the start of a word would give a secret away, letter by letter.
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

  /** The stems that a word of a query stands for, each with how well. Slips count only where nothing has the word. */
  meanings(word: string, maySlip: boolean): Map<string, number> {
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
        maySlip &&
        typed.length > 3 &&
        (isOneSlip(typed, spelling) || (stem.length > 3 && isOneSlip(stem, other)))
      ) {
        found.set(other, QUALITY.slip);
      }
    }
    return found;
  }

  has(word: string): boolean {
    return this.byStem.has(stemOf(word));
  }

  /** Notes for each item how well its best place matches any of these stems, and how well its name does. */
  score(meanings: Map<string, number>, best: Float32Array, inName: Float32Array): void {
    best.fill(0);
    inName.fill(0);
    for (const [stem, quality] of meanings) {
      for (const posting of this.byStem.get(stem)?.postings ?? []) {
        const item = posting >> 2;
        const score = quality * (WEIGHTS[posting & 3] as number);
        if (score > (best[item] as number)) best[item] = score;
        if ((posting & 3) === PLACES.name && score > (inName[item] as number)) inName[item] = score;
      }
    }
  }

  /** A word that was seen lately is found without being cut out of its text. */
  private termsIn(whole: string, start: number, end: number, hash: number): Term[] {
    const slot = (hash ^ (hash >>> 16)) & (REMEMBERED - 1);
    const known = this.recent[slot];
    if (known?.text.length === end - start && whole.startsWith(known.text, start)) return known.terms;
    const text = detach(whole.slice(start, end));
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

/** The words of a query that say something. */
export function queryWords(query: string): string[] {
  const all = [...new Set(wordsOf(query).map((word) => word.toLowerCase()))];
  const telling = all.filter((word) => !FILLERS.has(word));
  return (telling.length > 0 ? telling : all).slice(0, 12);
}
