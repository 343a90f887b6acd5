import { asList, asMap, type Data, mapsIn } from "../base/data.js";
import { isKey, keyText } from "../base/keys.js";
import { someOf } from "../base/text.js";
import { type Difference, fingerprint, Keyed, type Step } from "../compare/compare.js";
import type { Column } from "../query/columns.js";
import type { Speaker } from "../query/mbql/speak.js";
import type { Weight } from "./changes.js";
import type { Sides } from "./pair.js";
import { withoutDefaults } from "./weight.js";

// Describes in one phrase what is stored in many keys: a click, the columns of a table chart, or a query's column list.

export type Choice = Pick<Column, "name"> & Partial<Pick<Column, "field" | "alias">>;

export interface PhraseContext {
  speaker: Speaker;
  /** The two normalized versions that the steps lead into. */
  versions: Sides<Data | undefined>;
  /** The name of a filter or a tab of another dashboard. */
  nameIn?: (dashboard: unknown, id: unknown) => string | undefined;
  /** The columns that a stage or one of its joins has to choose from, where they are known. */
  choices?: (side: 0 | 1, stage: number, join?: string) => Choice[] | undefined;
}

export interface Phrase {
  /** The path of what the phrase is about. Its label is printed before `text`. */
  place: Step[];
  text: string;
  weight: Weight;
}

const NAMES_SHOWN = 12;

function valuesAt({ versions }: PhraseContext, steps: Step[]): unknown[] {
  const at = (value: unknown, step: Step): unknown =>
    typeof step === "string" ? asMap(value)[step] : value instanceof Keyed && value.items.get(step.key);
  return versions.map((version) => JSON.parse(JSON.stringify(steps.reduce(at, version) || null)));
}

function passedText(click: Data, { speaker, nameIn }: PhraseContext): string {
  const passed = Object.values(asMap(click.parameterMapping)).map((mapping) => {
    const [source = {}, target = {}] = [asMap(mapping).source, asMap(mapping).target].map(asMap);
    const from =
      source.type === "column"
        ? `${source.id}`
        : `the ${source.type === "parameter" ? "filter" : "attribute"} ${speaker.value(source.name ?? source.id ?? "")}`;
    const filter =
      target.type === "parameter" && `the filter ${speaker.value(nameIn?.(click.targetId, target.id) ?? target.id)}`;
    return `${from} to ${filter || (target.type === "variable" ? `{{${target.id}}}` : speaker.key(`${target.id ?? "nothing"}`))}`;
  });
  return passed.length > 0 ? `, passing ${passed.sort().join(", ")}` : "";
}

function clickText(value: unknown, context: PhraseContext): string {
  const { speaker, nameIn } = context;
  const click = asMap(value);
  const { type, linkType, targetId, tabId, linkTemplate, linkTextTemplate } = click;
  if (type === "crossfilter") return `filters this dashboard${passedText(click, context)}`;
  if (type !== "link") return type === undefined || type === "actionMenu" ? "opens the menu" : `is of the type ${type}`;
  const label = linkTextTemplate ? `, labelled ${speaker.value(linkTextTemplate)}` : "";
  if (linkType === "url") return `opens ${speaker.value(linkTemplate ?? "")}${label}`;
  const tab = [tabId].flat().at(-1);
  const onTab = tab === undefined ? "" : ` on the tab ${speaker.value(nameIn?.(targetId, tab) ?? tab)}`;
  const target = targetId === undefined ? "nothing" : `the ${linkType ?? "item"} ${speaker.value(targetId)}`;
  return `leads to ${target}${onTab}${passedText(click, context)}${label}`;
}

function clickPhrase(steps: Step[], context: PhraseContext): Phrase {
  const [before, after] = valuesAt(context, steps);
  const [old, current] = [before, after].map((click) => clickText(click, context));
  const place = steps.slice(0, -1);
  if (old === current) {
    const isSameTarget = asMap(before).targetId === asMap(after).targetId;
    return {
      place,
      text: `click ${isSameTarget ? "is stored in another way" : `now ${current}, another of that name`}`,
      weight: isSameTarget ? "upgrade" : "meaning",
    };
  }
  if (!after) return { place, text: `click no longer ${old}`, weight: "meaning" };
  return { place, text: `click now ${current}${before ? ` (before: ${old})` : ""}`, weight: "meaning" };
}

function listed(lists: Record<string, string[]>): string {
  const filled = Object.entries(lists).filter(([, names]) => names.length > 0);
  return filled.map(([words, names]) => `${words} ${someOf(names, NAMES_SHOWN)}`).join("; ");
}

function without(names: string[], others: string[]): string[] {
  return names.filter((name) => !others.includes(name));
}

/** A table shows every column that this list does not hide. */
function tableColumnsPhrase(steps: Step[], context: PhraseContext): Phrase {
  const lists = valuesAt(context, steps).map(mapsIn);
  const namesOf = (columns: Data[] = []): string[] => columns.map(({ name }) => `${name}`);
  const [old = [], current = []] = lists.map((columns) => namesOf(columns.filter(({ enabled }) => enabled === false)));
  const text = listed({ "now hides": without(current, old), "no longer hides": without(old, current) });
  const place = steps.slice(0, -1);
  return text
    ? { place, text: `table ${text}`, weight: "meaning" }
    : { place, text: "table lists its columns in another way", weight: "looks" };
}

function isChosen({ field, name, alias }: Choice, clause: unknown): boolean {
  const id = asList(clause)[2];
  if (!isKey(id)) return id === name || id === alias;
  return field ? keyText(field) === keyText(id) : id.at(-1) === name;
}

/** The `fields` of a stage or a join: a list, all columns, or, for a join, none. */
function chosenColumnsPhrase(steps: Step[], context: PhraseContext): Phrase {
  const { speaker, choices } = context;
  const values = valuesAt(context, steps);
  const [stage, join, inner] = steps.filter((step) => typeof step !== "string");
  const [old, current] = values.map((value, side) => {
    if (value !== "all") return asList(value).map((clause) => speaker.value(withoutDefaults(clause)));
    const other = asList(values[1 - side]);
    const all = inner ? undefined : choices?.(side as 0 | 1, Number(stage?.key), join?.key);
    return all?.map((column) => {
      const clause = other.find((candidate) => isChosen(column, candidate));
      return clause ? speaker.value(withoutDefaults(clause)) : column.name;
    });
  });
  // The first stage is not named, since most queries have no other.
  const place = steps.at(-3) === "stages" && stage?.key === "0" && !join ? [] : steps.slice(0, -1);
  if (!old || !current) {
    const names = someOf(old ?? current ?? [], NAMES_SHOWN);
    const some = names ? `only ${names}` : "no columns";
    const text = old ? `now has all columns (before: ${some})` : `now has ${some} (before: all columns)`;
    return { place, text, weight: "meaning" };
  }
  const text = listed({ "columns removed:": without(old, current), "columns added:": without(current, old) });
  if (text) return { place, text, weight: "meaning" };
  if (values.includes("all")) {
    return {
      place,
      text: `columns are the same, but ${values[1] === "all" ? "no longer" : "now"} listed one by one`,
      weight: "meaning",
    };
  }
  const [first, second] = values.map((value) => asList(withoutDefaults(value)).map(fingerprint));
  if (`${first}` === `${second}`) return { place, text: "columns spell a default out", weight: "upgrade" };
  const isReordered = without(first ?? [], second ?? []).length === 0;
  const exactly = (value: unknown): string[] =>
    asList(withoutDefaults(value)).map((clause) => speaker.exact.value(clause));
  const changed = listed({ "columns changed to": without(exactly(values[1]), exactly(values[0])) });
  return isReordered
    ? { place, text: "columns are in another order", weight: "looks" }
    : { place, text: changed, weight: "meaning" };
}

const QUERY_KEYS: unknown[] = ["dataset_query", "source", "definition", "query"];

/** Undefined if the difference is not part of a click or of a list of columns. */
export function phraseOf({ steps }: Difference, context: PhraseContext): Phrase | undefined {
  const upTo = (key: string): Step[] => steps.slice(0, steps.indexOf(key) + 1);
  if (steps.includes("visualization_settings")) {
    if (steps.includes("click_behavior")) return clickPhrase(upTo("click_behavior"), context);
    if (steps.includes("table.columns")) return tableColumnsPhrase(upTo("table.columns"), context);
  }
  return QUERY_KEYS.includes(steps[0]) && steps.includes("fields")
    ? chosenColumnsPhrase(upTo("fields"), context)
    : undefined;
}
