import { type CaseRule, type Engine, type Identifier, refersTo } from "./engines.js";

/** The ways in which people write a name whose case the engine does not mind. */
const CASINGS: ((name: string) => string)[] = [
  (name) => name,
  (name) => name.toLowerCase(),
  (name) => name.toUpperCase(),
  (name) => name.charAt(0).toUpperCase() + name.slice(1).toLowerCase(),
];

const ASCII = /^[ -~]*$/;

export function canStandBare(name: string, rule: CaseRule, { reserved, isAscii, family }: Engine): boolean {
  return (
    /^[\p{L}_][\p{L}\p{N}_]*$/u.test(name) &&
    (!isAscii || ASCII.test(name)) &&
    !(family === "oracle" && name.startsWith("_")) &&
    !reserved.has(name.toLowerCase()) &&
    refersTo({ value: name, isQuoted: false }, name, rule)
  );
}

/** Undefined if the kind of quotes is not known. */
export function quoted(name: string, open: string | undefined, close = open): string | undefined {
  return close && open + name.replaceAll(close, close + close) + close;
}

/** An engine that is not known may fold a bare name, unless the old name shows that it does not. */
function mayBeFolded(old: string, name: string, { family }: Engine): boolean {
  return family === "unknown" && [/[A-Z]/, /[a-z]/].some((letters) => letters.test(name) && !letters.test(old));
}

export interface Style {
  rule: CaseRule;
  engine: Engine;
  /** Whether the query's author quotes names that do not need it. */
  quotesFreely: boolean;
}

/** The new name, quoted and cased as the old one was written. Undefined if it needs quotes of an unknown kind. */
export function spell(
  written: Pick<Identifier, "source" | "value" | "isQuoted">,
  old: string,
  name: string,
  { rule, engine, quotesFreely }: Style,
): string | undefined {
  const { source, value, isQuoted } = written;
  // One part of a dotted name that is quoted as a whole.
  if (isQuoted && source === value) return name;
  const keepsQuotes = isQuoted && (quotesFreely || canStandBare(old, rule, engine));
  if (!keepsQuotes && canStandBare(name, rule, engine) && !mayBeFolded(old, name, engine)) {
    // Only ASCII names take the old casing. Engines fold other letters differently, and not always reversibly.
    const keepsCasing = !isQuoted && ASCII.test(name);
    return (keepsCasing ? CASINGS.find((casing) => casing(old) === value) : undefined)?.(name) ?? name;
  }
  return isQuoted ? quoted(name, source.charAt(0), source.slice(-1)) : quoted(name, engine.quote);
}
