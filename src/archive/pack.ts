import { MbtreeError, UsageError } from "../base/errors.js";
import type { ProgressOptions } from "../base/progress.js";
import { count, someOf } from "../base/text.js";
import { describe, filesOf, type Summary } from "../content/outline.js";
import { PART_MARKER } from "../content/prune-scope.js";
import { unreadFiles } from "../content/skipped.js";
import { applySelection, type Selected, survey } from "../content/survey.js";
import { isEntityFile, openContent, SETTINGS_FILE } from "../content/tree.js";
import { halfChanged } from "../files/apply.js";
import { isFolder } from "../files/folder.js";
import { requireArchiveTarget } from "../files/other-kind.js";
import type { Source } from "../files/source.js";
import { writeArchive } from "../files/write-archive.js";
import type { SinceOptions } from "./since.js";

export interface PackingOptions extends SinceOptions {
  /** A file of new names for databases, schemas, tables and fields, as for `remap`. The source stays as it is. */
  map?: string;
  /** The tables and fields under their old names, which help `map` to follow native SQL, and an import to validate. */
  metadata?: string;
}

export interface PackOptions extends PackingOptions {
  /** A content tree: a folder, or any other source. */
  folder: string;
  archive: string;
}

export interface PackResult {
  files: number;
  /** With `since` and `prune`: a description of each entity that is sent as archived. */
  archived?: string[];
  warnings: string[];
}

export interface PackedContent extends Selected, Pick<PackResult, "archived"> {
  /** What is sent as archived and was not archived before. */
  newlyArchived: Summary[];
  /** For each file that the map has changed, its old path and its new path. */
  edited?: Map<string, string>;
}

const WRAPPER = "metabase_data";

/** The files of a tree that go into an archive. `keepBroken` lets through those that do not parse. */
export async function selectForPacking(
  tree: Source,
  options: PackingOptions,
  keepBroken = false,
): Promise<PackedContent> {
  if (options.prune && options.since === undefined) {
    throw new UsageError("--prune needs --since, to tell what was removed.");
  }
  const [unfinished] = halfChanged(tree.folder);
  if (unfinished) throw new MbtreeError(unfinished);
  const found = await survey(tree, options);
  const [unreadable] = found.broken.values();
  if (unreadable && options.since !== undefined) throw unreadable;
  const delta =
    options.since === undefined
      ? undefined
      : await (await import("./since.js")).deltaOf(tree, found.outline, options.since, options);
  const selection = delta?.hasSettings === false ? { ...options, settings: false } : options;
  const selected = {
    ...applySelection(delta?.tree ?? tree, found, selection, delta?.chosen),
    newlyArchived: delta?.newlyArchived ?? [],
    ...(delta && options.prune && { archived: delta.archived.map(describe) }),
  };
  selected.warnings.push(...(delta?.warnings ?? []));
  const broken = selected.tree.paths.map((path) => found.broken.get(path)).find(Boolean);
  if (broken && !keepBroken) throw broken;
  if (selected.tree.paths.length === 0 && !delta) {
    throw new MbtreeError(
      `Nothing to pack: ${tree.name} has no file that these options select and an import would read.`,
    );
  }

  const { outline } = found;
  const read = new Set([SETTINGS_FILE, ...found.broken.keys(), ...outline.summaries.flatMap(filesOf)]);
  const skipped = [...tree.paths.filter((path) => !read.has(path) && isEntityFile(path)), ...unreadFiles(tree)];
  if (skipped.length > 0) {
    selected.warnings.push(`Left out ${count(skipped.length, "file")} that an import would skip: ${someOf(skipped)}.`);
  }
  const repeated = outline.summaries
    .filter((summary) => outline.get(summary.identity) !== summary)
    .map(({ path }) => path);
  if (repeated.length > 0) {
    selected.warnings.push(
      `An import keeps only one file for each identity, and ${someOf(repeated)} repeat others. Run mbtree validate.`,
    );
  }
  if (options.map === undefined || selected.tree.paths.length === 0) return selected;
  const [{ remapPart }, { remapWarnings }] = await Promise.all([import("./map-part.js"), import("../edit/remap.js")]);
  const readable = { ...tree, paths: tree.paths.filter((path) => !found.broken.has(path)) };
  const remapped = await remapPart(readable, selected.tree, options);
  return {
    ...selected,
    tree: remapped.tree,
    edited: remapped.edited,
    warnings: [...selected.warnings, ...remapWarnings(remapped)],
  };
}

/** Writes an archive in the layout that every version of Metabase can import. */
export function writeImportArchive(archive: string, tree: Source, options: ProgressOptions): Promise<void> {
  // The importer finds the tree's root by a folder name that it knows, so there must be one, even if empty.
  const folders = tree.paths.some((path) => /^(?:collections|databases|snippets|actions)\//.test(path))
    ? []
    : ["collections"];
  return writeArchive(archive, tree, { wrapper: WRAPPER, folders, onProgress: options.onProgress });
}

function markedAsPart(tree: Source): Source {
  const note = Buffer.from("This archive holds single items of a tree, so nothing may be pruned by it.\n");
  return {
    ...tree,
    paths: [PART_MARKER, ...tree.paths],
    read: (path) => (path === PART_MARKER ? note : tree.read(path)),
  };
}

/** Makes the archive that Metabase's import takes. The same tree gives the same bytes. */
export async function pack(options: PackOptions): Promise<PackResult> {
  if (isFolder(options.archive)) {
    throw new MbtreeError(`${options.archive} is a folder. Name the tree first, then the archive to write.`);
  }
  requireArchiveTarget(options.archive);
  const { tree, warnings, archived } = await selectForPacking(await openContent(options.folder, options), options);
  const isPart = tree.paths.length > 0 && (options.since !== undefined || Boolean(options.only?.length));
  await writeImportArchive(options.archive, isPart ? markedAsPart(tree) : tree, options);
  return { files: tree.paths.length, ...(archived && { archived }), warnings };
}
