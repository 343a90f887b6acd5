import { count, shorten } from "../base/text.js";
import type { Change, DiffResult } from "../diff/changes.js";
import { nameOf, needsAttention, statistics, tally } from "./changes.js";
import { printable } from "./text.js";

/** GitHub takes 65,536 characters. Counting bytes, and a little less, is safe however it counts. */
const MAX_BYTES = 65_000;
const ATTENTION_BYTES = 15_000;
const MAX_LINES = 120;
const MAX_BREAKS = 8;
const MAX_NOTES = 8;
const MAX_ROWS = 60;

/** Users' text goes into `<code>`, where GitHub links and notifies nobody, with nothing left that could be markup. */
export function code(text: string, length?: number): string {
  return `<code>${printable(shorten(text, length)).replace(/[&<>"\\`*_~[\]|$!:@#]/g, (character) => `&#${character.charCodeAt(0)};`)}</code>`;
}

function word(text: string): string {
  return /^[a-zA-Z ]{1,40}$/.test(text) ? text : code(text);
}

function title(change: Change): string {
  const place = change.collection.length > 0 ? ` in ${code(change.collection.join(" / "))}` : "";
  return `${change.kind} ${word(change.noun)} ${code(nameOf(change))}${place}`;
}

function attentionItem(change: Change): string {
  const { attention, breaks } = change;
  const broken = breaks
    .slice(0, MAX_BREAKS)
    .map((item) => code(nameOf(item)) + (item.reason ? ` (${code(item.reason)})` : ""));
  if (breaks.length > MAX_BREAKS) broken.push(`${breaks.length - MAX_BREAKS} more`);
  const reasons = [...attention.map(word), ...(breaks.length > 0 ? [`breaks ${broken.join(", ")}`] : [])];
  return `- ${title(change)}: ${reasons.join("; ")}`;
}

function block(change: Change): string {
  const all = change.details.flatMap(({ text, lines = [] }) => [` ${text}`, ...lines]);
  if (all.length === 0) return `- ${title(change)}`;
  const shown = all.slice(0, MAX_LINES).map((line) => printable(line.length > 400 ? `${line.slice(0, 399)}…` : line));
  if (all.length > MAX_LINES) shown.push(` … and ${all.length - MAX_LINES} more lines`);
  const body = shown.join("\n");
  const fence = "`".repeat(Math.max(2, ...(body.match(/`+/g) ?? []).map((run) => run.length)) + 1);
  return `\n<details><summary>${title(change)}</summary>\n\n${fence}diff\n${body}\n${fence}\n\n</details>\n`;
}

function noteItems(notes: string[]): string[] {
  const more = notes.length > MAX_NOTES ? [`- and ${notes.length - MAX_NOTES} more`] : [];
  return [...notes.slice(0, MAX_NOTES).map((text) => `- ${code(text, 400)}`), ...more];
}

/** As many items as fit, then a note on the rest. */
function fit(changes: Change[], render: (change: Change) => string, bytes: number): string[] {
  const parts: string[] = [];
  let left = bytes;
  for (const change of changes) {
    const part = render(change);
    if (Buffer.byteLength(part) >= left) break;
    left -= Buffer.byteLength(part) + 1;
    parts.push(part);
  }
  const cut = changes.length - parts.length;
  return cut > 0
    ? [...parts, `\n_Cut to fit a comment: ${count(cut, "more change")} not shown. Run \`mbtree diff\` to see all._`]
    : parts;
}

/** A pull-request comment: the summary first, the details folded. `used` bytes of it are taken already. */
export function diffAsMarkdown({ changes, notes }: DiffResult, _colors: unknown, stat: boolean, used = 0): string {
  const heading = `### Metabase: ${tally(changes).replace("No", "no")}`;
  const unchecked = notes.length > 0 ? ["**Not checked**", noteItems(notes).join("\n")] : [];
  if (changes.length === 0) return [heading, ...unchecked].join("\n\n");
  const rows = statistics(changes)
    .slice(0, MAX_ROWS)
    .map(([noun, ...counts]) => `| ${[word(shorten(noun, 40)), ...counts].join(" | ")} |`);
  const flagged = fit(changes.filter(needsAttention), attentionItem, ATTENTION_BYTES);
  const summary = [
    heading,
    ["| | added | changed | removed |", "|---|--:|--:|--:|", ...rows].join("\n"),
    ...(flagged.length > 0 ? ["**Worth a second look**", flagged.join("\n")] : []),
    ...unchecked,
  ].join("\n\n");
  if (stat) return summary;
  const blocks = fit(changes, block, MAX_BYTES - used - Buffer.byteLength(summary));
  return `${summary}\n\n<details><summary>All changes</summary>\n\n${blocks.join("\n")}\n\n</details>`;
}
