import { dotted, groupBy } from "../base/data.js";
import { count } from "../base/text.js";
import type { Change, Named } from "../diff/changes.js";

// Wording that every form of a diff shares.

export const KINDS = ["added", "changed", "removed"] as const;

export function nameOf({ id, name }: Named): string {
  return typeof id === "string" ? name : dotted(id);
}

export function tally(changes: Change[]): string {
  if (changes.length === 0) return "No changes";
  const parts = KINDS.map((kind) => `${changes.filter((change) => change.kind === kind).length} ${kind}`);
  return `${count(changes.length, "change")}: ${parts.join(", ")}`;
}

/** For each kind of thing, how many were added, changed and removed. */
export function statistics(changes: Change[]): [noun: string, ...counts: number[]][] {
  const groups = groupBy(changes, ({ model, noun }) =>
    noun.endsWith(" of") ? `${model === "TableUserSettings" ? "table" : "column"} ${noun.slice(0, -3)}` : noun,
  );
  return [...groups.keys()]
    .sort()
    .map((noun) => [
      noun,
      ...KINDS.map((kind) => groups.get(noun)?.filter((change) => change.kind === kind).length ?? 0),
    ]);
}

export function needsAttention({ attention, breaks }: Change): boolean {
  return attention.length + breaks.length > 0;
}
