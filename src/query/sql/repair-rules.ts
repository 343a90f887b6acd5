// Each rule replaces valid SQL that the parser rejects with SQL that it accepts and that names the same tables and
// columns.
// In a pattern, a space is any white space, `<>` is anything in brackets, and empty quotes are a string or a name.

import { IN_NAME, IN_STRING } from "./skeleton.js";

export interface RepairRule {
  /** Matched against a skeleton. */
  pattern: RegExp;
  /** Padded with spaces to the length of the match. */
  text: string;
  families?: string[];
}

const BRACKETS = String.raw`\((?:[^()]|\((?:[^()]|\([^()]*\))*\))*\)`;

function rule({ source }: RegExp, text = "", ...families: string[]): RepairRule {
  const spelled = source
    .replaceAll(" ", String.raw`\s+`)
    .replaceAll("<>", BRACKETS)
    .replaceAll("''", `'${IN_STRING}*'`)
    .replaceAll('""', `"${IN_NAME}*"`);
  return { pattern: new RegExp(spelled, "gi"), text, families: families.length > 0 ? families : undefined };
}

export const REPAIR_RULES = [
  // Operators, for which any other will do.
  rule(/\bisnull\b(?!\s*\()/, "= 1", "postgresql", "redshift", "vertica", "sqlite"),
  rule(/\b(?=a?symmetric)(?<=\bbetween )a?symmetric\b/),
  rule(/\b(?:mod|div)\b(?= [\w'"@])(?! (?:from|as|and|or|desc|asc)\b)(?<=[\w)'"] ...)(?<!\b(?:select|as|by) ...)/, "%"),
  rule(/\bsounds like\b|![><]|\^=/, "="),
  rule(/\bsimilar(?= '' escape\b)/, "like"),
  rule(/\bat local\b|\bvariadic\b/),
  rule(/\bglobal(?= (?:not )?in\b)/),
  rule(/\?|:(?=\s)(?<=\?[^;?]*:)/, "+", "clickhouse"),
  // Aggregates and windows.
  rule(/\bkeep\s*\(\s*dense_rank (?:first|last)\b(?![^;]*?\)\s*over\b)/, "over ("),
  rule(/\bkeep\s*\(\s*dense_rank (?:first|last)\b/, "within group ("),
  rule(/\bexclude (?:current row|group|ties|no others)(?=\s*\))/),
  rule(/\bapproximate(?= count\b)/),
  rule(/\bfrom (?:first|last)(?=(?: (?:ignore|respect) nulls)? over\b)/),
  rule(/\bon overflow (?:error|truncate(?: '')?(?: with(?:out)? count)?)/),
  rule(/\b(?=distinct)(?<=\bgroup by )distinct\b/),
  rule(/\b(?:asc|desc)\b(?<=\bgroup by(?:(?!\border\b)[^();])*)/, "", "mysql"),
  // Types, units and the options of functions.
  rule(/\b(?:character set|charset) \w+(?=\s*\))|\busing \w+(?=\s*\))/, "", "mysql"),
  rule(/\b(?:array|map|row)\s*(?=\()(?<=\bas \w+\s*)<>/, "int", "trino"),
  rule(/\b(?:(?:day|hour|minute|second)_(?:hour|minute|second|microsecond)|year_month)\b/, "day", "mysql"),
  rule(/\b\d+ (?:month|week|day|hour|minute|second)s?\b(?<=\binterval(?: \d+ \w+){2,})/, "", "spark"),
  rule(/\b(?:day|year)(?:\(\d\))? to (?:second|month)\b(?<=\) \S+ to \w+)/, "", "oracle"),
  rule(/\bdefault (?:''|[\w.-]+) on conversion error\b/),
  rule(/\b(?:with(?:out)?(?: (?:un)?conditional)?(?: array)? wrapper|(?:keep|omit) quotes)\b/),
  rule(/\bas \w+(?:<>)?(?: using '')?(?=\s*\))(?<=\b(?:try_)?parse\s*\((?:[^()]|<>)*)/, "", "mssql"),
  rule(/\bname (?:\w+|"")(?<=\bxmlelement\s*\(\s*name \S+)/, "1"),
  rule(/\.\*(?<=\)\.\*)/, "", "postgresql"),
  rule(/\b(?:model|table)(?= [\w"])(?<=[(,]\s*\w+)/, "", "bigquery"),
  // Joins and tables.
  rule(/\b(?:hash|loop|merge|remote)(?= join\b)(?<=\b(?:inner|left|right|full|outer) \w+)/, "", "mssql"),
  rule(
    /\b(?:global|any|all|asof)(?=(?: (?:any|all|asof|inner|left|right|full|outer|semi|anti))* join\b)/,
    "",
    "clickhouse",
  ),
  rule(/\b(?:semi|anti)(?= (?:left|right) join\b)/, "", "clickhouse"),
  rule(/\bfinal\b(?!\s*[.(]| as\b)(?<!\b(?:from|join|as|select|by|with) final|[,.(]\s*final)/, "", "clickhouse"),
  rule(/\b(?:sub)?partition\s*\(\s*\w+\s*\)/, "", "oracle"),
  rule(/\b(?:for (?:timestamp|version) as of|as of (?:timestamp|scn)) (?:timestamp )?(?:''|\w+\s*<>|\w+|<>)/),
  rule(/\brows from(?=\s*\()/, "f", "postgresql"),
  rule(/\*(?<=\b(?:from|join) [\w.-]+\*)/, "_", "bigquery"),
  rule(/\b(?:full|left|inner)(?: outer)?(?= (?:union|intersect|except)\b)/, "", "bigquery"),
  // Hints, locks and limits.
  rule(/\boption\s*<>/, "", "mssql"),
  rule(/\btop\s*\(\s*\d+\s*\)(?<=\b(?:delete|update) top[\s(\d]*\))/, "", "mssql"),
  rule(/\block in share mode\b|\bfor (?:no key update|key share)\b|\bwith (?:ur|read only)\s*$/),
  rule(
    /\blimit \d+(?:\s*,\s*\d+| offset \d+)?\b(?<=\blimit \d+[^;()]* by [^;]*limit[\s\d,]+(?:offset \d+)?)/,
    "",
    "clickhouse",
  ),
  rule(/\bsettings \w+\s*=\s*(?:''|[\w.]+)(?:\s*,\s*\w+\s*=\s*(?:''|[\w.]+))*/, "", "clickhouse"),
  rule(/\b(?:search (?:depth|breadth) first by [\w\s,]+? set \w+|cycle [\w\s,]+? set \w+ using \w+)/),
  rule(/\bon conflict do nothing\b/),
  // Statements.
  rule(/\b(?:or replace(?: variable)?|variable|var)\b(?= \w)(?<=\b(?:declare|set) [\w\s]+)/, "", "spark"),
];
