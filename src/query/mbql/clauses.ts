import { asList, asMap, type Data, isMap, mapsIn, memoized, type Path, valueAt } from "../../base/data.js";
import type { Entity } from "../../content/entity.js";
import { type Clause, type Located, readClause, type StagedQuery, stagedQueries } from "./read.js";

/** Something that stands where a clause belongs. */
export interface Slot extends Located<unknown> {
  /** Undefined if the value is not a list, or is a branch of a `case`. */
  clause: Clause | undefined;
  /** The key of the stage that holds it, `argument`, `branch`, `dimension` or `target`. */
  role: string;
  /** Both are absent for the target of a tag or a mapping, which is a legacy clause wherever it stands. */
  stage?: Data;
  query?: StagedQuery;
}

type Home = Pick<Slot, "stage" | "query">;

const CLAUSE_LISTS = ["filters", "conditions", "aggregation", "breakout", "fields", "order-by", "expressions"];
/** Their argument is an id or a literal, not another clause. */
const LEAVES = new Set(["field", "field-id", "value"]);

export function entriesOf(value: unknown): [string | number, unknown][] {
  return Array.isArray(value) ? [...value.entries()] : Object.entries(asMap(value));
}

/** The definitions of a stage's template tags. */
export function tagsOf({ value, path }: Located<Data>): Located<Data>[] {
  const place = isMap(value.native) ? ["native", "template-tags"] : ["template-tags"];
  return entriesOf(valueAt(value, place)).map(([name, tag]) => ({
    value: asMap(tag),
    path: [...path, ...place, name],
  }));
}

function addClause(slots: Slot[], value: unknown, path: Path, role: string, home: Home): void {
  const clause = Array.isArray(value) ? readClause(value) : undefined;
  slots.push({ value, path, clause, role, stage: home.stage, query: home.query });
  if (!clause || LEAVES.has(clause.operator)) return;
  if (Array.isArray(clause.options.default)) {
    const place = [...path, asList(value).indexOf(clause.options), "default"];
    addClause(slots, clause.options.default, place, "argument", home);
  }
  for (const [index, argument] of clause.args.entries()) {
    if (!Array.isArray(argument)) continue;
    const place = [...path, clause.places[index] as number];
    if (index === 0 && (clause.operator === "case" || clause.operator === "if")) {
      addBranches(slots, argument, place, home);
    } else {
      addClause(slots, argument, place, "argument", home);
    }
  }
}

function addBranches(slots: Slot[], branches: unknown[], path: Path, home: Home): void {
  for (const [index, value] of branches.entries()) {
    slots.push({ value, path: [...path, index], clause: undefined, role: "branch", ...home });
    for (const [side, part] of asList(value).entries()) {
      addClause(slots, part, [...path, index, side], "argument", home);
    }
  }
}

/** Matches the old form `[column, "descending"]`, which the server still converts. */
function isReversedOrder(item: unknown): item is unknown[] {
  return Array.isArray(item) && item.length === 2 && /^(?:asc|desc)(?:ending)?$/i.test(`${item[1]}`);
}

function addStage(slots: Slot[], { value: stage, path }: Located<Data>, query: StagedQuery): void {
  const home = { stage, query };
  for (const key of ["filter", "condition"]) {
    if (asList(stage[key]).length > 0) addClause(slots, stage[key], [...path, key], key, home);
  }
  for (const key of CLAUSE_LISTS) {
    const list = stage[key];
    // Old queries may have one aggregation where a list of them belongs.
    if (key === "aggregation" && !query.isMbql5 && typeof asList(list)[0] === "string") {
      addClause(slots, list, [...path, key], key, home);
    } else if (key === "aggregation" && typeof list === "string") {
      addClause(slots, [list], [...path, key], key, home);
    } else if (list) {
      for (const [place, item] of entriesOf(list)) {
        if (key === "order-by" && !query.isMbql5 && isReversedOrder(item)) {
          addClause(slots, item[0], [...path, key, place, 0], "argument", home);
        } else {
          addClause(slots, item, [...path, key, place], key, home);
        }
      }
    }
  }
  // A legacy join is a stage itself. One with stages is not, so its conditions are added here.
  for (const [index, join] of asList(stage.joins).entries()) {
    if (!isMap(join) || !Array.isArray(join.stages)) continue;
    for (const [place, item] of asList(join.conditions).entries()) {
      addClause(slots, item, [...path, "joins", index, "conditions", place], "conditions", { stage: join, query });
    }
  }
  for (const tag of tagsOf({ value: stage, path })) {
    if (asList(tag.value.dimension).length > 0) {
      addClause(slots, tag.value.dimension, [...tag.path, "dimension"], "dimension", {});
    }
  }
}

/** Every clause of an entity's queries and filter mappings, each before those inside it. */
export const slotsOf = memoized((entity: Pick<Entity, "data">): Slot[] => {
  const slots: Slot[] = [];
  for (const query of stagedQueries(entity)) {
    for (const stage of query.stages) addStage(slots, stage, query);
  }
  for (const [index, tile] of mapsIn(entity.data.dashcards).entries()) {
    for (const [place, { target }] of mapsIn(tile.parameter_mappings).entries()) {
      addClause(slots, target, ["dashcards", index, "parameter_mappings", place, "target"], "target", {});
    }
  }
  return slots;
});
