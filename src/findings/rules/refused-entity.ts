import { asList, asText, type Data, mapsIn } from "../../base/data.js";
import { dotted, isKey } from "../../base/keys.js";
import { didYouMean } from "../../base/suggest.js";
import type { Entity } from "../../content/entity.js";
import type { ByModel } from "../../content/model-name.js";
import { describe } from "../../content/outline.js";
import { cardOf } from "../../content/views.js";
import type { Project } from "../../project/project.js";
import { slotsOf, tagsOf } from "../../query/mbql/clauses.js";
import { readClause, stagedQueries, stagesOf } from "../../query/mbql/read.js";
import { defineRules, type Problem, type ProjectProblem } from "../rule.js";

// What Metabase checks whenever it saves an entity, and so in an import too.

type Check = (entity: Entity) => Iterable<Problem>;

function words(text: string): string[] {
  return text.split(/\s+/);
}

const MOMENTS = words("Creation Join Cancelation Deletion Updated").flatMap((event) =>
  words("Temporal Timestamp Time Date").map((kind) => event + kind),
);
const SEMANTIC_TYPES = [
  ...MOMENTS,
  ...words(`PK FK Address Author AvatarURL Birthdate Category City Comment Company Coordinate Cost Country Currency
    Description Discount DruidJSON Duration Email Enum GrossMargin ImageURL Income IPAddress JSON Latitude Location
    Longitude Name Owner Percentage Price Product Quantity Score SerializedJSON Share Source State Structured
    Subscription Title URL User XML ZipCode`),
];
const DATA_TYPES = words(`Array BigInteger Boolean Collection Date DateTime DateTimeWithLocalTZ DateTimeWithTZ
  DateTimeWithZoneID DateTimeWithZoneOffset Decimal Dictionary Float Instant Integer Interval Number Temporal Text
  TextLike Time TimeWithLocalTZ TimeWithTZ TimeWithZoneOffset UUID`);
const KNOWN_TYPES = new Set([...SEMANTIC_TYPES, ...DATA_TYPES]);
const TYPES_OF_KEY = Object.entries({
  base_type: DATA_TYPES,
  effective_type: DATA_TYPES,
  semantic_type: SEMANTIC_TYPES,
});

const STAGE_KEYS = words("joins expressions breakout aggregation filter filters fields order-by page limit");

function isBlank(value: unknown): boolean {
  return typeof value === "string" && value.trim() === "";
}

function* checkParameters({ data }: Entity): Generator<Problem> {
  for (const [index, { id }] of mapsIn(data.parameters).entries()) {
    if (!isBlank(id)) continue;
    yield { path: ["parameters", index, "id"], about: "id", message: "A parameter's id is blank. Give it one." };
  }
}

/** The editor refuses such a metric. An import takes it, and then every query that uses it fails. */
function* checkMetric(entity: Entity): Generator<Problem> {
  const stages = stagedQueries(entity).flatMap(stagesOf);
  const last = stages.at(-1);
  const hasSource = stages.some(({ value }) => value["source-table"] ?? value["source-card"]);
  if (!last || !hasSource || entity.data.archived || slotsOf(entity).some(({ role }) => role === "aggregation")) return;
  const message = "This metric has no summary, so a query that uses it fails. Add an aggregation, such as count.";
  yield { path: last.path, about: "aggregation", category: "broken", message };
}

function* checkCard(entity: Entity): Generator<Problem> {
  yield* checkParameters(entity);
  const { data } = entity;
  const type = cardOf(entity)?.type;
  if (type === "metric") yield* checkMetric(entity);
  const tags = type === "model" ? stagedQueries(entity).flatMap(({ stages }) => stages.flatMap(tagsOf)) : [];
  for (const { value: tag, path } of tags) {
    if (tag.type === "card" || tag.type === "snippet") continue;
    const name = `${tag.name ?? path.at(-1)}`;
    const message = `A model cannot have a variable or a field filter, and this one has {{${name}}}. Remove it, or make this a question.`;
    yield { path, about: `tag ${name}`, message };
  }
  if (data.dashboard_id == null) return;
  if (type !== "question") {
    const message = `Only a question can be saved in a dashboard, and this is a ${type}. Remove dashboard_id.`;
    yield { path: ["dashboard_id"], message };
  }
  if (data.collection_position != null) {
    const message = "A question that is saved in a dashboard cannot be pinned. Remove collection_position.";
    yield { path: ["collection_position"], message };
  }
}

function* checkCollection({ data }: Entity): Generator<Problem> {
  if (isBlank(data.name)) yield { path: ["name"], message: "A collection's name cannot be blank. Give it one." };
  for (const key of data.personal_owner_id == null ? [] : ["parent_id", "namespace"]) {
    if (data[key] != null) yield { path: [key], message: `A personal collection cannot have a ${key}. Remove it.` };
  }
}

/** A segment is only filters on a source, and a measure only one summary of a table. */
function* checkDefinition(entity: Entity): Generator<Problem> {
  const [query] = stagedQueries(entity);
  // Old segments are a bare stage, which the server completes and cleans.
  if (!query || !(query.isMbql5 || "query" in query.value)) return;
  const { noun } = entity.model;
  const [stage, second] = stagesOf(query);
  if (second) yield { path: second.path, about: "stages", message: `A ${noun} has only one stage. Remove the others.` };
  if (!stage || second) return;
  const { value, path } = stage;
  const allowedKeys = noun === "segment" ? ["filter", "filters"] : ["aggregation"];
  const has = (key: string): boolean => [value[key] ?? []].flat().length > 0;
  const barred = noun === "segment" ? STAGE_KEYS : [...STAGE_KEYS, "source-card"];
  for (const key of barred.filter((key) => has(key) && !allowedKeys.includes(key))) {
    const message = `A ${noun} cannot have ${key}. Remove that, or save the query as a card.`;
    yield { path: [...path, key], about: key, message };
  }
  const slots = slotsOf(entity);
  if (noun === "segment") {
    if (!allowedKeys.some(has)) yield { path, about: "filters", message: "A segment needs a filter. Add one." };
    return;
  }
  const summaries = slots.filter(({ role }) => role === "aggregation").length;
  if (summaries !== 1) {
    yield { path, about: "aggregation", message: `A measure has exactly one aggregation, and this has ${summaries}.` };
  }
  const metric = slots.find(({ clause }) => clause?.operator === "metric");
  if (metric) {
    yield { path: metric.path, about: "metric", message: "A measure cannot use a metric. Write out its formula." };
  }
}

function* checkField({ data }: Entity): Generator<Problem> {
  for (const [key, allowed] of TYPES_OF_KEY) {
    const name = asText(data[key])?.replace(/^type\//, "");
    if (name === undefined || allowed.includes(name)) continue;
    const start = `"${data[key]}" is no ${key}.`;
    if (key === "semantic_type" && DATA_TYPES.includes(name)) {
      yield { path: [key], message: `${start} It says how values are stored, so it belongs in base_type.` };
    }
    // Releases and drivers add types, so only a likely misspelling is reported.
    const hint = !KNOWN_TYPES.has(name) && didYouMean(name, allowed).replace('"', '"type/');
    if (hint) yield { path: [key], message: start + hint };
  }
  if (asText(data.coercion_strategy)?.startsWith("Coercion/") === false) {
    yield { path: ["coercion_strategy"], message: 'A coercion_strategy starts with "Coercion/". Correct it.' };
  }
}

function* checkFieldValues({ data }: Entity): Generator<Problem> {
  const index = asList(data.human_readable_values).findIndex(
    (label) => label !== null && (typeof label !== "string" || isBlank(label)),
  );
  if (index >= 0) {
    const message = "Each label must be null, or text that is not blank. Put a number in quotes.";
    yield { path: ["human_readable_values", index], about: "labels", message };
  }
  if (data.type === "full" && data.hash_key != null) {
    yield { path: ["hash_key"], message: "A full list of values has no hash_key. Remove it." };
  }
}

function* checkChannel({ data }: Entity): Generator<Problem> {
  if (asText(data.type)?.startsWith("channel/") === false) {
    yield { path: ["type"], message: 'The type of a channel starts with "channel/", as in channel/http. Correct it.' };
  }
}

const CHECKS: ByModel<Check> = {
  Card: checkCard,
  Dashboard: checkParameters,
  Collection: checkCollection,
  Segment: checkDefinition,
  Measure: checkDefinition,
  Field: checkField,
  FieldUserSettings: checkField,
  FieldValues: checkFieldValues,
  Channel: checkChannel,
};

function* actionsOnQuestions(project: Project): Generator<ProjectProblem> {
  const { outline, around } = project;
  for (const subject of outline.summaries.filter(({ model }) => model.name === "Action")) {
    const link = subject.links.find(({ role, model }) => role === "container" && model === "Card");
    const card = project.find(link?.target);
    // When a model becomes a question, Metabase archives its actions. An import can update such an action, but cannot
    // create it.
    const isNew = around.against !== undefined && !around.against.outline.get(subject.identity);
    if (!card || card.noun === "model" || (subject.archived && !isNew)) continue;
    const message = `An action must be on a model, but this one is on the ${describe(card)}. Make that a model, or remove the action.`;
    yield { subject, link, message, target: card.identity, suspects: [card.identity] };
  }
}

function fieldOf({ dimension }: Data): unknown {
  return readClause(asList(dimension)).args[0];
}

function* filtersOnOtherDatabases({ contents, known }: Project): Generator<ProjectProblem> {
  for (const [subject, { native }] of contents.queries) {
    for (const { database, tags, path } of native) {
      for (const [name, tag] of tags) {
        const field = tag.type === "dimension" && fieldOf(tag);
        if (!isKey(field) || typeof database !== "string" || field[0] === database) continue;
        // A missing database is reported as missing-reference.
        if ([database, field[0]].some((one) => known().missing([`${one}`], false))) continue;
        const message = `The query runs on ${database}, but its field filter {{${name}}} is on ${dotted(field)}. Choose a field of ${database}.`;
        // Metabase checks this when it saves a card. Anything else imports, and fails when it runs.
        const category = subject.model.name === "Card" ? "refused" : "broken";
        yield { subject, path, about: `field filter ${name}`, category, message };
      }
    }
  }
}

export default defineRules({
  rules: {
    "refused-entity": {
      severity: "error",
      category: "refused",
      summary: "Metabase refuses to save an entity as it is",
      reason:
        "An import runs the same checks as saving an item in Metabase, and stops at an item that fails one. For example, Metabase refuses a model with a variable, an action on a question, a field filter on another database, and a segment with a join",
      fix: "Remove or change the part that Metabase does not allow. For example, remove the variable from the model, or make the model a question",
    },
  },
  needs: "shape",
  anyEntity: true,
  entity: (entity) => CHECKS[entity.model.name]?.(entity) ?? [],
  *project(project) {
    yield* actionsOnQuestions(project);
    yield* filtersOnOtherDatabases(project);
  },
});
