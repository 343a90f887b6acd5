import { distance } from "fastest-levenshtein";
import { sortedBy } from "./data.js";
import { countWhile } from "./sorted.js";

/** How many names before and after the given one are tried, in each of the two sort orders of `NameIndex`. */
const NEIGHBOURS = 50;

function folded(name: string): string {
  return name.normalize().toLowerCase();
}

function backwards(name: string): string {
  return [...folded(name)].reverse().join("");
}

/** A list of names, indexed so that finding a suggestion stays fast however long the list is. */
export class NameIndex implements Iterable<string> {
  private orders: { textOf: (name: string) => string; sorted: string[] }[] | undefined;

  constructor(private readonly names: readonly string[]) {}

  [Symbol.iterator](): Iterator<string> {
    return this.names.values();
  }

  /**
   * A typo leaves the start or the end of a name intact. So the intended name is close by when the names are sorted
   * either as they are or spelled backwards.
   */
  around(given: string): readonly string[] {
    if (this.names.length <= 4 * NEIGHBOURS) return this.names;
    this.orders ??= [folded, backwards].map((textOf) => ({ textOf, sorted: sortedBy(this.names, textOf) }));
    return this.orders.flatMap(({ textOf, sorted }) => {
      const text = textOf(given);
      const place = countWhile(sorted, (name) => textOf(name) < text);
      return sorted.slice(Math.max(0, place - NEIGHBOURS), place + NEIGHBOURS);
    });
  }
}

/** The candidate of which `given` is probably a misspelling, if one is close enough. */
export function nearest(given: string, candidates: Iterable<string>): string | undefined {
  let best: string | undefined;
  let limit = Math.min(3, Math.ceil(given.length / 3));
  const lower = folded(given);
  for (const candidate of candidates instanceof NameIndex ? candidates.around(given) : candidates) {
    if (candidate === given || Math.abs(candidate.length - given.length) > limit) continue;
    const apart = distance(lower, folded(candidate));
    if (apart < limit || (apart === limit && best === undefined)) [best, limit] = [candidate, apart];
  }
  return best;
}

/** A sentence to append to a message, or nothing. */
export function didYouMean(given: string, candidates: Iterable<string>): string {
  const best = nearest(given, candidates);
  if (best === undefined) return "";
  const looksTheSame = best.normalize("NFKC") === given.normalize("NFKC");
  return ` Did you mean "${best}"${looksTheSame ? ", which looks the same but has different Unicode characters" : ""}?`;
}
