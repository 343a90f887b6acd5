import type { ProgressOptions } from "../base/progress.js";
import { someOf } from "../base/text.js";
import type { Entity } from "../content/entity.js";
import { type Identity, identityOf } from "../content/identity.js";
import { describe, type Outline, type Summary } from "../content/outline.js";
import { type Selection, select, withNeeds } from "../content/selection.js";
import { TakenPaths } from "../content/slugs.js";
import { openContent, readEntity } from "../content/tree.js";
import { changesBetween } from "../diff/diff.js";
import type { Source } from "../files/source.js";
import { patchYaml } from "../yaml/patch.js";
import { decodeYaml } from "../yaml/read.js";

// The part of a tree that differs from an earlier state of it.

export interface Delta {
  /** The tree, with a file for each entity that is sent as archived. */
  tree: Source;
  chosen: Set<Summary>;
  hasSettings: boolean;
  archived: Summary[];
  warnings: string[];
}

export interface SinceOptions extends Selection, ProgressOptions {
  /** An earlier state of the tree. Only what has changed since is taken, with what it needs. */
  since?: string;
  /** With `since`: send what has been removed as archived. */
  prune?: boolean;
}

/** Adds the removed entities to the tree and its outline, as archived. */
function withArchived(tree: Source, outline: Outline, earlier: Source, removed: Entity[]): [Source, Summary[]] {
  const taken = new TakenPaths(tree.paths);
  const files = new Map<string, Buffer>();
  const gone = new Set(removed.map(({ id }) => id));
  const summaries = removed.map((entity) => {
    const { model, data } = entity;
    // What goes with its collection or owner comes back with it too.
    const isDirect = ![data.collection_id, data.parent_id, data.dashboard_id, data.document_id].some((id) =>
      gone.has(`${id}`),
    );
    const archived = {
      ...data,
      archived: true,
      ...("archived_directly" in model.defaults && { archived_directly: isDirect }),
    };
    const path = taken.claim(entity.path);
    files.set(path, Buffer.from(patchYaml(path, decodeYaml(earlier.read(entity.path)), archived)));
    return outline.add({ ...entity, path, data: archived });
  });
  const read = (path: string): Buffer => files.get(path) ?? tree.read(path);
  return [{ ...tree, paths: [...tree.paths, ...files.keys()].sort(), read }, summaries];
}

export async function deltaOf(current: Source, outline: Outline, since: string, options: SinceOptions): Promise<Delta> {
  const earlier = await openContent(since, options);
  const changes = await changesBetween(
    { kind: "content", source: earlier },
    { kind: "content", source: current },
    { onProgress: options.onProgress },
  );
  const removed = changes
    .filter(({ kind, model }) => options.prune && kind === "removed" && model !== "Setting")
    .flatMap(({ file }) => readEntity(earlier, file) ?? []);
  const isArchivable = ({ model }: Entity): boolean => "archived" in model.defaults;
  const wanted = select(outline, options);
  const [tree, added] = withArchived(current, outline, earlier, removed.filter(isArchivable));
  const inReach = select(outline, { ...options, archived: undefined });
  const changed = new Set<Identity>(changes.map(({ model, id }) => identityOf(model, id)));
  const roots = [
    ...[...wanted].filter(({ identity }) => changed.has(identity)),
    ...added.filter((summary) => inReach.has(summary)),
  ];
  const chosen = withNeeds(outline, roots, options);
  const staying = removed
    .filter((entity) => !isArchivable(entity))
    .map(({ model, name }) => describe({ noun: model.noun, name }));
  return {
    tree,
    chosen,
    hasSettings: changes.some(({ model, kind }) => model === "Setting" && kind !== "removed"),
    archived: added.filter((summary) => chosen.has(summary)),
    warnings:
      staying.length > 0
        ? [`Removed since ${since}, and left on the target, as Metabase cannot archive them: ${someOf(staying)}.`]
        : [],
  };
}
