import { UsageError } from "../base/errors.js";
import { type Remapped, type RemappingOptions, remapTree } from "../edit/remap.js";
import type { Source } from "../files/source.js";
import type { ProjectOptions } from "../project/project.js";
import type { SinceOptions } from "./since.js";

/** Remaps the part of a tree that is shipped. A map is written for the whole tree, so that is what it must fit. */
export async function remapPart(
  whole: Source,
  part: Source,
  options: SinceOptions & RemappingOptions,
): Promise<Remapped> {
  const { map, metadata, since, only, onProgress } = options;
  // The metadata has the old names. As `against` it helps to follow SQL, and is not searched for the new ones.
  const remapping: RemappingOptions & ProjectOptions = { map, against: metadata, onProgress };
  const shipped = new Set(part.paths);
  const paths = [...new Set([...whole.paths, ...shipped])].sort();
  const read = (path: string): Buffer => (shipped.has(path) ? part : whole).read(path);
  const remapped = await remapTree({ ...whole, paths, read }, remapping).catch((error) => {
    // A map for a fixed selection, such as one collection, may use short names that are unique only there.
    if (!(error instanceof UsageError) || since !== undefined || only?.length) throw error;
    return remapTree(part, remapping).catch(() => Promise.reject(error));
  });
  return {
    ...remapped,
    tree: { ...remapped.tree, paths: part.paths.map((path) => remapped.edited.get(path) ?? path).sort() },
    unsure: remapped.unsure.filter(({ file }) => shipped.has(file)),
  };
}
