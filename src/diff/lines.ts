import { structuredPatch } from "diff";
import { withoutUrlSecrets } from "../content/secrets.js";

// Differences in text, in lines that can be read.

export const LONGEST_LINE = 190;
/** Past this many changed lines, finding the shortest diff takes longer than it is worth. */
const MAX_EDITS = 5000;

function excerpt(text: string, start: number, length: number): string {
  const end = start + length;
  return `${start > 0 ? "…" : ""}${text.slice(start, end).replace(/^[\udc00-\udfff]|[\ud800-\udbff]$/g, "")}${end < text.length ? "…" : ""}`;
}

/** Two texts, cut to about `length` characters each around their first difference. */
export function aroundDifference(before: string, after: string, length: number): [string, string] {
  if (before.length + after.length <= 2 * length) return [before, after];
  let same = 0;
  while (same < before.length && before[same] === after[same]) same++;
  const cut = Math.max(0, Math.floor(same - length / 3));
  // Move the cut back to the start of a word, if that is near.
  const start = cut - (/\S{0,15}$/.exec(before.slice(0, cut))?.[0].length ?? 0);
  return [excerpt(before, start, length - 2), excerpt(after, start, length - 2)];
}

/** A long line shows the part in which it differs from its counterpart. */
function readable(lines: string[]): string[] {
  const removed = lines.filter((line) => line.startsWith("-"));
  const added = lines.filter((line) => line.startsWith("+"));
  const seen: Record<string, number> = {};
  return lines.map((line) => {
    const sign = line[0] ?? "";
    const place = seen[sign] ?? 0;
    seen[sign] = place + 1;
    if (line.length <= LONGEST_LINE) return line;
    const [text, other] = [line, { "-": added, "+": removed }[sign]?.[place] ?? ""].map((signed) =>
      withoutUrlSecrets(signed.slice(1)),
    ) as [string, string];
    return sign + excerpt(aroundDifference(text, other, LONGEST_LINE - 2)[0], 0, LONGEST_LINE - 2);
  });
}

export function lineDiff(before: string, after: string, context = 2): string[] {
  const withFinalNewline = (text: string): string => (text === "" || text.endsWith("\n") ? text : `${text}\n`);
  const options = { context, maxEditLength: MAX_EDITS, stripTrailingCr: true };
  const patch = structuredPatch("", "", withFinalNewline(before), withFinalNewline(after), "", "", options);
  if (patch) return patch.hunks.flatMap(({ lines }, index) => [...(index ? [" …"] : []), ...readable(lines)]);
  return readable([...before.split("\n").map((line) => `-${line}`), ...after.split("\n").map((line) => `+${line}`)]);
}
