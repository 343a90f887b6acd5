import colors from "picocolors";
import { count, shorten, someOf } from "../base/text.js";
import type { Change, DiffResult } from "../diff/changes.js";
import { nameOf, namesOf, nounFor, statistics } from "./changes.js";
import { type DiffStyle, entryLines } from "./diff-text.js";
import { type Entry, otherFaults, reviewOf, type Section } from "./review.js";
import { printable } from "./text.js";

/** GitHub takes 65,536 characters. Counting bytes, and a little less, is safe however it counts. */
const MAX_BYTES = 64_000;
const MAX_LINES = 120;
/** How many lines or broken items one entry of a list shows. */
const MAX_ITEMS = 25;
const MAX_NOTES = 8;
const MAX_ROWS = 60;
const PLAIN = colors.createColors(false);

/** Users' text goes into `<code>`, where GitHub links and notifies nobody, with nothing left that could be markup. */
export function code(text: string, length?: number): string {
  return `<code>${printable(shorten(text, length)).replace(/[&<>"\\`*_~[\]|$!:@#]/g, (character) => `&#${character.charCodeAt(0)};`)}</code>`;
}

function word(text: string): string {
  return /^[a-zA-Z ]{1,40}$/.test(text) ? text : code(text);
}

function atMost(lines: string[], most: number, rest: (amount: number) => string): string[] {
  return lines.length > most ? [...lines.slice(0, most), rest(lines.length - most)] : lines;
}

function fenced(lines: string[]): string {
  // A line of SQL keeps its colour only if its sign comes first.
  const body = lines.map((line) => line.replace(/^( {6})([+-]) /, "$2$1 ")).join("\n");
  const fence = "`".repeat(Math.max(2, ...(body.match(/`+/g) ?? []).map((run) => run.length)) + 1);
  return `${fence}diff\n${body}\n${fence}`;
}

/** An entry that a reviewer must read, as an item of a list. */
function listItem(entry: Entry): string {
  const { verb, changes, lines, attention, breaks } = entry;
  const [first, second] = changes as [Change, ...Change[]];
  const place = first.collection.length > 0 && !second ? ` in ${code(first.collection.join(" / "))}` : "";
  const name = second ? code(someOf(namesOf(changes), 12), 600) : code(nameOf(first));
  const some = (items: string[], indent: string): string[] =>
    atMost(items, MAX_ITEMS, (rest) => `and ${rest} more`).map((item) => `${indent}- ${item}`);
  const details = atMost(
    entryLines({ ...entry, changes: [first], attention: [], breaks: [] }, PLAIN).slice(1),
    MAX_ITEMS,
    (rest) => `    … and ${rest} more lines`,
  );
  return [
    `- **${verb} ${word(nounFor(changes))}** ${name}${place}`,
    ...(lines.length > 0 ? [fenced(details).replace(/^/gm, "  ")] : []),
    ...some(
      attention.map((reason) => code(reason, 400)),
      "  ",
    ),
    ...breaks.slice(0, MAX_ITEMS).flatMap(({ reason, items }) => [
      `  - ${items[0]?.builtOn ? reason : code(reason, 300)}`,
      ...some(
        items.map((item) => `breaks ${word(item.noun)} ${code(nameOf(item))}${otherFaults(item)}`),
        "    ",
      ),
    ]),
    ...(breaks.length > MAX_ITEMS
      ? [`  - and ${breaks.slice(MAX_ITEMS).flatMap(({ items }) => items).length} more that break`]
      : []),
  ].join("\n");
}

/** As many entries as fit, then a count of the rest. */
function sectionText({ id, title, entries }: Section, bytes: number, all: boolean): string {
  const isList = id === "breaks" || id === "attention";
  const parts: string[] = [];
  let left = bytes;
  for (const entry of entries) {
    const part = isList
      ? listItem(entry)
      : atMost(entryLines(entry, PLAIN, { all }), MAX_LINES, (rest) => `    … and ${rest} more lines`).join("\n");
    left -= Buffer.byteLength(part) + 1;
    if (left < 0) break;
    parts.push(part);
  }
  const amount = (some: Entry[]): number => some.flatMap(({ changes }) => changes).length;
  const cut = amount(entries.slice(parts.length));
  const body = [
    isList || parts.length === 0 ? parts.join("\n") : fenced(parts.join("\n").split("\n")),
    cut > 0 && `_Cut to fit a comment: ${count(cut, "more change")} not shown. Run \`mbtree diff\` to see all._`,
  ]
    .filter(Boolean)
    .join("\n\n");
  if (isList) return `#### ${title}\n\n${body}`;
  const isOpen = id === "meaning" && body.split("\n").length <= MAX_LINES;
  return `<details${isOpen ? " open" : ""}><summary>${title} (${amount(entries)})</summary>\n\n${body}\n\n</details>`;
}

function table(changes: Change[]): string {
  const rows = statistics(changes).map(
    ([noun, ...counts]) => `| ${[word(shorten(noun, 40)), ...counts].join(" | ")} |`,
  );
  return [
    "| | added | changed | removed |",
    "|---|--:|--:|--:|",
    ...atMost(rows, MAX_ROWS, (rest) => `| ${rest} more kinds | | | |`),
  ].join("\n");
}

/**
 * A pull-request comment, with the riskiest changes first. `used` is how many bytes of it the caller has already
 * filled.
 */
export function diffAsMarkdown(
  { changes, notes }: DiffResult,
  _colors: unknown,
  { stat, all = false }: DiffStyle,
  used = 0,
): string {
  const { verdict, sections, folded } = reviewOf(changes, all);
  const parts = [`### Metabase: ${verdict.replace(/^No changes/, "no changes")}`];
  const noteItems = atMost(
    notes.map((text) => `- ${code(text, 400)}`),
    MAX_NOTES,
    (rest) => `- and ${rest} more`,
  );
  const unchecked = notes.length > 0 ? [`#### Not checked\n\n${noteItems.join("\n")}`] : [];
  if (stat && changes.length > 0) parts.push(table(changes));
  const last = [
    ...unchecked,
    ...(folded.length > 0 && !stat ? [`_Folded, and shown by \`--all\`: ${folded.join("; ")}._`] : []),
  ];
  for (const [index, section] of sections.entries()) {
    if (stat && section.id !== "breaks" && section.id !== "attention") continue;
    const left =
      MAX_BYTES - used - Buffer.byteLength([...parts, ...last].join("\n\n")) - 300 * (sections.length - index);
    // Leave room for the sections that follow.
    parts.push(sectionText(section, index < sections.length - 1 ? left * 0.7 : left, all));
  }
  return [...parts, ...last].join("\n\n");
}
