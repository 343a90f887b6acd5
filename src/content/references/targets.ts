import { asList, type Data, isMap } from "../../base/data.js";
import { isFieldKey, isKey, isTableKey, type Key } from "../../base/keys.js";
import type { ModelName } from "../model-name.js";
import { type Cursor, depending, each, type Id, keys, step, type Walk } from "./walk.js";

// The walks that visit a single reference, one for each way in which a reference is written.

function visit(at: Cursor, model: ModelName, id: Id | number, cardType?: string): Id | undefined {
  return at.visit({ model, id, role: at.role, path: at.path, cardType });
}

export function entity(model: ModelName, cardType?: string): Walk {
  return (value, at) => {
    const isId = (typeof value === "string" && value !== "") || Number.isSafeInteger(value);
    return (isId ? visit(at, model, value as string | number, cardType) : undefined) ?? value;
  };
}

function naturalKey(model: ModelName, fits: (key: Key) => boolean): Walk {
  return (value, at) => {
    const isId = (isKey(value) && fits(value)) || Number.isSafeInteger(value);
    return (isId ? visit(at, model, value as Key | number) : undefined) ?? value;
  };
}

export const table = naturalKey("Table", isTableKey);
export const field = naturalKey("Field", isFieldKey);

const NO_DATABASE: unknown[] = ["database/__virtual", -1337];

export const database: Walk = (value, at) => {
  if (NO_DATABASE.includes(value)) return value;
  if (typeof value === "string") return visit(at, "Database", [value])?.[0] ?? value;
  return (Number.isSafeInteger(value) ? visit(at, "Database", value as number)?.[0] : undefined) ?? value;
};

/** A table named by three keys of a map. */
export function tableIn(databaseKey: string, schemaKey: string, nameKey: string): Walk {
  return (value, at) => {
    const names = [databaseKey, schemaKey, nameKey];
    const key = isMap(value) ? names.map((name) => value[name] ?? null) : undefined;
    const result = isKey(key) && (step(table, key, nameKey, at) as Key);
    if (!result || result === key) return value;
    const changes = names.map((name, index) => [name, result[index]]).filter(([, part], index) => part !== key[index]);
    return { ...(value as Data), ...Object.fromEntries(changes) };
  };
}

const KEY_MODELS: unknown[] = ["Database", "Schema", "Table", "Field"];

/** The natural key at the start of a `serdes/meta` list, and the number of items it takes. */
export function keyOfMeta(meta: unknown): { key: Key; items: number } | undefined {
  const list = asList(meta) as Data[];
  const other = list.findIndex((item) => !KEY_MODELS.includes(item?.model));
  const items = list.slice(0, other < 0 ? undefined : other);
  if (items[0]?.model !== "Database" || items.some(({ id }) => id === undefined || id === null)) return undefined;
  const key: (string | null)[] = items.map(({ id }) => String(id));
  if (items.length > 1 && items[1]?.model !== "Schema") key.splice(1, 0, null);
  return key.length === 2 ? undefined : { key, items: items.length };
}

/** The `serdes/meta` of a database, table or field. */
export function metaOfKey(key: Key): Data[] {
  return key.flatMap((id, level) => (id === null ? [] : { id, model: KEY_MODELS[level] ?? "Field" }));
}

export function modelOfKey(key: Key): ModelName {
  if (key.length === 1) return "Database";
  return isTableKey(key) ? "Table" : "Field";
}

const metaItem = depending(({ model }) =>
  typeof model === "string" ? keys({ id: entity(model as ModelName) }) : undefined,
);

/** A list of `{model, id}` as in `serdes/meta`. */
export const metaPath: Walk = (value, at) => {
  const found = keyOfMeta(value);
  if (!found) return each(metaItem)(value, at);
  const key = visit(at, modelOfKey(found.key), found.key) as Key | undefined;
  if (!key) return value;
  const items = value as Data[];
  const old = found.key[1] === null ? items.toSpliced(1, 0, { id: null, model: "Schema" }) : items;
  return old
    .map((item, index) => (index < key.length ? { ...item, id: key[index] } : item))
    .filter((_, index) => key[index] !== null);
};
