import { modelOfKey } from "../content/references/targets.js";
import type { Change, Detail } from "./changes.js";

const TYPE_KEYS = ["base_type", "database_type", "effective_type"];

type Facts = Pick<Change, "kind" | "model" | "id" | "details">;

/** Whether it is about a database, a table or a field itself, not about its values or settings. */
export function isInWarehouse({ model, id }: Facts): boolean {
  return typeof id !== "string" && modelOfKey(id) === model;
}

/** In an export, a table or column that the warehouse lost stays as an inactive one. */
export function isDropped(change: Facts): boolean {
  const isDeactivated = change.details.some(({ path, after }) => path === "active" && after === false);
  return isInWarehouse(change) && (change.kind === "removed" || isDeactivated);
}

export function isRetyped({ model, details }: Facts): boolean {
  return model === "Field" && details.some(({ path }) => TYPE_KEYS.includes(path));
}

function attentionReason({ path, before, after }: Detail, { model, kind }: Facts): string | undefined {
  if (path === "public_uuid" && after) return "new public link";
  if (path === "enable_embedding" && after === true) return "embedding switched on";
  if (kind !== "changed") return undefined;
  if (path.startsWith("embedding_params.") && before === "locked") {
    return `locked embedding parameter "${path.slice(path.indexOf(".") + 1)}" unlocked`;
  }
  const isConnection = model === "Database" && /^(?:engine|details)\b/.test(path);
  return isConnection || /(?:^|\.)(?:database|database_id|source_database_id|source-database)$/.test(path)
    ? "changed database"
    : undefined;
}

/** What a reviewer should not skim past, although it is no fault. */
export function attentionFor(change: Facts & Pick<Change, "noun" | "name">): string[] {
  const { model, name, details } = change;
  const isEmbeddingSwitch =
    model === "Setting" && name.startsWith("enable-embedding") && details.some(({ after }) => `${after}` === "true");
  const reasons = [
    isDropped(change) && `dropped ${change.noun}`,
    isRetyped(change) && "retyped column",
    isEmbeddingSwitch && "embedding switched on",
    ...details.map((detail) => attentionReason(detail, change)),
  ];
  return [...new Set(reasons.filter((reason) => typeof reason === "string"))];
}
