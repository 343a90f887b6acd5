import { distance } from "fastest-levenshtein";
import { applySplices } from "../../../base/splice.js";
import { shorten } from "../../../base/text.js";
import type { Engine } from "../engines.js";
import { type Expansion, MADE_UP, UnreadableSql } from "../expand.js";
import { parseStatements } from "../parse.js";
import { IN_STRING, skeletonOf } from "../skeleton.js";
import { quoted } from "../spell.js";
import type { Tables } from "../tables.js";
import type { Parser } from "../wasm.js";
import { isPostgres, refuses, type SqlFault } from "./fault.js";
import { postgresRefusal, type Refusal } from "./postgres-parser.js";

// Postgres's own parser says what Postgres refuses. On other engines, ours may merely lack some syntax, so a query
// that it cannot read is at fault only for a mistake that can be named.

const KEYWORDS = ["select", "from", "where", "group", "order", "having", "join", "limit", "union", "distinct"];
/** Keywords of some engine that are one letter away from those. */
const SIMILAR_KEYWORDS = /^(?:groups|limits|joins?|selects)$/i;
const NEVER_AFTER: Record<string, string[]> = {
  WHERE: ["WHERE", "GROUP BY", "HAVING", "ORDER BY"],
  "GROUP BY": ["ORDER BY"],
};
/** Brackets, the clauses of a `SELECT`, and what ends one. */
const CLAUSE_MARKS =
  /[();]|\|>|(?<![.@$:]|\bas\s+)\b(?:select|where|having|(?:group|order)\s+by|insert|update|delete|conflict|union)\b/gi;
const MAX_ATTEMPTS = 20;
const MAX_CLAUSES = 50;

interface Correction {
  start: number;
  end: number;
  text: string;
  advice: string;
  /** The mistake, if it is one on every version of every engine. Absent for a reserved word, since those vary. */
  mistake?: string;
}

function isMisspelling(word: string, keyword: string): boolean {
  const letters = (text: string): string => [...text].sort().join("");
  const apart = Math.abs(word.length - keyword.length) > 1 ? 3 : distance(word, keyword);
  return apart === 1 || (apart === 2 && letters(word) === letters(keyword));
}

/** The words that may be a misspelt keyword, or a name that needs quotes. */
function corrections(skeleton: string, tables: Tables): Correction[] {
  const { reserved, quote } = tables.engine;
  const words = [...skeleton.matchAll(/(?<![\w@$#])[a-z_]\w*/gi)];
  const names = tables.namesAround(words.map(([word]) => word));
  return words.flatMap(({ 0: word, index: start }): Correction[] => {
    const place = { start, end: start + word.length };
    const lower = word.toLowerCase();
    const name = names.get(lower);
    if (!name && /^(?:group|order)\s+(?!by\b)[\w"]/i.test(skeleton.slice(start))) {
      const text = `${word.toUpperCase()} BY`;
      return [{ ...place, text, advice: `Write ${text}.`, mistake: `${word} lacks its BY` }];
    }
    if (reserved.has(lower)) {
      const text = name && quoted(name, quote);
      return text ? [{ ...place, text, advice: `${word} is a reserved word, so quote it: ${text}.` }] : [];
    }
    if (name || SIMILAR_KEYWORDS.test(word) || KEYWORDS.includes(lower)) return [];
    return KEYWORDS.filter((keyword) => isMisspelling(lower, keyword)).map((text) => ({
      ...place,
      text,
      advice: `Did you mean ${text.toUpperCase()} for ${word}?`,
      mistake: `"${word}" is not a keyword`,
    }));
  });
}

/** The first correction after which the SQL can be read. */
function correctionOf(sql: string, tables: Tables, isRead: (sql: string) => boolean): Correction | undefined {
  return corrections(skeletonOf(sql, tables.engine), tables)
    .slice(0, MAX_ATTEMPTS)
    .find((correction) => isRead(applySplices(sql, [correction])));
}

function unmatchedBracket(skeleton: string): Refusal | undefined {
  const open: number[] = [];
  for (const { 0: bracket, index } of skeleton.matchAll(/[()]/g)) {
    if (bracket === "(") {
      open.push(index);
    } else if (open.pop() === undefined) {
      return { message: "a ) closes no bracket", offset: index };
    }
  }
  return open[0] === undefined ? undefined : { message: "a ( is never closed", offset: open[0] };
}

function unclosedString(skeleton: string): Refusal | undefined {
  // Some engines have more kinds of comment and of string than the skeleton knows.
  if (/#|\/\/|\bn?q'/i.test(skeleton)) return undefined;
  const quote = [...skeleton.matchAll(new RegExp(`'${IN_STRING}*'|'`, "g"))].find(([text]) => text === "'");
  return quote && { message: "a ' is never closed", offset: quote.index };
}

/** A `WHERE` or a `GROUP BY` that stands too late in its `SELECT`. */
function misplacedClause(skeleton: string): Refusal | undefined {
  // For each open bracket, the last clause of its `SELECT`.
  const last: (string | undefined)[] = [undefined];
  for (const { 0: text, index } of skeleton.matchAll(CLAUSE_MARKS)) {
    const mark = text.toUpperCase().replace(/\s+/, " ");
    if (mark === "(") {
      last.push(undefined);
    } else if (mark === ")") {
      last.pop();
    } else {
      const previous = last.pop();
      if (previous && NEVER_AFTER[mark]?.includes(previous)) {
        return { message: `${mark} cannot follow ${previous}`, offset: index };
      }
      const isClause = previous && NEVER_AFTER.WHERE?.includes(mark);
      last.push(mark === "SELECT" || isClause ? mark : undefined);
    }
  }
  return undefined;
}

function isReadBy(parse: Parser, sql: string, engine: Engine): boolean {
  try {
    parseStatements(parse, sql, engine);
    return true;
  } catch (error) {
    if (error instanceof UnreadableSql || error instanceof RangeError) return false;
    throw error;
  }
}

function refusalOf(
  sql: string,
  tables: Tables,
  parse: Parser,
  isRead: boolean,
): (Refusal & { advice?: string }) | undefined {
  const { engine } = tables;
  const skeleton = skeletonOf(sql, engine);
  if (isPostgres(engine)) {
    // The driver rewrites escapes such as `{d '2020-01-01'}` before Postgres sees them.
    const refusal = /\{\s*(?:d|t|ts|fn|oj|escape|call)\b/i.test(skeleton) ? undefined : postgresRefusal(sql);
    return refusal && { ...refusal, advice: correctionOf(sql, tables, (text) => !postgresRefusal(text))?.advice };
  }
  const comma = refuses(engine, "trailingComma") ? /,\s*from\s/i.exec(skeleton) : null;
  if (comma) return { message: "a comma stands before FROM", offset: comma.index };
  if (isRead || isReadBy(parse, sql, engine)) return undefined;
  // A comment within a comment, or an escape in a string, may end elsewhere than the skeleton has it.
  const isSkeletonSure = !/\*\/|\\['"]/.test(sql);
  const refusal =
    isSkeletonSure && (unclosedString(skeleton) ?? unmatchedBracket(skeleton) ?? misplacedClause(skeleton));
  if (refusal) return refusal;
  const correction = correctionOf(sql, tables, (text) => isReadBy(parse, text, engine));
  if (!correction?.mistake) return undefined;
  return { message: correction.mistake, offset: correction.start, advice: correction.advice };
}

/** The server writes a number into the SQL, but binds a text or a date to a `?`, which does not work inside quotes. */
function quotedVariable(expansion: Expansion): SqlFault | undefined {
  if (expansion.text.includes("\\'")) return undefined;
  for (const [offset, { name, type, inString }] of expansion.variables) {
    if (!inString || (type !== "text" && type !== "date")) continue;
    const text = `has the ${type} variable {{${name}}} inside quotes, where its value is not filled in. Remove the quotes; to add text to it, write concat('%', {{${name}}}) or the like.`;
    return { kind: "syntax", about: name, text, origin: expansion.originNear(offset) };
  }
  return undefined;
}

/** `expand` gives the query with the optional clauses whose numbers it is told to keep. `isFullFormParsed` saves parsing it again with all of them. */
export function syntaxFault(
  expand: (keeps: (clause: number) => boolean) => Expansion,
  tables: Tables,
  parse: Parser,
  isFullFormParsed: boolean,
): SqlFault | undefined {
  if (!refuses(tables.engine, "malformed")) return undefined;
  const whole = expand(() => true);
  const faultIn = (expansion: Expansion, when = ""): SqlFault | undefined => {
    const refusal = refusalOf(expansion.text, tables, parse, isFullFormParsed && expansion === whole);
    if (!refusal) return undefined;
    // A message may quote the rest of the query, after a quote that is never closed.
    const message = shorten(refusal.message.replace(/\n.*/s, '"').replace(new RegExp(`${MADE_UP}\\w+`), "{{…}}"), 100);
    const text = `has a syntax error${when}: ${message.replace(/^syntax error /, "it fails ")}. ${refusal.advice ?? "Correct it."}`;
    return { kind: "syntax", about: "", text, origin: expansion.originNear(refusal.offset) };
  };
  const fault = faultIn(whole);
  const inQuotes = fault ? undefined : quotedVariable(whole);
  if (inQuotes) return inQuotes;
  if (whole.clauses.length === 0) return fault;
  const isAlwaysKept = (clause: number): boolean => whole.clauses[clause]?.hasValues === true;
  const bareFault = faultIn(expand(isAlwaysKept), " when its optional clauses are left out");
  if (bareFault) return fault ?? bareFault;
  // Clauses may be alternatives, as in `[[WHERE a = {{a}}]] [[WHERE b = {{b}}]]`, so one must also fail on its own.
  const failsAlone = (alone: number): boolean => {
    const other = faultIn(expand((clause) => clause === alone || isAlwaysKept(clause)));
    return other !== undefined && JSON.stringify(other.origin) === JSON.stringify(fault?.origin);
  };
  return fault && [...whole.clauses.keys()].slice(0, MAX_CLAUSES).some(failsAlone) ? fault : undefined;
}
