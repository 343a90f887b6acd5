import { UsageError } from "../base/errors.js";
import type { ProgressOptions } from "../base/progress.js";
import { filingKey, layoutOf, movedDataModelPath } from "../content/layout.js";
import { findEntity } from "../content/lookup.js";
import { MODEL_NAMES } from "../content/models.js";
import { withContents } from "../content/selection.js";
import { unreadWarnings } from "../content/skipped.js";
import { TakenPaths } from "../content/slugs.js";
import { editContent } from "../content/tree.js";
import type { ApplyOptions, FileChange, Plan } from "../files/apply.js";
import { PackedFiles } from "../files/packed.js";
import { forEachFile, type Source } from "../files/source.js";
import { Project } from "../project/project.js";
import { patchYaml } from "../yaml/patch.js";
import { decodeYaml } from "../yaml/read.js";
import { type MappingOptions, requestsOf } from "./mapping.js";
import { Remapper, type UnsureQuery } from "./remapper.js";

export interface RemappingOptions extends MappingOptions, ProgressOptions {
  /** Refuse a result that names tables or fields which this source lacks. */
  metadata?: string;
}

export interface RemapOptions extends RemappingOptions, ApplyOptions {
  folder: string;
  /** Change only what is in these collections, each an entity id, file or name. */
  collection?: string[];
  /**
   * Change only these items (each an entity id, file or name) and their contents. Renamed columns are still updated in
   * whatever uses the items.
   */
  only?: string[];
}

export interface RemapResult {
  changes: FileChange[];
  unsure: UnsureQuery[];
  warnings: string[];
}

export interface Remapped extends Omit<RemapResult, "changes"> {
  /** The whole tree as it would be. */
  tree: Source;
  /** The new path of each file that changes, by its old one. */
  edited: Map<string, string>;
}

/** Remaps a tree in memory. */
export async function remapTree(
  tree: Source,
  options: RemappingOptions,
  { collection = [], only = [] }: Pick<RemapOptions, "collection" | "only"> = {},
): Promise<Remapped> {
  const requests = requestsOf(options);
  if (requests.length === 0) {
    throw new UsageError("Say what to remap, with --database, --schema, --table, --field or a --map that has entries.");
  }
  const project = await Project.open(tree, options);
  const { outline } = project;
  const roots = [
    ...collection.map((text) => findEntity(text, "collection", outline, tree.folder, ["Collection"])),
    ...only.map((text) => findEntity(text, "item", outline, tree.folder, MODEL_NAMES)),
  ];
  const summaries =
    roots.length > 0
      ? [...withContents(outline, roots)].filter(({ model }) => model.identifiedBy !== "key")
      : outline.summaries;
  const remapper = Remapper.create(project, requests, { summaries, isCopy: false });

  const layout = layoutOf(outline);
  const contents = new PackedFiles();
  const wanted = new Map<string, string>();
  await forEachFile(remapper.affected, "Remapping", options, (summary) => {
    const { path } = summary;
    const entity = project.entity(summary);
    const data = remapper.rewrite(summary, entity);
    if (data === entity.data) return;
    const key = filingKey(entity);
    contents.add(path, patchYaml(path, decodeYaml(tree.read(path)), data));
    wanted.set(path, key ? movedDataModelPath(layout, path, key, remapper.mapFor(entity)(key)) : path);
  });

  const staying = tree.paths.filter((path) => (wanted.get(path) ?? path) === path);
  const taken = new TakenPaths(staying);
  const edited = new Map(Array.from(wanted, ([path, target]) => [path, target === path ? path : taken.claim(target)]));
  const origins = new Map(Array.from(edited, ([path, target]) => [target, path]));
  const read = (path: string): Buffer =>
    origins.has(path) ? contents.read(origins.get(path) as string) : tree.read(path);
  const paths = [...new Set([...staying, ...origins.keys()])].sort();
  return { tree: { ...tree, paths, read }, edited, unsure: remapper.unsure, warnings: remapper.warnings };
}

/** Points a tree's content at other databases, schemas, tables or fields. Only the lines that must change do. */
export async function remap(options: RemapOptions): Promise<RemapResult> {
  return editContent(options.folder, options, async (original, writer) => {
    const { tree, edited, unsure, warnings } = await remapTree(original, options, options);
    function* plan(): Plan {
      const targets = new Set(edited.values());
      for (const [from, path] of edited) yield { path, from, content: tree.read(path) };
      for (const path of edited.keys()) if (!targets.has(path)) yield { path, content: null };
    }
    return { changes: await writer.stage(plan()), unsure, warnings: [...unreadWarnings(original), ...warnings] };
  });
}

/** The warnings of a remapping, with a line for each query that was left alone. */
export function remapWarnings({ warnings, unsure }: Omit<RemapResult, "changes">): string[] {
  return [
    ...warnings,
    ...unsure.map(
      ({ name, file, reason }) => `Check the SQL of "${name}" (${file}), which was left as it is: ${reason}.`,
    ),
  ];
}
