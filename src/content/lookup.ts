import { relative, resolve } from "node:path";
import { UsageError } from "../base/errors.js";
import { dotted, type Key, keyText } from "../base/keys.js";
import { didYouMean } from "../base/suggest.js";
import { foldName, someOf } from "../base/text.js";
import { identityOf, idOf, modelOf } from "./identity.js";
import type { ModelName } from "./model-name.js";
import { describe, type Outline, type Summary } from "./outline.js";

// Finds the entity, table or field that a user means by a name on the command line.

const CANDIDATES_SHOWN = 12;

/** The parts of `a."b.c".d`. */
export function splitDotted(text: string): string[] {
  return Array.from(
    `${text}.`.matchAll(/(?:"((?:[^"]|"")*)"|([^.]*))\./g),
    ([, quoted, bare = ""]) => quoted?.replaceAll('""', '"') ?? bare,
  );
}

/** The matches of the first test that has any. */
function firstMatches<T>(items: readonly T[], tests: ((item: T) => boolean)[]): T[] {
  for (const test of tests) {
    const found = items.filter(test);
    if (found.length > 0) return found;
  }
  return [];
}

/**
 * The keys that a dotted name matches. A full match wins over a match of the last parts (`orders` for
 * `Shop.public.orders`), which wins over a match that ignores case.
 */
export function keysNamed(text: string, keys: readonly Key[]): Key[] {
  const parts = splitDotted(text);
  const endsIn = (key: Key, fold: (name: string) => string, isFullName: boolean): boolean => {
    const names = parts.includes("")
      ? key.map((name) => name ?? "")
      : key.filter((name) => name !== null && name !== "");
    return (
      (!isFullName || names.length === parts.length) &&
      parts.every((part, index) => fold(part) === fold(names.at(index - parts.length) ?? "\0"))
    );
  };
  const found = firstMatches(keys, [
    (key) => endsIn(key, String, true) || (key.length === 1 && key[0] === text),
    (key) => endsIn(key, String, false),
    (key) => endsIn(key, foldName, false),
  ]);
  return [...new Map(found.map((key) => [keyText(key), key])).values()];
}

/** The entities with this entity id, file or name. A name may have its collections before it: `Sales / Revenue`. */
export function entitiesNamed(
  text: string,
  outline: Outline,
  folder: string | undefined,
  summaries = outline.summaries,
): Summary[] {
  const files = [text, relative(resolve(folder ?? "."), resolve(text))].map((path) => path.replaceAll("\\", "/"));
  const placed = (summary: Summary): string => ["", ...outline.collectionPath(summary), summary.name].join("/");
  const found = firstMatches(summaries, [
    ({ identity, path }) => identity === identityOf(modelOf(identity), text) || files.includes(path),
    ({ name, model }) => model.identifiedBy !== "key" && name === text,
    (summary) => text.includes("/") && placed(summary).endsWith(`/${text.replace(/ *\/ */g, "/")}`),
    ({ name, model }) => model.identifiedBy !== "key" && foldName(name) === foldName(text),
  ]);
  return [...new Map(found.map((summary) => [summary.identity, summary])).values()];
}

export function candidateText(summary: Summary, outline: Outline): string {
  const id = idOf(summary.identity);
  const place = outline.collectionPath(summary).join(" / ");
  return typeof id === "string" ? `${id} (${describe(summary)}${place && ` in ${place}`})` : dotted(id);
}

/** The only match, or an error that lists the candidates or suggests a name. */
export function theOnly<T>(
  text: string,
  what: string,
  matches: T[],
  show: (match: T) => string,
  names: () => Iterable<string>,
): T {
  const [match, second] = matches;
  if (match === undefined) throw new UsageError(`"${text}" matches no ${what} here.${didYouMean(text, names())}`);
  if (second !== undefined) {
    throw new UsageError(`"${text}" is ambiguous. Name one of: ${someOf(matches.map(show), CANDIDATES_SHOWN)}.`);
  }
  return match;
}

export function findEntity(
  text: string,
  what: string,
  outline: Outline,
  folder: string | undefined,
  models: ModelName[],
): Summary {
  const summaries = outline.summaries.filter(({ model }) => models.includes(model.name));
  return theOnly(
    text,
    what,
    entitiesNamed(text, outline, folder, summaries),
    (match) => candidateText(match, outline),
    () => summaries.map(({ name }) => name),
  );
}

/** Every dotted ending of these keys, for suggestions: `Shop.public.orders`, `public.orders` and `orders`. */
export function tailsOf(keys: readonly Key[]): string[] {
  return keys.flatMap((key) => key.map((_, index) => dotted(key.slice(index))));
}
