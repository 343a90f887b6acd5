import { UsageError } from "../base/errors.js";
import { type Remapped, type RemappingOptions, remapTree } from "../edit/remap.js";
import type { Source } from "../files/source.js";
import type { ProjectOptions } from "../project/project.js";
import type { SinceOptions } from "./since.js";

/** Remaps the selected part of a tree. The map is checked against the full tree, for which it was written. */
export async function remapPart(
  fullTree: Source,
  part: Source,
  options: SinceOptions & RemappingOptions,
): Promise<Remapped> {
  const { map, metadata, since, only, onProgress } = options;
  // The metadata has the old names. Passed as `against`, it helps to analyse SQL, and need not have the new names.
  const remapping: RemappingOptions & ProjectOptions = { map, against: metadata, onProgress };
  const selected = new Set(part.paths);
  const paths = [...new Set([...fullTree.paths, ...selected])].sort();
  const read = (path: string): Buffer => (selected.has(path) ? part : fullTree).read(path);
  const remapped = await remapTree({ ...fullTree, paths, read }, remapping).catch((error) => {
    // A map for a fixed selection, such as one collection, may use short names that are unique only there.
    if (!(error instanceof UsageError) || since !== undefined || only?.length) throw error;
    return remapTree(part, remapping).catch(() => Promise.reject(error));
  });
  return {
    ...remapped,
    tree: { ...remapped.tree, paths: part.paths.map((path) => remapped.edited.get(path) ?? path).sort() },
    unsure: remapped.unsure.filter(({ file }) => selected.has(file)),
  };
}
