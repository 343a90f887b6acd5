import { asList, asMap, type Data, mapsIn } from "../base/data.js";
import { dotted, isKey } from "../base/keys.js";
import { canonicalClause } from "./mbql/canonical.js";
import { entriesOf } from "./mbql/clauses.js";
import { joinStages, type Located, readClause, stagesOf, tagsByName } from "./mbql/read.js";
import type { Speaker } from "./mbql/speak.js";
import { tagType } from "./parameter-types.js";

const CLAUSES = {
  filter: "where",
  filters: "where",
  aggregation: "summarize",
  breakout: "group by",
  fields: "choose",
  "order-by": "sort by",
};

function clausesIn(value: unknown): unknown[] {
  return typeof asList(value)[0] === "string" ? [value] : asList(value);
}

function sourceText(stage: Data, speaker: Speaker): string | undefined {
  const source = stage["source-card"] ?? stage["source-table"];
  if (isKey(source)) return dotted(source.slice(1));
  return source === undefined ? undefined : speaker.value(source);
}

function nativeLines(stage: Data, speaker: Speaker): string[] {
  const holder = typeof stage.native === "string" ? stage : asMap(stage.native);
  const tags = Array.from(tagsByName(holder["template-tags"]), ([name, tag]) => {
    const target = tag.dimension ? canonicalClause(tag.dimension) : (tag["card-id"] ?? tag["snippet-id"]);
    return `{{${name}}}: ${tagType(tag)}${target ? ` ${speaker.value(target)}` : ""}`;
  });
  return [...`${holder.query ?? stage.native}`.trimEnd().split(/\r?\n/), ...tags];
}

function stageLines({ value: stage, path }: Located<Data>, speaker: Speaker): string[] {
  if ("native" in stage) return nativeLines(stage, speaker);
  const uuids = asList(stage.aggregation).map((clause) => asMap(asList(clause)[1])["lib/uuid"]);
  const say = (clause: unknown): string => speaker.inFull(canonicalClause(clause, uuids));
  const joins = mapsIn(stage.joins).map((join) => {
    const [first] = joinStages({ value: join, path });
    const conditions = clausesIn(join.condition ?? join.conditions)
      .map(say)
      .join(" and ");
    const kind = `${join.strategy ?? "left-join"}`.replace("-", " ");
    return `${kind} ${first && sourceText(first.value, speaker)} as "${join.alias}" on ${conditions}`;
  });
  const expressions = entriesOf(stage.expressions).map(
    ([name, clause]) =>
      `custom column "${readClause(asList(clause)).options["lib/expression-name"] ?? name}" = ${say(clause)}`,
  );
  const clauses = Object.entries(CLAUSES).flatMap(([key, words]) => {
    const parts = clausesIn(stage[key]).map(say);
    return parts.length > 0 ? [`${words} ${parts.join(words === "where" ? " and " : ", ")}`] : [];
  });
  const source = sourceText(stage, speaker);
  return [
    source ? `from ${source}` : "then",
    ...joins,
    ...expressions,
    ...clauses,
    ...(stage.limit ? [`limit ${stage.limit}`] : []),
  ];
}

/** A query in words, a line for each step. */
export function queryLines(query: Located<Data>, speaker: Speaker): string[] {
  return stagesOf(query).flatMap((stage) => stageLines(stage, speaker));
}
