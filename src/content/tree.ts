import { MbtreeError } from "../base/errors.js";
import type { ProgressOptions } from "../base/progress.js";
import { someOf } from "../base/text.js";
import { type ApplyOptions, changeFolder, type Writer } from "../files/apply.js";
import { isFolder } from "../files/folder.js";
import { openSource } from "../files/open.js";
import { below, folderSource, forEachFile, isSource, locate, type Source } from "../files/source.js";
import { readYaml } from "../yaml/read.js";
import { type Entity, toEntity } from "./entity.js";

// Finds a content tree in a source, and its files, by the importer's rules.

export const SETTINGS_FILE = "settings.yaml";
export const LOG_FILE = "export.log";

const KNOWN_FOLDERS = new Set([
  ...["actions", "channels", "collections", "custom_viz_plugins", "data_apps", "databases", "embedding_themes"],
  ...["glossary", "metabots", "osi_ai_context", "python-libraries", "python_libraries", "snippets", "transforms"],
  "curated_search_entries",
]);

export function isInKnownFolder(path: string): boolean {
  return KNOWN_FOLDERS.has(path.slice(0, Math.max(0, path.indexOf("/"))));
}

/** Whether the importer looks for an entity in this file. */
export function isEntityFile(path: string): boolean {
  if (path.startsWith("data_apps/")) return path.endsWith("/data_app.yaml");
  return isInKnownFolder(path) && path.endsWith(".yaml") && path[path.lastIndexOf("/") + 1] !== ".";
}

/** The folders one level down that look like the root of a tree. */
export function nestedRoots({ paths }: Source, marksRoot = isInKnownFolder): string[] {
  const found = paths.filter((path) => path.includes("/") && marksRoot(path.slice(path.indexOf("/") + 1)));
  return [...new Set(found.map((path) => path.slice(0, path.indexOf("/") + 1)))];
}

/**
 * The root of the content: the source itself if it has a folder such as `collections/`, or else a subfolder that does.
 */
export function findContent(source: Source): Source | undefined {
  for (const marksRoot of [isInKnownFolder, (path: string) => path === SETTINGS_FILE || path === LOG_FILE]) {
    const isTop = source.paths.some(marksRoot);
    if (isTop && (marksRoot !== isInKnownFolder || holdsEntities(source))) return source;
    const roots = nestedRoots(source, marksRoot);
    // A `databases/` that is a metadata tree must not hide the content beside it.
    const withEntities = isTop || roots.length > 1 ? roots.filter((root) => holdsEntities(below(source, root))) : roots;
    if (withEntities.length > 1) {
      throw new MbtreeError(
        `${source.name} holds several exports (${someOf(withEntities)}), of which an import would read only one. Name the one you mean.`,
      );
    }
    if (withEntities[0]) return below(source, withEntities[0]);
    if (isTop) return source;
  }
  return undefined;
}

const FILES_TO_SNIFF = 20;

/** A metadata tree in a folder named `databases` has the paths of a content tree, but no entities. */
export function holdsEntities(source: Source): boolean {
  const files = source.paths.filter(isEntityFile);
  const sample = [...files.slice(0, FILES_TO_SNIFF), ...files.slice(-FILES_TO_SNIFF)];
  return sample.some(
    (path) =>
      /^\W*serdes\/meta/m.test(source.read(path).toString("latin1").replaceAll("\0", "")) ||
      source.read(path).includes('"serdes/meta"'),
  );
}

export function noContent(name: string): MbtreeError {
  return new MbtreeError(
    `${name} holds no Metabase content: no collections/, databases/ or other folder of an export at its top or one level down.`,
  );
}

export async function openContent(name: string, options: ProgressOptions = {}): Promise<Source> {
  const opened = await openSource(name, options);
  if (!isSource(opened)) throw new MbtreeError(`${name} is not a folder or a tar archive, or it is corrupt.`);
  const tree = findContent(opened);
  if (!tree) throw noContent(name);
  return tree;
}

/** Runs a job that edits a content tree on disk, as its only writer. */
export function editContent<T extends { warnings: string[] }>(
  folder: string,
  options: ApplyOptions,
  job: (tree: Source, writer: Writer) => Promise<T>,
): Promise<T> {
  if (!isFolder(folder)) {
    throw new MbtreeError(`${folder} is not a folder. To edit an archive, unpack it first.`);
  }
  const root = findContent(folderSource(folder))?.folder;
  if (root === undefined) throw noContent(folder);
  // The files are listed again under the write lock, because the previous writer may have moved some.
  return changeFolder(root, options, (writer) => job({ ...folderSource(root), name: folder }, writer));
}

export function readEntity(tree: Source, path: string): Entity | undefined {
  return toEntity(path, readYaml(locate(tree, path), tree.read(path)));
}

/** Reads every entity, one at a time. */
export function forEachEntity(tree: Source, options: ProgressOptions, visit: (entity: Entity) => void): Promise<void> {
  return forEachFile(tree.paths.filter(isEntityFile), "Reading", options, (path) => {
    const entity = readEntity(tree, path);
    if (entity) visit(entity);
  });
}
