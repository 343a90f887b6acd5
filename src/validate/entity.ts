import { asList, type Data, isMap, pathText, valueAt } from "../base/data.js";
import { didYouMean } from "../base/suggest.js";
import type { Entity } from "../content/entity.js";
import { MODEL_NAMES } from "../content/models.js";
import type { Reference } from "../content/references/walk.js";
import { findSecrets } from "../content/secrets.js";
import type { NativeQuery } from "../query/mbql/read.js";
import { findTag, templateTokens } from "../query/sql/template.js";
import type { Problem } from "./rules.js";

// Warnings that one file is enough for.

export function checkModel({ model, data }: Entity): Problem | undefined {
  if (MODEL_NAMES.includes(model.name)) return undefined;
  const hint = didYouMean(model.name, MODEL_NAMES) || " Make sure that the target's Metabase has it.";
  const path = ["serdes/meta", (data["serdes/meta"] as unknown[]).length - 1, "model"];
  return {
    rule: "unknown-model",
    path,
    message: `mbtree does not know the model ${model.name}, so it keeps the file but checks little.${hint}`,
  };
}

export function checkSecrets(model: string, data: Data): Problem | undefined {
  const paths = findSecrets(model, data);
  const remedy = model === "Database" ? "Remove it, or export without database secrets" : "Remove it";
  const message = `A secret is in clear text at ${paths.map(pathText).join(", ")}. ${remedy}, and change it if it was ever committed.`;
  return paths[0] && { rule: "connection-secret", path: paths[0], message };
}

export function checkPublicLink({ data }: Entity): Problem | undefined {
  const message =
    "This has a public link, which needs no login and works on the target too. Set public_uuid to null if that is not meant.";
  return data.public_uuid ? { rule: "public-link", path: ["public_uuid"], message } : undefined;
}

export function checkRawId({ model, id, role, path }: Reference): Problem | undefined {
  if (typeof id !== "number" || role === "cache" || role === "idle") return undefined;
  const portable = model === "Database" ? "name" : model === "Table" || model === "Field" ? "natural key" : "entity id";
  const message = `${id} is the numeric id of a ${model.toLowerCase()}, which means something else on another instance. Write its ${portable}.`;
  return { rule: "raw-id", path: [...path], message };
}

export function* checkTags(queries: NativeQuery[]): Generator<Problem> {
  for (const { sql, path, tags } of queries) {
    for (const { kind, name, inString } of sql.includes("{{") ? templateTokens(sql) : []) {
      // In a string, braces are as likely to be an array or a pattern.
      if (kind !== "tag" || findTag(tags, name) || (inString && !/^[a-z_]\w*$/i.test(name))) continue;
      const hint = didYouMean(name, tags.keys()) || " Define it, or remove it from the SQL.";
      yield { rule: "undefined-tag", path, message: `The SQL uses {{${name}}}, which is not in template-tags.${hint}` };
    }
  }
}

export function checkHomepage({ "custom-homepage-dashboard": id }: Data): Problem | undefined {
  const message = `${id} is the numeric id of a dashboard, which means something else on another instance. Choose the homepage again there.`;
  return /^\d+$/.test(`${id}`) ? { rule: "raw-id", path: ["custom-homepage-dashboard"], message } : undefined;
}

function isNulls(value: unknown): boolean {
  return Array.isArray(value) && value.length >= 3 && value.every((part) => part === null);
}

function namesNothing(clause: unknown[]): boolean {
  const id = clause[isMap(clause[1]) ? 2 : 1];
  return ["field", "metric", "segment", "measure"].includes(`${clause[0]}`) && (id === null || isNulls(id));
}

/** Some releases write nulls in place of the id or key of something that has been deleted. */
export function excuseDeleted(data: Data, problems: Problem[]): Problem[] {
  const message =
    "This names something that was deleted before the export, so it cannot work. Choose another in Metabase.";
  return problems.map((problem) => {
    const { path = [] } = problem;
    const value = valueAt(data, path);
    const isDeleted = isNulls(valueAt(data, path.slice(0, -1))) || namesNothing(asList(value));
    return isDeleted ? { rule: "deleted-reference", path, message } : problem;
  });
}
