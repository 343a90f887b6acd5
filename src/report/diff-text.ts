import { count } from "../base/text.js";
import type { Change, DiffResult } from "../diff/changes.js";
import { KINDS, nameOf, needsAttention, statistics, tally } from "./changes.js";
import type { Colors } from "./style.js";
import { printable } from "./text.js";

const SIGNS = { added: "+", removed: "-", changed: "~" };

function paint(line: string, colors: Colors): string {
  if (line.startsWith("+")) return colors.green(line);
  return line.startsWith("-") ? colors.red(line) : colors.dim(line);
}

export function changeLines(change: Change, colors: Colors, lead = `${SIGNS[change.kind]} ${change.kind}`): string[] {
  const { kind, noun, collection, details, attention, breaks } = change;
  const color = { added: colors.green, removed: colors.red, changed: colors.yellow }[kind];
  const name = typeof change.id === "string" ? `"${nameOf(change)}"` : nameOf(change);
  const place = collection.length > 0 ? colors.dim(printable(` in ${collection.join(" / ")}`)) : "";
  return [
    `${color(printable(`${lead} ${noun}`))} ${colors.bold(printable(name))}${place}`,
    ...details.flatMap(({ text, lines = [] }) => [
      `    ${printable(text)}`,
      ...lines.map((line) => `      ${paint((line[0] ?? " ") + printable(` ${line.slice(1)}`), colors)}`.trimEnd()),
    ]),
    ...attention.map((reason) => colors.red(`  ! ${printable(reason)}`)),
    ...breaks.map((broken) =>
      colors.red(
        `  ! breaks ${printable(`${broken.noun} "${nameOf(broken)}"${broken.reason ? `: ${broken.reason}` : ""}`)}`,
      ),
    ),
  ];
}

function statisticsLines(changes: Change[]): string[] {
  const rows = statistics(changes).map(([noun, ...counts]) => [printable(noun), ...counts.map(String)]);
  const width = Math.max(0, ...rows.map(([noun = ""]) => noun.length));
  return [["", ...KINDS], ...rows].map(
    ([noun = "", ...cells]) => noun.padEnd(width) + cells.map((cell) => cell.padStart(9)).join(""),
  );
}

export function diffAsText({ changes }: DiffResult, colors: Colors, stat: boolean): string {
  const flagged = changes.filter(needsAttention).length;
  const summary = tally(changes) + (flagged > 0 ? `; ${count(flagged, "deserves", "deserve")} a second look` : "");
  if (changes.length === 0) return summary;
  return [
    ...(stat ? statisticsLines(changes) : changes.flatMap((change) => changeLines(change, colors))),
    "",
    summary,
  ].join("\n");
}
