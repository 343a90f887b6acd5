import { groupBy } from "../base/data.js";
import { dotted, isFieldKey, tableText } from "../base/keys.js";
import { count } from "../base/text.js";
import type { ModelName } from "../content/model-name.js";
import type { Change } from "../diff/changes.js";
import type { Named } from "../findings/breaks.js";

// Wording that every form of a diff shares.

export const KINDS = ["added", "changed", "removed"] as const;

/** Headings for the models whose noun needs a name after it, as in "values of orders.status". */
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

/** Names in quotes, and keys without. */
export function quotedName(item: Named): string {
  return typeof item.id === "string" ? `"${item.name}"` : nameOf(item);
}

/** `question`, or `12 questions`. */
export function nounFor(changes: Change[]): string {
  const [{ noun, model }] = changes as [Change];
  if (changes.length === 1) return noun;
  const isOneKind = changes.every((change) => change.noun === noun) && !GROUP_NAMES[model];
  return count(changes.length, isOneKind ? noun : "item");
}

/** The names of several things. A key leaves out the database, schema and table that it shares with the one before. */
export function namesOf(changes: Change[]): string[] {
  return changes.map((change, index) => {
    const { id } = change;
    const previous = changes[index - 1]?.id;
    if (typeof id === "string" || typeof previous !== "object" || id.length < 3) return quotedName(change);
    if (id[0] !== previous[0] || id[1] !== previous[1]) return quotedName(change);
    return dotted(id.slice(isFieldKey(id) && tableText(id) === tableText(previous) ? 3 : 2));
  });
}
