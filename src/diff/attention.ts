import { asList } from "../base/data.js";
import type { Change, Detail } from "./changes.js";

const TYPE_KEYS = ["base_type", "database_type", "effective_type"];
const DATA_MODELS = ["Database", "Table", "Field"];

type Facts = Pick<Change, "kind" | "model" | "details">;

/** In an export, a table or column that the warehouse lost stays as an inactive one. */
export function isGone({ kind, details }: Facts): boolean {
  return kind === "removed" || details.some(({ path, after }) => path === "active" && after === false);
}

function isRetyped({ model, details }: Facts): boolean {
  return model === "Field" && details.some(({ path }) => TYPE_KEYS.includes(path));
}

function concern({ path, before, after }: Detail, { model, kind }: Facts): string | undefined {
  if (path === "public_uuid" && after) return "new public link";
  if (path === "enable_embedding" && after === true) return "embedding switched on";
  if (kind !== "changed") return undefined;
  if (path.startsWith("embedding_params.") && before === "locked") {
    return `locked embedding parameter "${path.slice(path.indexOf(".") + 1)}" unlocked`;
  }
  const isOwn = model === "Database" && /^(?:engine|details)\b/.test(path);
  return isOwn || /(?:^|\.)(?:database|database_id|source_database_id|source-database)$/.test(path)
    ? "changed database"
    : undefined;
}

/** What a reviewer should not skim past. */
export function attentionFor(change: Facts & Pick<Change, "noun" | "name">): string[] {
  const { model, name, details } = change;
  const isEmbeddingSwitch =
    model === "Setting" && name.startsWith("enable-embedding") && details.some(({ after }) => `${after}` === "true");
  const reasons = [
    DATA_MODELS.includes(model) && isGone(change) && `dropped ${change.noun}`,
    isRetyped(change) && "retyped column",
    isEmbeddingSwitch && "embedding switched on",
    ...details.map((detail) => concern(detail, change)),
  ];
  return [...new Set(reasons.filter((reason) => typeof reason === "string"))];
}

function changed({ details }: Change, pattern: RegExp): boolean {
  return details.some(({ path }) => pattern.test(path));
}

/** Whether the queries that reach another table through this field no longer can. */
export function losesForeignKey({ model, details }: Facts): boolean {
  const tableOf = (key: unknown): string => JSON.stringify(asList(key).slice(0, 3));
  return (
    model === "Field" &&
    details.some(
      ({ path, before, after }) => path === "fk_target_field_id" && before && tableOf(before) !== tableOf(after),
    )
  );
}

/** The tags that a card has lost, or the parameters that a dashboard has. */
export function lostInputs({ details }: Facts): string[] {
  return details.flatMap(
    ({ path, after }) => (after === null && /(?:^parameters|\.template-tags)\[(.*)\]$/.exec(path)?.[1]) || [],
  );
}

/** Cards and dashboards are used by id, so a new name breaks nothing. SQL uses snippets and tables by name. */
export function breaksAllUsers(change: Change): boolean {
  const { model, id, kind, details, attention } = change;
  if (model === "Setting" || (typeof id !== "string" && !DATA_MODELS.includes(model))) return false;
  if (kind === "removed" && DATA_MODELS.includes(model)) return attention.length > 0;
  if (model === "Card" && details.some(({ path, before }) => path === "type" && before === "metric")) return true;
  if (model === "NativeQuerySnippet" && changed(change, /^name$/)) return true;
  return (
    isGone(change) ||
    isRetyped(change) ||
    (model === "Transform" && changed(change, /^target\.(?:database|schema|name)$/))
  );
}

export function mayBreak(change: Change): boolean {
  return breaksAllUsers(change) || losesForeignKey(change) || lostInputs(change).length > 0;
}
