import { ensure, type Key, keyText } from "../base/data.js";
import type { Splice } from "../base/splice.js";
import type { Analysis } from "./analyse.js";
import { type CaseRule, type Engine, type Identifier, refersTo } from "./engines.js";
import type { Use } from "./relation.js";

const RESERVED =
  /^(?:all|and|any|as|asc|between|by|case|cast|check|column|create|cross|default|desc|distinct|else|end|except|false|fetch|for|from|full|grant|group|having|in|inner|intersect|into|is|join|left|like|limit|not|null|offset|on|or|order|outer|primary|references|right|select|table|then|to|true|union|unique|user|using|values|when|where|window|with)$/i;

/** The ways in which people write a name whose case the engine does not mind. */
const CASINGS: ((name: string) => string)[] = [
  (name) => name,
  (name) => name.toLowerCase(),
  (name) => name.toUpperCase(),
  (name) => name.charAt(0).toUpperCase() + name.slice(1).toLowerCase(),
];

function canStandBare(name: string, rule: CaseRule): boolean {
  return (
    /^[\p{L}_][\p{L}\p{N}_]*$/u.test(name) &&
    !RESERVED.test(name) &&
    refersTo({ value: name, isQuoted: false }, name, rule)
  );
}

/** The new name, quoted and cased as the old one was written. */
function spell(
  source: string,
  written: Identifier,
  old: string,
  name: string,
  rule: CaseRule,
  { quote }: Engine,
): string {
  const isInsideQuotes = written.isQuoted && source === written.value;
  if (isInsideQuotes) return name;
  const choseQuotes = written.isQuoted && canStandBare(old, rule);
  if (!choseQuotes && canStandBare(name, rule))
    return (written.isQuoted ? undefined : CASINGS.find((casing) => casing(old) === written.value))?.(name) ?? name;
  const [open, close] = written.isQuoted ? [source.charAt(0), source.slice(-1)] : [quote, quote];
  return open + name.replaceAll(close, close + close) + close;
}

function clashes({ neighbours = [], keys: [key] }: Use, name: string, map: (key: Key) => Key): boolean {
  return neighbours.some(({ name: current, fields: [field] }) => {
    // The table's own column of that name is the very one meant.
    const isSibling = field && key && keyText(field.slice(0, 3)) === keyText(key.slice(0, 3));
    return !isSibling && (field ? `${map(field).at(-1)}` : current).toLowerCase() === name.toLowerCase();
  });
}

export interface Renaming {
  /** For the query's own text under `undefined`, and for each snippet under its id. */
  splices: Map<string | undefined, Splice[]>;
  /** Why the query cannot be rewritten with certainty. */
  doubt?: string;
}

/** Works out which identifiers of a query must change when keys do. */
export function renameIn({ uses, ownNames, expansion }: Analysis, engine: Engine, map: (key: Key) => Key): Renaming {
  const splices: Renaming["splices"] = new Map();

  const rename = (use: Use, level: number, written: Identifier | undefined): string | undefined => {
    const changed = use.keys.filter((key) => (map(key)[level] || null) !== (key[level] || null));
    const [key] = changed;
    if (!key || (!written && use.isQualifier)) return undefined;
    const name = map(key)[level];
    if (!written) return `${use.name.value} is written without its schema`;
    if (use.isBorrowed) return `${written.value} is a column of another card`;
    const isUnanimous =
      new Set(changed.map(keyText)).size === new Set(use.keys.map(keyText)).size &&
      changed.every((other) => map(other)[level] === name);
    if (!use.isCertain || !isUnanimous) return `${written.value} may stand for more than one thing`;
    if (!name || !key[level]) return `the schema of ${use.name.value} comes or goes`;
    const taken = use.hasAlias ? (use.schema ? undefined : ownNames?.commonTables) : ownNames?.aliases;
    if (level === 2 ? taken?.has(name.toLowerCase()) : clashes(use, name, map))
      return `the query already calls something else ${name}`;
    const place = expansion?.origin(written.start, written.end);
    if (!expansion || !place) return `${written.value} is put together from a tag`;
    const source = expansion.text.slice(written.start, written.end);
    const text = spell(source, written, key[level], name, level === 3 ? engine.columns : engine.tables, engine);
    const list = ensure(splices, place.snippet, () => []);
    if (!list.some(({ start }) => start === place.start)) list.push({ start: place.start, end: place.end, text });
    return undefined;
  };

  for (const use of uses) {
    const doubt =
      use.keys[0]?.length === 3 ? (rename(use, 1, use.schema) ?? rename(use, 2, use.name)) : rename(use, 3, use.name);
    if (doubt) return { splices: new Map(), doubt };
  }
  return { splices };
}
