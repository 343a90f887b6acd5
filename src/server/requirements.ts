import { asMap, isMap } from "../base/data.js";
import type { Entity } from "../content/entity.js";
import { stagedQueries } from "../query/mbql/read.js";

// What each version of Metabase cannot read.

export interface Requirement {
  /** The first major version that reads it. */
  since: number;
  /** The feature's name in messages, in the plural. */
  what: string;
  isIn(entity: Entity): boolean;
}

function nestsDeeper(value: unknown, levels: number): boolean {
  if (!Array.isArray(value) && !isMap(value)) return false;
  return levels === 0 || Object.values(value).some((item) => nestsDeeper(item, levels - 1));
}

function listsTags(entity: Entity): boolean {
  const stages = stagedQueries(entity).flatMap((query) => query.stages);
  const tags = stages.map(({ value }) => value["template-tags"] ?? asMap(value.native)["template-tags"]);
  return tags.some((list) => Array.isArray(list) && list.length > 0);
}

function model(since: number, name: string, what: string): Requirement {
  return { since, what, isIn: (entity) => entity.model.name === name };
}

/** An import skips a top-level folder that it does not know, and reports success. */
function folder(since: number, name: string): Requirement {
  return { since, what: `files in ${name}/`, isIn: ({ path }) => path.startsWith(`${name}/`) };
}

export const REQUIREMENTS: Requirement[] = [
  ...["glossary", "python-libraries", "transforms"].map((name) => folder(57, name)),
  ...["channels", "metabots", "python_libraries"].map((name) => folder(60, name)),
  folder(61, "embedding_themes"),
  folder(62, "custom_viz_plugins"),
  folder(63, "curated_search_entries"),
  folder(64, "osi_ai_context"),
  { since: 60, what: "queries in MBQL 5", isIn: (entity) => stagedQueries(entity).some(({ isMbql5 }) => isMbql5) },
  { since: 62, what: "files that nest past 50 levels", isIn: ({ data }) => nestsDeeper(data, 50) },
  { since: 63, what: "template tags in a list, whose variables an older server drops", isIn: listsTags },
  model(64, "DataApp", "data apps"),
  model(64, "TransformTest", "transform tests"),
  model(64, "TableUserSettings", "files of table settings"),
];
