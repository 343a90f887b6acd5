import { groupBy } from "../base/data.js";
import { dotted } from "../base/keys.js";
import { count } from "../base/text.js";
import type { ModelName } from "../content/model-name.js";
import type { Change } from "../diff/changes.js";
import type { Named } from "../findings/breaks.js";

// Wording that every form of a diff shares.

export const KINDS = ["added", "changed", "removed"] as const;

/** Their nouns lead up to a name, as in "values of orders.status", and cannot stand alone. */
const GROUP_NAMES: Record<string, string> = {
  FieldValues: "column values",
  FieldUserSettings: "column settings",
  TableUserSettings: "table settings",
} satisfies Partial<Record<ModelName, string>>;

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
  const groups = groupBy(changes, ({ model, noun }) => GROUP_NAMES[model] ?? noun);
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
