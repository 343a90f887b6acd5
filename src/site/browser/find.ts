import { ensure } from "../../base/data.js";
import { stemOf, wordsOf } from "../../search/words.js";
import { columnAddress } from "../address.js";
import type { Page, Ref } from "../data.js";
import { loadPiece, pieceWith } from "./load.js";

export interface Hit extends Ref {
  description?: string;
}

/** What a word counts when only its start was typed, and for a column when only its table has it. */
const START = 0.6;
const THROUGH_TABLE = 0.45;

/** A match is one number, made of its piece, its page, and its column plus one. */
const PAGES = 2 ** 20;
const COLUMNS = 2 ** 20;

/** The best score of each match of a word. */
async function matchesOf(word: string): Promise<Map<number, number>> {
  const stem = stemOf(word);
  const scores = new Map<number, number>();
  for (const [other, numbers] of await pieceWith("words", stem)) {
    if (other !== stem && (stem.length < 2 || !other.startsWith(stem))) continue;
    for (let at = 1; at < numbers.length; at += 3) {
      const [page = 0, column = 0, score = 0] = numbers.slice(at, at + 3);
      const match = ((numbers[0] ?? 0) * PAGES + page) * COLUMNS + column + 1;
      scores.set(match, Math.max(scores.get(match) ?? 0, other === stem ? score : score * START));
    }
  }
  return scores;
}

async function toHit(match: number): Promise<Hit> {
  const place = Math.floor(match / COLUMNS);
  const piece = await loadPiece("pages", Math.floor(place / PAGES));
  const [, { ref, description, columns }] = piece[place % PAGES] as [string, Page];
  const column = columns?.[(match % COLUMNS) - 1];
  if (!column) return { ...ref, description };
  const address = columnAddress(ref.address, column.name);
  return { address, name: column.name, noun: "column", place: ref.name, description: column.description };
}

/** What has all the words, best first. Only the pieces of these words and of the best hits are loaded. */
export async function find(query: string, limit: number): Promise<{ hits: Hit[]; total: number }> {
  const words = await Promise.all(wordsOf(query).map(matchesOf));
  const sums = new Map<number, number>();
  const sumOf = (match: number): number => {
    const table = match - (match % COLUMNS);
    const scores = words.map((own) => own.get(match) ?? (own.get(table) ?? 0) * THROUGH_TABLE);
    return scores.includes(0) ? 0 : scores.reduce((sum, score) => sum + score);
  };
  for (const own of words) for (const match of own.keys()) ensure(sums, match, () => sumOf(match));
  const ranked = [...sums].filter(([, sum]) => sum > 0).sort((a, b) => b[1] - a[1] || a[0] - b[0]);
  return { hits: await Promise.all(ranked.slice(0, limit).map(([match]) => toHit(match))), total: ranked.length };
}
