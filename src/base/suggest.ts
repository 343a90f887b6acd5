import { distance } from "fastest-levenshtein";

/** The candidate that `given` is probably a slip for, if one is close enough. */
export function nearest(given: string, candidates: Iterable<string>): string | undefined {
  let best: string | undefined;
  let limit = Math.min(3, Math.ceil(given.length / 3));
  const lower = given.normalize().toLowerCase();
  for (const candidate of candidates) {
    if (candidate === given || Math.abs(candidate.length - given.length) > limit) continue;
    const apart = distance(lower, candidate.normalize().toLowerCase());
    if (apart < limit || (apart === limit && best === undefined)) [best, limit] = [candidate, apart];
  }
  return best;
}

/** A sentence to append to a message, or nothing. */
export function didYouMean(given: string, candidates: Iterable<string>): string {
  const best = nearest(given, candidates);
  if (best === undefined) return "";
  const looksTheSame = best.normalize("NFKC") === given.normalize("NFKC");
  return ` Did you mean "${best}"${looksTheSame ? ", which looks the same but is other Unicode characters" : ""}?`;
}
