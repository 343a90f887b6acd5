import { ensure } from "../base/data.js";
import { KINDS, type Kind } from "../search/kinds.js";
import { stemOf, wordsOf } from "../search/words.js";
import type { Page } from "./data.js";

/** What a word scores, by where it stands. The words of a name also share `WHOLE_NAME`, so that short names win. */
const IN_NAME = 12;
const WHOLE_NAME = 12;
const IN_DESCRIPTION = 4;
const IN_BODY = 2;

const USED = 1.6;
const ARCHIVED = 0.25;

/** By stem, its matches in these pages, three numbers each. See `words` in `Stores`. */
export function wordsIn(pages: Page[]): Map<string, number[]> {
  const matches = new Map<string, number[]>();
  const byWord = new Map<string, number[]>();
  const listFor = (word: string): number[] => ensure(byWord, word, () => ensure(matches, stemOf(word), () => []));
  const add = (words: string[], page: number, column: number, score: number): void => {
    for (const word of words) {
      const list = byWord.get(word) ?? listFor(word);
      // Texts are added from the highest score down, so the first match of a word is its best.
      if (list[list.length - 3] !== page || list[list.length - 2] !== column) list.push(page, column, Math.ceil(score));
    }
  };
  const addTexts = (
    page: number,
    column: number,
    weight: number,
    names: unknown[],
    description = "",
    body = "",
  ): void => {
    for (const name of names) {
      const words = name ? wordsOf(`${name}`) : [];
      add(words, page, column, weight * (IN_NAME + WHOLE_NAME / words.length));
    }
    if (description) add(wordsOf(description), page, column, weight * IN_DESCRIPTION);
    if (body) add(wordsOf(body), page, column, weight * IN_BODY);
  };
  for (const [place, { ref, displayName, description, body, grid, columns = [], usedBy }] of pages.entries()) {
    const standing = ref.flags?.includes("archived") ? ARCHIVED : 1;
    const weight = (KINDS[ref.noun as Kind] ?? 1) * standing * (usedBy?.length ? USED : 1);
    const text = body?.text ?? grid?.tiles.map((tile) => tile.text ?? tile.title).join(" ");
    addTexts(place, -1, weight, [ref.name, displayName], description, text);
    for (const [index, column] of (ref.noun === "table" ? columns : []).entries()) {
      const own = KINDS.column * standing * (column.namedBy?.length ? USED : 1);
      addTexts(
        place,
        index,
        own,
        [column.name, column.displayName],
        column.description,
        column.sampled?.values.join(" "),
      );
    }
  }
  return matches;
}
