import { posix } from "node:path";
import { type Entity, toEntity } from "../content/entity.js";
import { isInKnownFolder } from "../content/tree.js";
import type { Source } from "../files/source.js";
import { tryYaml } from "../yaml/read.js";

export interface SkippedFile {
  path: string;
  entity: Entity | undefined;
  message: string;
}

/** A file that looks meant for the importer although the importer passes over it. */
export function explainSkipped(tree: Source, path: string): SkippedFile | undefined {
  const name = posix.basename(path);
  if (!/\.ya?ml$/i.test(name) || name.startsWith("._") || path.startsWith("data_apps/")) return undefined;
  const bytes = /^\..*\//.test(path) ? undefined : tree.read(path);
  const entity = bytes?.includes("serdes/meta") ? toEntity(path, tryYaml(bytes)) : undefined;
  const isSettings = path.toLowerCase().replace(".yml", ".yaml") === "settings.yaml";
  if (!entity && !isSettings && !(isInKnownFolder(path) && !name.startsWith("."))) return undefined;
  const [reason, remedy] =
    !isInKnownFolder(path) && !isSettings
      ? ["it is outside the folders that an export has", "Move it below collections/"]
      : name.startsWith(".")
        ? ["its name starts with a dot", "Rename it"]
        : ["its name does not end in exactly .yaml", "Rename it"];
  return { path, entity, message: `The importer skips this file without a word, because ${reason}. ${remedy}.` };
}
