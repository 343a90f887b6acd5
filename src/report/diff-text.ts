import type { Change, DiffResult } from "../diff/changes.js";
import { KINDS, namesOf, nounFor, quotedName, statistics } from "./changes.js";
import { fileFrom } from "./findings.js";
import { type BrokenGroup, distinct, type Entry, otherFaults, reviewOf } from "./review.js";
import type { Colors } from "./style.js";
import { printable } from "./text.js";

const SIGNS = { added: "+", removed: "-", changed: "~" };

const WIDTH = 120;
/** How many names a list shows without `--all`. */
const MOST_NAMES = 30;

export interface DiffStyle {
  stat?: boolean;
  all?: boolean;
}

/** Breaks a long line at spaces. What follows is indented further. */
function wrapped(indent: string, text: string): string[] {
  const pieces = printable(text).match(new RegExp(`\\S.{0,${WIDTH - indent.length - 3}}(?=\\s|$)|\\S+`, "g")) ?? [""];
  // Each piece starts a line, so it is escaped again: a CI runner obeys commands at the start of a line.
  return (text.length + indent.length <= WIDTH * 1.5 ? [printable(text)] : pieces).map((piece, index) =>
    printable(indent + (index ? "  " : "") + piece),
  );
}

/** Breaks a list only between its names. */
function listLines(names: string[], most: number): string[] {
  const rest = names.length > most ? [`and ${names.length - most} more`] : [];
  const lines = ["    namely"];
  for (const [index, name] of [...names.slice(0, most), ...rest].entries()) {
    const piece = ` ${name}${index < names.length - 1 && index < most - 1 ? "," : ""}`;
    if (index > 0 && `${lines.at(-1)}${piece}`.length > WIDTH) lines.push("     ");
    lines[lines.length - 1] += piece;
  }
  return lines.map(printable);
}

function paint(line: string, colors: Colors): string {
  if (line.startsWith("+")) return colors.green(line);
  return line.startsWith("-") ? colors.red(line) : colors.dim(line);
}

function brokenLines({ reason, items }: BrokenGroup, root: string | undefined, colors: Colors): string[] {
  const itemLines = items.map((item) => {
    const place = colors.dim(printable(`${fileFrom(".", root, item.file)}:${item.line}`));
    return `      ${printable(`breaks ${item.noun} ${quotedName(item)}${otherFaults(item)}`)}  ${place}`;
  });
  return [...wrapped("  ", `! ${reason}`).map((line) => colors.red(line)), ...itemLines];
}

export function entryLines(
  entry: Entry,
  colors: Colors,
  { root, all, lead }: DiffStyle & { root?: string; lead?: string } = {},
): string[] {
  const { kind, verb, changes, attention, breaks } = entry;
  const [first, second] = changes as [Change, ...Change[]];
  const color = { added: colors.green, removed: colors.red, changed: colors.yellow }[kind];
  const title = color(printable(`${lead ?? `${SIGNS[kind]} ${verb}`} ${nounFor(changes)}`));
  const place = first.collection.length > 0 ? colors.dim(printable(` in ${first.collection.join(" / ")}`)) : "";
  return [
    second ? title : `${title} ${colors.bold(printable(quotedName(first)))}${place}`,
    ...entry.lines.flatMap(({ text, lines = [] }) => [
      ...wrapped("    ", text),
      ...lines.map((line) => `      ${paint((line[0] ?? " ") + printable(` ${line.slice(1)}`), colors)}`.trimEnd()),
    ]),
    ...(second ? listLines(namesOf(changes), all ? changes.length : MOST_NAMES).map((line) => colors.dim(line)) : []),
    ...attention.map((reason) => colors.red(`  ! ${printable(reason)}`)),
    ...breaks.flatMap((group) => brokenLines(group, root, colors)),
  ];
}

/** One change with all its details, for a list that is not a review. */
export function changeLines(change: Change, colors: Colors, lead: string): string[] {
  const { kind, attention, details } = change;
  return entryLines({ kind, verb: kind, changes: [change], lines: distinct(details), attention, breaks: [] }, colors, {
    lead,
  });
}

function statisticsLines(changes: Change[]): string[] {
  const rows = statistics(changes).map(([noun, ...counts]) => [printable(noun), ...counts.map(String)]);
  const width = Math.max(0, ...rows.map(([noun = ""]) => noun.length));
  return [["", ...KINDS], ...rows].map(
    ([noun = "", ...cells]) => noun.padEnd(width) + cells.map((cell) => cell.padStart(9)).join(""),
  );
}

export function diffAsText({ changes, root }: DiffResult, colors: Colors, { stat, all = false }: DiffStyle): string {
  const { verdict, sections, folded } = reviewOf(changes, all);
  if (stat && changes.length > 0) return [verdict, "", ...statisticsLines(changes)].join("\n");
  const blocks = sections.map(({ title, entries }) => [
    colors.bold(title),
    ...entries.flatMap((entry) => entryLines(entry, colors, { root, all })),
  ]);
  if (folded.length > 0) blocks.push([colors.bold("Folded; --all shows them"), ...folded.map((line) => `    ${line}`)]);
  return [verdict, ...blocks.map((lines) => lines.join("\n"))].join("\n\n");
}
