import { groupBy } from "../base/data.js";
import { databaseOf, dotted, isFieldKey, type Key, keyText, tableOf } from "../base/keys.js";
import { count } from "../base/text.js";
import { isDropped, isInWarehouse } from "../diff/attention.js";
import type { Change, Detail, Weight } from "../diff/changes.js";
import type { Broken, Named } from "../findings/breaks.js";
import { tally } from "./changes.js";

// Groups and orders a diff's changes for a reviewer. The text and Markdown formats both print this.

/** One item of a report: a change, or one thing that happened to several. */
export interface Entry {
  kind: Change["kind"];
  /** `changed`, `renamed`, `remade`. */
  verb: string;
  /** Usually one change. There are several if the same thing happened to several items. */
  changes: Change[];
  lines: Pick<Detail, "text" | "lines">[];
  attention: string[];
  breaks: BrokenGroup[];
}

/** What breaks for one reason. */
export interface BrokenGroup {
  reason: string;
  items: Broken[];
}

export interface Section {
  id: "breaks" | "attention" | Weight;
  title: string;
  entries: Entry[];
}

export interface Review {
  verdict: string;
  sections: Section[];
  /** What is left out, each with its count. */
  folded: string[];
}

const TITLES: Record<Section["id"], string> = {
  breaks: "What breaks",
  attention: "Worth a second look",
  meaning: "Changes of meaning",
  wording: "Wording",
  looks: "Looks",
  upgrade: "Added or stored anew by Metabase",
};
const FOLDED: Partial<Record<Weight, string>> = {
  looks: "of looks (colours, sizes, positions)",
  upgrade: "that Metabase makes by itself, as in an upgrade",
};
/** If this many entities changed in exactly the same way, they share one entry. */
const MANY = 3;
/** If this many entities have a line in common, it gets a shared entry, even if they have other changes too. */
const COMMON = 6;

/** Removes details that repeat a text, as the details of one click do. */
export function distinct<T extends Pick<Detail, "text" | "lines">>(details: T[]): T[] {
  return [...groupBy(details, ({ text, lines }) => text + lines).values()].map(([first]) => first as T);
}

/** An item is listed under its first fault. This says how many more it has. */
export function otherFaults({ reasons = [] }: Broken): string {
  return reasons.length > 1 ? `, which has ${count(reasons.length - 1, "more fault")}` : "";
}

function groupsOf(breaks: Broken[]): BrokenGroup[] {
  const once = [...groupBy(breaks, ({ model, id }) => `${model} ${id}`).values()].map(
    (same) => same.find(({ builtOn }) => !builtOn) ?? (same[0] as Broken),
  );
  const direct = groupBy(
    once.filter(({ builtOn }) => !builtOn),
    ({ reason, reasons }) => reasons?.[0] ?? reason,
  );
  const further = once.filter(({ builtOn }) => builtOn);
  return [
    ...Array.from(direct, ([reason, items]) => ({ reason, items })),
    ...(further.length > 0 ? [{ reason: "These are built on what breaks.", items: further }] : []),
  ];
}

/**
 * Maps each change to the change that it is reported under. The columns of a dropped table go under that table, for
 * example, and a removed item goes under the item that replaces it.
 */
function ownersOf(changes: Change[]): Map<Change, Change> {
  const fateOf = (change: Change): string => (isDropped(change) ? "removed" : change.kind);
  const addedOrRemoved = changes.filter((change) => isInWarehouse(change) && fateOf(change) !== "changed");
  const byKey = new Map(addedOrRemoved.map((change) => [fateOf(change) + keyText(change.id as Key), change]));
  const successors = new Map(
    changes.flatMap((change) => (change.replaces ? [[`${change.model} ${change.replaces.id}`, change]] : [])),
  );
  const ownerOf = (change: Change): Change => {
    const { id, model } = change;
    const parts = typeof id === "string" ? [] : [databaseOf(id), tableOf(id), id];
    const outermost = parts.map((key) => byKey.get(fateOf(change) + keyText(key))).find(Boolean) ?? change;
    return (
      (fateOf(outermost) === "removed" &&
        successors.get(`${outermost === change ? model : outermost.model} ${outermost.id}`)) ||
      outermost
    );
  };
  return new Map(changes.map((change) => [change, ownerOf(change)]));
}

/** Counts the parts that were added or removed with a table or a database, as in "with 12 columns". */
function partsLines(change: Change, parts: Change[]): string[] {
  const warehouseParts = parts.filter(
    (part) =>
      part !== change &&
      isInWarehouse(part) &&
      part.model !== change.model &&
      (part.kind === "added") === (change.kind === "added"),
  );
  const others = parts.filter((part) => typeof part.id !== "string" && !isInWarehouse(part) && part !== change);
  const counts = Array.from(
    groupBy(warehouseParts, ({ noun }) => noun),
    ([noun, same]) => count(same.length, noun),
  );
  if (others.length > 0) counts.push(count(others.length, "file of values or settings", "files of values or settings"));
  return counts.length > 0 ? [`with ${counts.join(", ")}`] : [];
}

function verbOf(change: Change): string {
  if (!change.replaces) return change.kind;
  return change.replaces.repair ? "renamed" : "remade";
}

function entryOf(change: Change, parts: Change[], isShown: (detail: Detail) => boolean): Entry {
  const { replaces, summary = [] } = change;
  const renaming =
    replaces?.repair &&
    `probably renamed from ${dotted((replaces.id as Key).slice(isFieldKey(replaces.id as Key) ? 3 : 1))}. To repair its users: ${replaces.repair}`;
  const texts = [...(replaces ? [] : summary), ...partsLines(change, parts)];
  const details = [...change.details, ...(replaces?.details ?? [])].filter(isShown);
  return {
    kind: replaces ? "changed" : change.kind,
    verb: verbOf(change),
    changes: [change],
    lines: [...texts.map((text) => ({ text })), ...distinct(details)],
    attention: renaming ? [renaming] : change.attention,
    breaks: groupsOf(parts.flatMap(({ breaks }) => breaks)),
  };
}

/**
 * Moves a line that many entries have into one shared entry. Columns that were added or removed together share an entry
 * too.
 */
function mergeRepeats(entries: Entry[]): Entry[] {
  const keyOf = (line: Entry["lines"][number]): string => line.text + line.lines;
  const edits = entries.filter(({ verb, attention }) => verb === "changed" && attention.length === 0);
  const byLine = groupBy(
    edits.flatMap((entry) => entry.lines.map((line) => ({ entry, line }))),
    ({ line }) => keyOf(line),
  );
  const byAllLines = groupBy(edits, ({ lines }) => lines.map(keyOf).join());
  // An entity's changes stay together, unless a line is common, or others changed in just the same way.
  const common = [...byLine.values()].filter(
    (uses) =>
      uses.length >= COMMON ||
      uses.every(({ entry }) => (byAllLines.get(entry.lines.map(keyOf).join())?.length ?? 0) >= MANY),
  );
  const sharedLines = new Set(common.flatMap((uses) => uses.map(({ line }) => line)));
  const byEntities = groupBy(common, (uses) =>
    uses.map(({ entry }) => `${entry.changes[0]?.model} ${entry.changes[0]?.id}`).join(),
  );
  const shared = Array.from(byEntities.values(), (lines): Entry => {
    const uses = lines[0] ?? [];
    return {
      ...(uses[0]?.entry as Entry),
      changes: uses.flatMap(({ entry }) => entry.changes),
      lines: lines.flatMap(([use]) => use?.line ?? []),
    };
  });
  const isEdit = new Set(edits);
  const rest = entries.flatMap((entry) => {
    const lines = isEdit.has(entry) ? entry.lines.filter((line) => !sharedLines.has(line)) : entry.lines;
    return lines.length > 0 || !isEdit.has(entry) || entry.lines.length === 0 ? [{ ...entry, lines }] : [];
  });
  const together = groupBy(rest, (entry) => {
    const { id, model } = entry.changes[0] as Change;
    const isColumn =
      model === "Field" && entry.verb !== "renamed" && (entry.verb !== "changed" || entry.attention.length > 0);
    return isColumn
      ? JSON.stringify([entry.verb, entry.attention, entry.verb === "changed" ? entry.lines : tableOf(id as Key)])
      : entry;
  });
  const merged = [...together.values()].flatMap((same) => {
    const [first] = same as [Entry];
    return same.length < MANY
      ? same
      : {
          ...first,
          changes: same.flatMap(({ changes }) => changes),
          lines: first.verb === "changed" ? first.lines : [],
        };
  });
  return [...shared, ...merged];
}

function sectionOf({ verb, changes: [change], attention, breaks }: Entry): Section["id"] | undefined {
  if (breaks.length > 0) return "breaks";
  if (attention.length > 0) return "attention";
  const weights = change?.details.map(({ weight }) => weight) ?? [];
  if (verb !== "changed" || weights.includes("meaning")) return "meaning";
  return weights.includes("wording") ? "wording" : undefined;
}

function verdictOf(changes: Change[], entries: Entry[]): string {
  const broken = new Set(changes.flatMap(({ breaks }) => breaks.map(({ model, id }: Named) => `${model} ${id}`))).size;
  const flagged = entries.filter((entry) => sectionOf(entry) === "attention").length;
  const look = flagged > 0 ? ` ${count(flagged, "change deserves", "changes deserve")} a second look.` : "";
  return `${broken > 0 ? `Breaks ${count(broken, "item")}` : "No breaks found"}.${look} ${tally(changes)}`;
}

/** With `all`, nothing is folded. */
export function reviewOf(changes: Change[], all: boolean): Review {
  if (changes.length === 0) return { verdict: tally(changes), sections: [], folded: [] };
  const owners = ownersOf(changes);
  const families = groupBy(changes, (change) => owners.get(change) as Change);
  const entries = Array.from(families, ([change, parts]) => entryOf(change, parts, ({ weight }) => !FOLDED[weight]));
  const entriesOfWeight = (weight: Weight): Entry[] =>
    [...families.keys()].flatMap((change) => {
      const lines = distinct(
        [...change.details, ...(change.replaces?.details ?? [])].filter((detail) => detail.weight === weight),
      );
      return lines.length > 0
        ? [{ kind: "changed" as const, verb: "changed", changes: [change], lines, attention: [], breaks: [] }]
        : [];
    });
  const bySection = groupBy(entries, sectionOf);
  const sections: Section[] = [];
  const folded: string[] = [];
  for (const [id, title] of Object.entries(TITLES) as [Section["id"], string][]) {
    const words = FOLDED[id as Weight];
    const sectionEntries = words ? entriesOfWeight(id as Weight) : (bySection.get(id) ?? []);
    if (sectionEntries.length === 0) continue;
    if (words && !all) {
      folded.push(
        `${count(sectionEntries.flatMap(({ lines }) => lines).length, "difference")} ${words}, in ${count(sectionEntries.length, "item")}`,
      );
    } else {
      sections.push({ id, title, entries: id === "breaks" ? sectionEntries : mergeRepeats(sectionEntries) });
    }
  }
  return { verdict: verdictOf(changes, entries), sections, folded };
}
