import { ensure } from "../base/data.js";
import type { Entity } from "../content/entity.js";
import type { Identity } from "../content/identity.js";
import {
  contentPath,
  filingKey,
  folderAround,
  folderInside,
  layoutOf,
  movedDataModelPath,
  rootFolder,
} from "../content/layout.js";
import type { Outline, Summary } from "../content/outline.js";
import { TakenPaths } from "../content/slugs.js";

export interface Copies {
  root: Summary;
  /** Each copy, by its original. */
  of: Map<Summary, Entity>;
  originals: Map<Summary, Entity>;
  /** The identity of the collection that the root's copy goes into; undefined for the root collection. */
  destination: Identity | undefined;
}

/** Maps each original to the path of its copy, which is where Metabase would put it in the tree's layout. */
export function placeCopies(
  { root, of: copies, originals, destination }: Copies,
  outline: Outline,
  existing: string[],
): Map<Summary, string> {
  const layout = layoutOf(outline);
  const earlier = new Set(Array.from(copies.values(), ({ identity }) => outline.get(identity)?.path));
  const taken = new TakenPaths(existing.filter((path) => !earlier.has(path)));
  const destinationFolder = (): string => {
    const known = outline.get(destination);
    if (known) return folderInside(layout, known.path);
    return destination ? folderAround(layout, root.path) : rootFolder(layout, copies.get(root)?.data.namespace);
  };
  const outside = destinationFolder();

  const paths = new Map<Summary, string>();
  const pathOf = (original: Summary): string =>
    ensure(paths, original, () => {
      const [before, copy] = [originals.get(original), copies.get(original)] as [Entity, Entity];
      const [from, to] = [before, copy].map(filingKey);
      if (from && to) {
        return taken.claim(movedDataModelPath(layout, before.path.replace(`${before.id}`, `${copy.id}`), from, to));
      }
      if (copy.model.name === "DataApp") {
        return `data_apps/${`${copy.data.slug}`.replace(/[^\p{L}\p{N}_-]/gu, "-")}/data_app.yaml`;
      }
      const containers =
        original === root ? [] : outline.containers(original).filter((container) => copies.has(container));
      // Only the newer layout puts a card in the folder of its dashboard or document.
      const owner = layout === "slugs" ? containers.find(({ model }) => model.name !== "Collection") : undefined;
      const collection = containers.find(({ model }) => model.name === "Collection");
      const isAdopted = original !== root && root.model.name === "Collection";
      const container = owner ?? collection ?? (isAdopted ? root : undefined);
      return taken.claim(contentPath(layout, copy, container ? folderInside(layout, pathOf(container)) : outside));
    });
  for (const original of copies.keys()) pathOf(original);
  return paths;
}
