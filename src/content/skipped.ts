import { posix } from "node:path";
import { count, someOf } from "../base/text.js";
import type { Source } from "../files/source.js";
import { tryYaml } from "../yaml/read.js";
import { type Entity, toEntity } from "./entity.js";
import { isEntityFile, isInKnownFolder, SETTINGS_FILE } from "./tree.js";

export interface SkippedFile {
  path: string;
  entity: Entity | undefined;
  message: string;
}

/** Explains why the importer skips a file that looks like content. Undefined for a file that does not look like it. */
export function explainSkipped(tree: Source, path: string): SkippedFile | undefined {
  const name = posix.basename(path);
  if (!/\.ya?ml$/i.test(name) || name.startsWith("._") || path.startsWith("data_apps/")) return undefined;
  const bytes = /^\..*\//.test(path) ? undefined : tree.read(path);
  const entity = bytes?.includes("serdes/meta") ? toEntity(path, tryYaml(bytes)) : undefined;
  const isSettings = path.toLowerCase().replace(".yml", ".yaml") === "settings.yaml";
  if (!entity && !isSettings && !(isInKnownFolder(path) && !name.startsWith("."))) return undefined;
  const skipped = (reason: string, remedy: string): SkippedFile => ({
    path,
    entity,
    message: `The importer skips this file without a warning, because ${reason}. ${remedy}.`,
  });
  if (!isInKnownFolder(path) && !isSettings) {
    return skipped("it is outside the folders that an export has", "Move it below collections/");
  }
  return skipped(
    name.startsWith(".") ? "its name starts with a dot" : "its name does not end in exactly .yaml",
    "Rename it",
  );
}

/** The symbolic links and submodules at paths where content is expected. */
export function linksInContent({ links }: Source): string[] {
  return links.filter((link) => isInKnownFolder(`${link}/`) || link === SETTINGS_FILE);
}

/** What looks like content and is not read. */
export function unreadFiles(tree: Source): string[] {
  const skipped = tree.paths.filter(
    (path) => path !== SETTINGS_FILE && !isEntityFile(path) && explainSkipped(tree, path),
  );
  return [...skipped, ...linksInContent(tree)];
}

export function unreadWarnings(tree: Source): string[] {
  const unread = unreadFiles(tree);
  const what = `${count(unread.length, "file")} in ${tree.name} that an import would skip (a wrong name, a link or a submodule)`;
  return unread.length > 0 ? [`Left out ${what}: ${someOf(unread)}.`] : [];
}

/** The top folders of a layout that no release is known to read yet. */
export function isInUnreleasedFolder(path: string): boolean {
  return /^(?:data|metrics|dashboards|data_actions)\//.test(path);
}
