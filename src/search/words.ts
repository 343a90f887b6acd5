import { stem } from "porter2";
import { detach } from "../base/data.js";

/** A word, a number, or one character of a script that has no spaces. Capitals start a word, as in `parseHTMLPage`. */
const WORD =
  /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}]|\p{Lu}{2,}s(?!\p{Ll})|\p{Lu}+(?!\p{Ll})|\p{Lu}?\p{Ll}+|\p{N}+|[\p{Lo}\p{Lm}\p{M}]+/gu;
const ASCII_WORD = /[A-Z]{2,}s(?![a-z])|[A-Z]+(?![a-z])|[A-Z]?[a-z]+|\d+/g;

/** The words of a text, as they are spelled but for their accents. */
export function wordsOf(text: string): string[] {
  if (!/[^\0-\x7f]/.test(text)) return text.match(ASCII_WORD) ?? [];
  return (
    text
      .normalize("NFKD")
      .replace(/[\u0300-\u036f]/g, "")
      .replaceAll("ß", "ss")
      .match(WORD) ?? []
  );
}

/** What a word has in common with its plural, in any case: `status` and `Statuses` are both `statu`. */
export function stemOf(word: string): string {
  const singular = word.toLowerCase().replace(/(?<=.[^s])s$/, "");
  return detach(singular.length > 3 ? singular.replace(/(?<!s)se$|e$/, "").replace(/y$/, "i") : singular);
}

/** What the forms of an English word have in common: `canceled` and `cancellation` are both `cancel`. */
export function rootOf(word: string): string {
  return stem(word.toLowerCase());
}

export interface Word {
  spelling: string;
  root: string;
}

/** A stemmer only cuts endings, so it misses a noun that changes its verb's last letter: `acquisition`, `acquired`. */
function isNounOf(noun: Word, verb: Word): boolean {
  return verb.root.length > 5 && /ions?$/.test(noun.spelling) && noun.root.startsWith(verb.root.slice(0, -1));
}

/** Whether two lower-case words are forms of the same word. */
export function areRelated(a: Word, b: Word): boolean {
  return a.root === b.root || (a.root[0] === b.root[0] && (isNounOf(a, b) || isNounOf(b, a)));
}

/** Whether two words differ by at most one typo: a letter added, dropped or replaced, or two neighbours swapped. */
export function isOneTypoApart(a: string, b: string): boolean {
  if (Math.abs(a.length - b.length) > 1) return false;
  let same = 0;
  while (same < a.length && a[same] === b[same]) same++;
  const rests = (fromA: number, fromB: number): boolean => a.slice(same + fromA) === b.slice(same + fromB);
  return (
    rests(1, 1) || rests(1, 0) || rests(0, 1) || (a[same] === b[same + 1] && a[same + 1] === b[same] && rests(2, 2))
  );
}
