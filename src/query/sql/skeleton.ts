import { ensure } from "../../base/data.js";
import type { Engine } from "./engines.js";

/** What a skeleton has between the apostrophes of a string. A quoted name has `IN_NAME` between double quotes. */
export const IN_STRING = "\x01";
export const IN_NAME = "\x02";

const PATTERNS = new Map<string, RegExp>();
const ESCAPES = ["mysql", "bigquery", "clickhouse", "spark", "snowflake", "redshift"];

function between(quote: string, hasEscapes: boolean): string {
  const plain = hasEscapes ? String.raw`[^${quote}\\]*` : `[^${quote}]*`;
  return `${quote}${plain}(?:(?:${quote}${quote}${hasEscapes ? String.raw`|\\.` : ""})${plain})*${quote}`;
}

function patternFor(family: string): RegExp {
  const only = (families: string[], pattern: string): string[] => (families.includes(family) ? [pattern] : []);
  const comments = [
    String.raw`--[^\n]*|/\*.*?\*/`,
    ...only(["mysql", "bigquery", "clickhouse"], String.raw`#[^\n]*`),
    ...only(["unknown"], String.raw`(?<=^|\n)#[^\n>]*(?=\n|$)|# [a-z][^\n]*`),
    ...only(["snowflake", "h2"], String.raw`//[^\n]*`),
  ];
  const strings = [
    ...only(["bigquery"], `'''.*?'''|""".*?"""`),
    ...only(["oracle"], String.raw`\bq'(?:\[.*?\]|\{.*?\}|\(.*?\)|<.*?>)'`),
    String.raw`(?<![\w$])\$(?<mark>\w*)\$.*?\$\k<mark>\$`,
    String.raw`\be${between("'", true)}`,
    between("'", ESCAPES.includes(family)),
    ...only(["mysql", "bigquery", "spark"], between('"', true)),
  ];
  const names = [between('"', false), between("`", false), ...only(["mssql", "sqlite"], String.raw`\[[^\]]*\]`)];
  return new RegExp(`(${comments.join("|")})|(${strings.join("|")})|${names.join("|")}`, "gis");
}

/**
 * The skeleton is the SQL with its comments, strings and quoted names masked, so that patterns match only code. It has
 * the same length, so offsets carry over.
 */
export function skeletonOf(sql: string, { family }: Engine): string {
  const pattern = ensure(PATTERNS, family, () => patternFor(family));
  return sql.replace(pattern, ({ length }, comment, text) => {
    if (comment) return " ".repeat(length);
    return text ? `'${IN_STRING.repeat(length - 2)}'` : `"${IN_NAME.repeat(length - 2)}"`;
  });
}

export interface Stretch {
  start: number;
  end: number;
}

/** The items of the comma-separated list at an offset. It ends at a bracket that it did not open, or where `stop` matches. */
export function listAt(skeleton: string, start: number, stop = /(?!)/): Stretch[] {
  const marks = new RegExp(String.raw`[()[\]{},;]|$|${stop.source}`, "gi");
  const items: Stretch[] = [];
  let depth = 0;
  let from = start;
  marks.lastIndex = start;
  for (let mark = marks.exec(skeleton); mark; mark = marks.exec(skeleton)) {
    if (/^[([{]$/.test(mark[0])) {
      depth++;
    } else if (depth > 0 && mark[0]) {
      if (/^[)\]}]$/.test(mark[0])) depth--;
    } else {
      const text = skeleton.slice(from, mark.index);
      if (text.trim()) items.push({ start: mark.index - text.trimStart().length, end: from + text.trimEnd().length });
      if (mark[0] !== ",") break;
      from = marks.lastIndex;
    }
  }
  return items;
}

const SELECT = /select(?:\s+(?:all|distinct(?:row)?|unique|straight_join|high_priority|sql_\w+)\b)*/iy;
const AFTER_ITEMS =
  /\b(?=[fwhluiegoq])(?<![.$@]|\bas\s+)(?:(?<!\bdistinct\s+)from|where|having|limit|union|intersect|into|(?<!\*\s*)except|(?:group|order)\s+by|qualify)\b/;

/** The items of the select list whose `SELECT` is at this offset. The parser does not say where an expression ends. */
export function selectItemsAt(skeleton: string, start: number): Stretch[] {
  SELECT.lastIndex = start;
  return SELECT.test(skeleton) ? listAt(skeleton, SELECT.lastIndex, AFTER_ITEMS) : [];
}
