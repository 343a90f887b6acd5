import { type CaseRule, type Identifier, refersTo } from "./engines.js";

/** Words that at least one common engine does not take as a bare name. */
const RESERVED = new Set(
  `add all alter analyze and any array as asc authorization begin between both by call case cast check collate column
  condition constraint create cross cube current current_date current_time current_timestamp current_user database
  default delete desc distinct do drop else end except exists false fetch file for foreign from full function grant
  group groups having if in index inner insert intersect interval into is join key keys lateral leading left like
  limit match minus natural not null of offset on only or order outer over partition percent plan primary procedure
  qualify range rank read references returning right row rows schema select set some table then to top trailing true
  union unique update user using value values view when where window with`.split(/\s+/),
);

/** The ways in which people write a name whose case the engine does not mind. */
const CASINGS: ((name: string) => string)[] = [
  (name) => name,
  (name) => name.toLowerCase(),
  (name) => name.toUpperCase(),
  (name) => name.charAt(0).toUpperCase() + name.slice(1).toLowerCase(),
];

export function canStandBare(name: string, rule: CaseRule): boolean {
  return (
    /^[\p{L}_][\p{L}\p{N}_]*$/u.test(name) &&
    !RESERVED.has(name.toLowerCase()) &&
    refersTo({ value: name, isQuoted: false }, name, rule)
  );
}

export interface Style {
  rule: CaseRule;
  /** Undefined if the engine is not known. */
  quote: string | undefined;
  /** Whether the query's author quotes names that do not need it. */
  quotesFreely: boolean;
}

/** The new name, quoted and cased as the old one was written. Undefined if it needs quotes of an unknown kind. */
export function spell(
  written: Identifier,
  old: string,
  name: string,
  { rule, quote, quotesFreely }: Style,
): string | undefined {
  const { source, value, isQuoted } = written;
  // One part of a dotted name that is quoted as a whole.
  if (isQuoted && source === value) return name;
  const keepsQuotes = isQuoted && (quotesFreely || canStandBare(old, rule));
  if (!keepsQuotes && canStandBare(name, rule))
    return (isQuoted ? undefined : CASINGS.find((casing) => casing(old) === value))?.(name) ?? name;
  const [open, close] = isQuoted ? [source.charAt(0), source.slice(-1)] : [quote, quote];
  return close && open + name.replaceAll(close, close + close) + close;
}
