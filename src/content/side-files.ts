import { posix } from "node:path";
import { asList, type Path } from "../base/data.js";
import { type Entity, toEntity } from "./entity.js";

// Side files are not entities, but are imported with one: a data app's bundle, or a plugin's code.

export interface SideFile {
  /** From the root of the tree. Undefined if the entity names one outside its own folder. */
  path: string | undefined;
  /** The file's name as the entity writes it. `at` is where in the entity that is. */
  name: string;
  at: Path;
}

export function mayHaveSideFiles(path: string): boolean {
  return path.startsWith("data_apps/") || path.startsWith("custom_viz_plugins/");
}

function namesIn({ model, data }: Entity): [unknown, Path][] {
  if (model.name === "DataApp") return [[data.path, ["path"]]];
  return model.name === "CustomVizPlugin" ? asList(data.files).map((name, index) => [name, ["files", index]]) : [];
}

export function sideFilesOf(entity: Entity): SideFile[] {
  return namesIn(entity).flatMap(([name, at]) => {
    if (typeof name !== "string") return [];
    const folder = posix.dirname(entity.path);
    const path = posix.join(folder, name);
    return { path: path.startsWith(`${folder}/`) && path !== entity.path ? path : undefined, name, at };
  });
}

/** A data app's manifest. If it has no `serdes/meta`, Remote Sync reads it but the importer ignores it. */
export function isManifest(path: string): boolean {
  return path.startsWith("data_apps/") && path.endsWith("/data_app.yaml");
}

/** The app that a manifest describes, known by its folder. */
export function manifestEntity(path: string, data: object): Entity | undefined {
  const meta = [{ model: "DataApp", id: posix.basename(posix.dirname(path)) }];
  return isManifest(path) ? toEntity(path, { ...data, "serdes/meta": meta }) : undefined;
}
