import { type CaseRule, type Engine, type Identifier, refersTo } from "./engines.js";

/** The ways in which people write a name whose case the engine does not mind. */
const CASINGS: ((name: string) => string)[] = [
  (name) => name,
  (name) => name.toLowerCase(),
  (name) => name.toUpperCase(),
  (name) => name.charAt(0).toUpperCase() + name.slice(1).toLowerCase(),
];

export function canStandBare(name: string, rule: CaseRule, { reserved }: Engine): boolean {
  return (
    /^[\p{L}_][\p{L}\p{N}_]*$/u.test(name) &&
    !reserved.has(name.toLowerCase()) &&
    refersTo({ value: name, isQuoted: false }, name, rule)
  );
}

export interface Style {
  rule: CaseRule;
  engine: Engine;
  /** Whether the query's author quotes names that do not need it. */
  quotesFreely: boolean;
}

/** The new name, quoted and cased as the old one was written. Undefined if it needs quotes of an unknown kind. */
export function spell(
  written: Identifier,
  old: string,
  name: string,
  { rule, engine, quotesFreely }: Style,
): string | undefined {
  const { source, value, isQuoted } = written;
  // One part of a dotted name that is quoted as a whole.
  if (isQuoted && source === value) return name;
  const keepsQuotes = isQuoted && (quotesFreely || canStandBare(old, rule, engine));
  if (!keepsQuotes && canStandBare(name, rule, engine)) {
    return (isQuoted ? undefined : CASINGS.find((casing) => casing(old) === value))?.(name) ?? name;
  }
  const [open, close] = isQuoted ? [source.charAt(0), source.slice(-1)] : [engine.quote, engine.quote];
  return close && open + name.replaceAll(close, close + close) + close;
}
