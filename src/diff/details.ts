import { asList, asMap, asText, type Data, isMap } from "../base/data.js";
import { isKey } from "../base/keys.js";
import { shorten } from "../base/text.js";
import { type Difference, fingerprint, type Step } from "../compare/compare.js";
import { CONNECTION_KEYS, HIDDEN, secretsIn, withoutUrlSecrets } from "../content/secrets.js";
import type { Speaker } from "../query/mbql/speak.js";
import type { Detail } from "./changes.js";
import { aroundDifference, LONGEST_LINE, lineDiff } from "./lines.js";
import { type Phrase, type PhraseContext, phraseOf } from "./phrases.js";
import { weightOf } from "./weight.js";

const KEY_VALUES: unknown[] = [
  "source-table",
  "table_id",
  "table-id",
  "field_id",
  "field-id",
  "source-field",
  "checkpoint-filter-field-id",
  "fk_target_field_id",
  "parent_id",
  "human_readable_field_id",
  "id",
];
const CARD_TYPES: unknown[] = ["model", "metric"];
const CODE: unknown[] = ["native", "body", "content", "source"];

/** What people call a key, or an item of the list under it. A key with an empty word is left out of the label. */
const WORDS = new Map(
  Object.entries({
    ...{ dataset_query: "", definition: "", source: "", query: "", visualization_settings: "", stages: "stage" },
    ...{ dashcards: "tile", tabs: "tab", parameters: "filter", parameter_mappings: "wiring of", tags: "tag" },
    ...{ filters: "filter", conditions: "condition", aggregation: "summary", breakout: "group by", job_tags: "tag" },
    ...{ fields: "column", expressions: "custom column", joins: "join", "template-tags": "tag", template_tags: "tag" },
    ...{ native: "SQL", body: "Python", "source-table": "table", "source-card": "source", "order-by": "sort by" },
    ...{ events: "event", dimensions: "dimension", values: "value", inputs: "input", expectations: "expectation" },
    ...{ size_x: "width", size_y: "height", col: "column", dashboard_tab_id: "tab", card_id: "card", rows: "row" },
    ...{ result_metadata: "column", fk_target_field_id: "foreign key", public_uuid: "public link" },
    ...{ column_settings: "column", series_settings: "series", column_title: "title", display: "visualization" },
    ...{ "graph.dimensions": "x-axis", "graph.metrics": "y-axis", "stackable.stack_type": "stacking" },
    ...{
      link_url: "link",
      view_as: "shown as",
      values_source_type: "kind of values",
      values_source_config: "values from",
    },
  }),
);
/** The keys of the maps under these are names that users chose. */
const BY_NAME: unknown[] = ["result_metadata", "column_settings", "series_settings", "embedding_params"];

export interface DetailContext extends Omit<PhraseContext, "versions"> {
  /** Where a collection is, in words. */
  place: (id: unknown) => string;
  /** The name of a setting, or empty. */
  setting: string;
  isInWarehouse: boolean;
}

function stepText(step: Step, index: number): string {
  if (typeof step === "string") return index ? `.${step}` : step;
  return /^[["]/.test(step.key) ? "" : `[${step.key}]`;
}

function pathOf(steps: Step[]): string {
  return steps.map(stepText).join("");
}

function itemName({ key, item }: Exclude<Step, string>, speaker: Speaker): string {
  if (Array.isArray(item)) return /^[["\d-]|^(?:null|true|false)$/.test(key) ? "" : JSON.stringify(key);
  if (/^\d+$/.test(key) && isMap(item) && !("name" in item) && !("card_id" in item)) return key;
  const { name, card_id, tag_id, parameter_id, visualization_settings } = asMap(item);
  const { text, virtual_card } = asMap(visualization_settings);
  return speaker.value(name ?? parameter_id ?? card_id ?? tag_id ?? text ?? asMap(virtual_card).display ?? key);
}

export function labelOf(steps: Step[], speaker: Speaker): string {
  const words = steps.map((step, index) => {
    const next = steps[index + 1];
    if (step === "stages") {
      return typeof next === "object" && (next.key !== "0" || index + 2 === steps.length)
        ? `stage ${Number(next.key) + 1}`
        : "";
    }
    if (typeof step === "string") {
      return (BY_NAME.includes(steps[index - 1]) ? undefined : WORDS.get(step)) ?? speaker.key(step);
    }
    return steps[index - 1] === "stages" ? "" : itemName(step, speaker);
  });
  return words.filter(Boolean).join(" ");
}

/** Describes a rename, a move, archiving or a change of type as an event, such as "moved from A to B". */
function eventText(
  { steps: [key, ...deeper], before, after }: Difference,
  { speaker, place }: DetailContext,
): string | undefined {
  if (deeper.length > 0) return undefined;
  if (key === "name") return `renamed from ${speaker.value(before)} to ${speaker.value(after)}`;
  if (key === "type" && CARD_TYPES.includes(before ?? after)) {
    return `changed from a ${before ?? "question"} to a ${after ?? "question"}`;
  }
  if ((key === "dashboard_id" || key === "document_id") && (before === undefined || after === undefined)) {
    return `${after ? "now" : "no longer"} belongs to the ${key.replace("_id", "")} ${speaker.value(after ?? before)}`;
  }
  if (key === "archived") return after ? "archived" : "restored from the archive";
  const isMove = key === "collection_id" || (key === "parent_id" && !isKey(before ?? after));
  return isMove ? `moved from ${place(before)} to ${place(after)}` : undefined;
}

/** What to say after the name of an added or removed join, filter or parameter mapping. */
function aboutItem(steps: Step[], item: unknown, speaker: Speaker): string {
  const { type, target, stages, conditions } = JSON.parse(JSON.stringify(item));
  const list = steps.at(-2);
  if (list === "parameters" && type) return `: ${type}`;
  if (list === "parameter_mappings" && target) return `: ${speaker.value(target)}`;
  if (list !== "joins") return "";
  const source = stages?.[0]?.["source-card"] ?? stages?.[0]?.["source-table"] ?? "SQL";
  const on = asList(conditions).map((clause) => speaker.value(clause));
  return `: ${isKey(source) ? speaker.naturalKey(source) : speaker.value(source)} on ${on.join(" and ")}`;
}

/** An added or removed filter or summary is never shortened, since its last value may be all that changed. */
function isClauseOfList(steps: Step[]): boolean {
  const last = steps.at(-1);
  return typeof last === "object" && Array.isArray(last.item) && steps.at(-2) !== "values";
}

function valueText({ steps, before, after }: Difference, speaker: Speaker): string {
  const last = steps.at(-1);
  const label = labelOf(steps, speaker) || pathOf(steps);
  const isValue = steps.at(-2) === "values";
  const spell = (value: unknown, by: Speaker): string => {
    if (isValue) return (value as unknown[]).map((part) => by.value(part)).join(" labelled ");
    if (Array.isArray(value) && /^graph\.(?:dimensions|metrics)$/.test(`${last}`)) return value.join(", ");
    if (KEY_VALUES.includes(last) && isKey(value)) return by.naturalKey(value);
    return isClauseOfList(steps) ? by.inFull(value) : by.value(value);
  };
  if (before === undefined || after === undefined) {
    const value = before ?? after;
    const arrival = typeof last === "string" ? "set" : "added";
    const verb = after === undefined ? "removed" : arrival;
    // An added or removed tile or join is shown by its name. A column is shown with its settings.
    const isKnownByName = typeof last === "object" && isMap(value) && steps[0] !== "fields" && steps.at(-2) !== "rows";
    return isKnownByName
      ? `${label} ${verb}${aboutItem(steps, value, speaker)}`
      : `${label} ${verb}: ${spell(value, speaker)}`;
  }
  const [oldJoin, newJoin] = [before, after].map(
    (value) => /"join-alias":("(?:[^"\\]|\\.)*")/.exec(JSON.stringify(value))?.[1],
  );
  if (oldJoin && newJoin && oldJoin !== newJoin && spell(before, speaker) === spell(after, speaker)) {
    return `${label}: ${spell(after, speaker)} is now from the join ${newJoin} (before: ${oldJoin})`;
  }
  const by = spell(before, speaker) === spell(after, speaker) ? speaker.exact : speaker;
  const room = Math.max(LONGEST_LINE - label.length - 6, 80) / 2;
  return `${label}: ${aroundDifference(withoutUrlSecrets(spell(before, by)), withoutUrlSecrets(spell(after, by)), room).join(" → ")}`;
}

function holdsSecret({ steps, before, after }: Difference, setting: string): boolean {
  const [top] = steps;
  if (top === "public_uuid" || CONNECTION_KEYS.includes(`${top}`)) return true;
  // An HTTP action keeps its headers in a template.
  if (top === "http") return /authorization|token|key|secret|pass|:[^/"]*@/i.test(fingerprint([before, after]));
  // Elsewhere a name proves nothing: a question may well have a column called `token`.
  if (!setting && top !== "settings") return false;
  const names = [setting, ...steps.filter((step) => typeof step === "string")];
  return names.some((name) => secretsIn([before, after], [name]).length > 0);
}

function secretVerb({ before, after }: Difference): string {
  if (before === undefined) return "set";
  return after === undefined ? "removed" : "changed";
}

function describe(difference: Difference, context: DetailContext, phrase: Phrase | undefined): Omit<Detail, "weight"> {
  const { steps, before, after, isReordering } = difference;
  const { speaker } = context;
  const path = pathOf(steps);
  const label = labelOf(steps, speaker) || path;
  const phrased = phrase && `${labelOf(phrase.place, speaker)} ${phrase.text}`.trim();
  if (holdsSecret(difference, context.setting)) {
    const verb = secretVerb(difference);
    return {
      path,
      before: before === undefined ? null : HIDDEN,
      after: after === undefined ? null : HIDDEN,
      text: `${label} ${verb}`,
    };
  }
  if (isReordering) {
    const [old, current] = [before, after] as [Exclude<Step, string>[], Exclude<Step, string>[]];
    const names = (items: typeof old): string =>
      items.map((step) => itemName(step, speaker) || speaker.value(step.item)).join(", ");
    const keys = (items: typeof old): unknown[] => items.map(({ key, item }) => (Array.isArray(item) ? item : key));
    return {
      path,
      before: keys(old),
      after: keys(current),
      text: phrased ?? `${label} order: ${names(old)} → ${names(current)}`,
    };
  }
  const values: Data = JSON.parse(JSON.stringify({ before: before ?? null, after: after ?? null }));
  const detail = { path, before: values.before, after: values.after };
  if (phrased) return { ...detail, text: phrased };
  const texts = [before, after].map((value) => {
    if (steps[0] === "document") return speaker.prose(value);
    return value === undefined ? "" : asText(value);
  });
  const [old, current] = texts;
  const isCode = CODE.includes(steps.at(-1)) && !steps.includes("visualization_settings");
  const isLong = isCode || steps[0] === "document" || texts.some((text) => text?.includes("\n"));
  if (!isLong || old === undefined || current === undefined) {
    return { ...detail, text: eventText(difference, context) ?? valueText(difference, speaker) };
  }
  const named = [old, current].map((text) => speaker.sql(text)) as [string, string];
  const lines = named[0] === named[1] ? lineDiff(old, current) : lineDiff(...named);
  return { ...detail, text: lines.length > 0 ? `${label}:` : `${label}: only its formatting or layout changed`, lines };
}

export function toDetail(difference: Difference, context: DetailContext, versions: PhraseContext["versions"]): Detail {
  const hide = (_: string, value: unknown): unknown => (typeof value === "string" ? withoutUrlSecrets(value) : value);
  const phrase = phraseOf(difference, { ...context, versions });
  const detail: Detail = JSON.parse(JSON.stringify(describe(difference, context, phrase), hide));
  // A phrase has already limited its list of names, and says how many it leaves out.
  const mayCut = !phrase && !isClauseOfList(difference.steps);
  const text = detail.text.length > LONGEST_LINE && mayCut ? shorten(detail.text, LONGEST_LINE) : detail.text;
  return { ...detail, text, weight: phrase?.weight ?? weightOf(difference, context.isInWarehouse) };
}
