import { posix } from "node:path";
import type { Key } from "../base/keys.js";
import { fieldNames, isFieldKey, type TableKey } from "../base/keys.js";
import { cutToBytes } from "../base/text.js";
import { type Entity, referencesOf } from "./entity.js";
import { idOf } from "./identity.js";
import type { ByModel } from "./model-name.js";
import type { Outline } from "./outline.js";
import { cutSlug, escapeSlashes, fileSlug, labelSlug } from "./slugs.js";

// Where Metabase puts files. `ids` is the layout up to 59, with entity ids in file names; `slugs` is that from 60.

export type Layout = "ids" | "slugs";

export function layoutOf({ summaries }: Outline): Layout {
  let votes = 0;
  for (const { identity, path, model } of summaries) {
    const id = idOf(identity);
    if (typeof id === "string") {
      if (model.identifiedBy === "entity_id") votes += posix.basename(path).startsWith(id) ? 1 : -1;
    } else if (model.name === "Table" && id.some((name) => name && escapeSlashes(name) !== fileSlug(name))) {
      votes += id.every((name) => !name || path.includes(`/${escapeSlashes(name)}/`)) ? 1 : -1;
    }
  }
  return votes > 0 ? "ids" : "slugs";
}

/** A name that starts with a dot would be skipped on import, or lead out of the folder. */
function visible(segment: string): string {
  return segment.replace(/^\.|^$/, "_");
}

const FOLDERS: ByModel<string> = {
  Card: "cards",
  Dashboard: "dashboards",
  Document: "documents",
  Timeline: "timelines",
  Transform: "transforms",
};

/** The folder for the contents of the entity at `path`, such as the cards of a collection. */
export function folderInside(layout: Layout, path: string): string {
  return layout === "slugs" ? path.replace(/\.yaml$/, "") : posix.dirname(path);
}

/** The folder of the collection that contains the entity at `path`. */
export function folderAround(layout: Layout, path: string): string {
  return posix.dirname(layout === "slugs" ? path : posix.dirname(path));
}

export function rootFolder(layout: Layout, namespace: unknown): string {
  if (layout === "ids") return "collections";
  return `collections/${namespace === "snippets" || namespace === "transforms" ? namespace : "main"}`;
}

function stemOf(layout: Layout, { id, name }: Pick<Entity, "id" | "name">): string {
  return layout === "slugs" ? visible(fileSlug(name)) : `${id}_${cutSlug(labelSlug(name))}`;
}

/** The file of a database, table or field. */
export function dataModelPath(layout: Layout, key: Key): string {
  const [database, schema, table, ...field] = key.map(
    (name) => name && (layout === "slugs" ? fileSlug(name) : escapeSlashes(name)),
  );
  const top = `databases/${visible(`${database}`)}`;
  if (key.length === 1) return `${top}/${visible(`${database}`)}.yaml`;
  const folder = `${top}/${schema ? `schemas/${visible(schema)}/` : ""}tables/${visible(`${table}`)}`;
  return field.length > 0
    ? `${folder}/fields/${visible(cutToBytes(field.join("."), 240))}.yaml`
    : `${folder}/${visible(`${table}`)}.yaml`;
}

/** The file of a segment, a measure or a legacy metric. */
export function definitionPath(
  layout: Layout,
  entity: Pick<Entity, "model" | "id" | "name">,
  table: TableKey | undefined,
): string {
  const folder = table ? posix.dirname(dataModelPath(layout, table)) : "databases";
  return `${folder}/${entity.model.noun}s/${stemOf(layout, entity)}.yaml`;
}

/** The file for an entity of a collection, given the folder of that collection or of the entity's owner. */
export function contentPath(
  layout: Layout,
  { model, id, name }: Pick<Entity, "model" | "id" | "name">,
  folder: string,
): string {
  const stem = stemOf(layout, { id, name });
  if (model.name === "Action") return `actions/${stem}.yaml`;
  if (layout === "slugs") return `${folder}/${stem}.yaml`;
  if (model.name === "NativeQuerySnippet") return `${folder.replace(/^collections/, "snippets")}/${stem}.yaml`;
  return `${folder}/${model.name === "Collection" ? stem : (FOLDERS[model.name] ?? "other")}/${stem}.yaml`;
}

/** The key that decides where a file goes under `databases/`: the entity's key, or that of its table or field. */
export function filingKey(entity: Entity): Key | undefined {
  if (!entity.path.startsWith("databases/")) return undefined;
  const id =
    typeof entity.id === "string"
      ? referencesOf(entity).find(({ model }) => model === "Table" || model === "Field")?.id
      : entity.id;
  return typeof id === "object" ? id : undefined;
}

const DATA_MODEL_PATH = /^databases\/([^/]+)\/(?:(?:schemas\/([^/]+)\/)?tables\/([^/]+)\/)?(.+)$/;

/** The new place of a file under `databases/` when the key that it belongs to changes. */
export function movedDataModelPath(layout: Layout, path: string, from: Key, to: Key): string {
  const [, database, schema, table, rest = ""] = DATA_MODEL_PATH.exec(path) ?? [];
  if (database === undefined) return path;
  const segment = (name: string): string => (layout === "slugs" ? fileSlug(name) : escapeSlashes(name));
  // What follows the name, such as `_2` or `___fieldvalues.yaml`, stays.
  const renamed = (text: string | undefined, before: Key, after: Key): string => {
    const [old, name] = [before, after].map((names) => names.map((part) => segment(part ?? "")).join(".")) as [
      string,
      string,
    ];
    if (text !== undefined && old === name) return text;
    return (
      visible(name) +
      (text?.startsWith(old) ? text.slice(old.length) : (/(?:___\w+)?\.yaml$/.exec(text ?? "")?.[0] ?? ""))
    );
  };
  const at = (level: number, text: string | undefined): string =>
    renamed(text, from.slice(level, level + 1), to.slice(level, level + 1));
  if (table === undefined || to.length < 3) {
    return `databases/${at(0, database)}/${rest.includes("/") ? rest : at(0, rest)}`;
  }
  const folder = `databases/${at(0, database)}/${to[1] ? `schemas/${at(1, schema)}/` : ""}tables/${at(2, table)}`;
  if (!rest.includes("/")) return `${folder}/${at(2, rest)}`;
  return rest.startsWith("fields/") && isFieldKey(to)
    ? `${folder}/fields/${renamed(rest.slice("fields/".length), fieldNames(from), fieldNames(to))}`
    : `${folder}/${rest}`;
}
