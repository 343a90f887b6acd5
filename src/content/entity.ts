import { asMap, asText, type Data, isMap, mapsIn } from "../base/data.js";
import { dotted, isKey, type Key } from "../base/keys.js";
import { type Identity, identityOf } from "./identity.js";
import { type ByModel, isOneOf, type ModelName } from "./model-name.js";
import { type Model, modelNamed } from "./models.js";
import { keyOfMeta } from "./references/targets.js";
import type { Id, Reference } from "./references/walk.js";

export interface Entity {
  model: Model;
  id: Id;
  identity: Identity;
  name: string;
  /** Its file. */
  path: string;
  data: Data;
}

/** The natural key of a data-model entity according to its properties, such as `db_id`, `schema` and `name`. */
export function declaredKey(model: ModelName, data: Data): Key | undefined {
  const { name, db_id, schema, table_id, parent_id } = data;
  if (model === "Database") return typeof name === "string" ? [name] : undefined;
  const attachedTo = model === "TableUserSettings" ? table_id : data.field_id;
  if (isOneOf(model, "FieldValues", "FieldUserSettings", "TableUserSettings")) {
    return isKey(attachedTo) ? attachedTo : undefined;
  }
  const owners: ByModel<unknown> = { Table: [db_id, schema || null], Field: parent_id ?? table_id };
  const owner = owners[model];
  const key = Array.isArray(owner) && [...owner, name];
  return isKey(key) ? key : undefined;
}

function idFromMeta(model: Model, meta: Data[], data: Data, path: string): Id {
  const key = model.identifiedBy === "key" && (keyOfMeta(meta)?.key ?? declaredKey(model.name, data));
  if (key) return key;
  // Recent servers leave the id out of `serdes/meta`.
  const ids = meta.map(({ id }) => String(id ?? data[model.identifiedBy] ?? data.entity_id ?? path));
  return ids.length === 1 ? (ids[0] as string) : ids;
}

/** The entity in a parsed file, or undefined if it has no usable `serdes/meta`. */
export function toEntity(path: string, data: unknown): Entity | undefined {
  const meta = mapsIn(asMap(data)["serdes/meta"]);
  const modelName = meta.at(-1)?.model;
  if (!isMap(data) || typeof modelName !== "string" || !/^[\w.-]+$/.test(modelName)) return undefined;
  const model = modelNamed(modelName);
  const id = idFromMeta(model, meta, data, path);
  const ownName = data.name ?? data.term ?? data.path ?? data.display_name;
  const name = typeof id === "string" ? String(ownName ?? id) : dotted(id);
  return { model, id, identity: identityOf(model.name, id), name, path, data };
}

/** What people call this entity: a card is a question, a model or a metric. */
export function nounOf({ model, data }: Pick<Entity, "model" | "data">): string {
  if (model.name !== "Card") return model.noun;
  return data.dataset === true ? "model" : (asText(data.type) ?? model.noun);
}

/** Returns the data with each reference replaced by what `visit` returns. Unchanged parts are not copied. */
export function rewriteReferences(
  { model, data }: Pick<Entity, "model" | "data">,
  visit: (reference: Reference) => Id | undefined,
): Data {
  return model.walk(data, { root: data, path: [], role: "use", visit }) as Data;
}

export function referencesOf(entity: Pick<Entity, "model" | "data">): Reference[] {
  const references: Reference[] = [];
  rewriteReferences(entity, (reference) => void references.push({ ...reference, path: [...reference.path] }));
  return references;
}

/** Metabase 47 has other names for the lists of a dashboard. */
export function listKey(data: Data, key: "dashcards" | "tabs"): string {
  const oldKey = key === "tabs" ? "ordered_tabs" : "ordered_cards";
  return oldKey in data && !(key in data) ? oldKey : key;
}
