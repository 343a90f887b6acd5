import type { ProgressOptions } from "../base/progress.js";
import { someOf } from "../base/text.js";
import type { Entity } from "../content/entity.js";
import { type Identity, identityOf } from "../content/identity.js";
import type { ModelName } from "../content/model-name.js";
import { describe, Outline, type Summary } from "../content/outline.js";
import { linkWarnings, liveEntities, requireDeleted, requireUnused } from "../content/removal-checks.js";
import { type Selection, select, withNeeds } from "../content/selection.js";
import { TakenPaths } from "../content/slugs.js";
import { survey } from "../content/survey.js";
import { openContent, readEntity } from "../content/tree.js";
import { changesBetween } from "../diff/diff.js";
import { earlierSource } from "../files/git.js";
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
  /** Those of `archived` that were not archived before. */
  newlyArchived: Summary[];
  warnings: string[];
}

export interface SinceOptions extends Selection, ProgressOptions {
  /** An earlier state of the tree; `git:<ref>` means its own path. Only what has changed since is taken, with what it needs. */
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
    // An item that is not archived directly is restored together with its collection, dashboard or document.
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
  const earlier = await openContent(earlierSource(since, current.name), options);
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
  const present = [...outline.summaries];
  const live = liveEntities(outline);
  const [tree, added] = withArchived(current, outline, earlier, removed.filter(isArchivable));
  const inReach = select(outline, { ...options, archived: undefined });
  const changed = new Set<Identity>(changes.map(({ model, id }) => identityOf(model as ModelName, id)));
  const roots = [
    ...[...wanted].filter(({ identity }) => changed.has(identity)),
    ...added.filter((summary) => inReach.has(summary)),
  ];
  const chosen = withNeeds(outline, roots, options);
  const sent = new Set(Array.from(chosen, ({ identity }) => identity));
  const gone = new Outline();
  for (const entity of removed) if (sent.has(entity.identity)) gone.add(entity);
  const newFiles = changes.filter(({ kind }) => kind === "added").map(({ file }) => file);
  requireDeleted(current, present, gone.summaries, newFiles);
  const newlyArchived = gone.summaries.filter(({ archived }) => !archived);
  requireUnused(newlyArchived, live, `in ${current.name}`, "Restore what was removed, or change what uses it.");
  const isHeldBack = ({ identity }: Summary): boolean => changed.has(identity) && !sent.has(identity);
  if (newlyArchived.length > 0 && outline.summaries.some(isHeldBack)) {
    // The target keeps the earlier version of whatever has changed and is not selected.
    const users = liveEntities((await survey(earlier, options)).outline).filter(
      (summary) => isHeldBack(summary) && outline.get(summary.identity),
    );
    requireUnused(newlyArchived, users, "outside the selection", "Select the changes to those too.");
  }
  const staying = removed
    .filter((entity) => !isArchivable(entity))
    .map(({ model, name }) => describe({ noun: model.noun, name }));
  const warnings = linkWarnings(newlyArchived, live);
  if (staying.length > 0) {
    warnings.push(
      `Removed since ${since}, and left on the target, as Metabase cannot archive them: ${someOf(staying)}.`,
    );
  }
  return {
    tree,
    chosen,
    hasSettings: changes.some(({ model, kind }) => model === "Setting" && kind !== "removed"),
    archived: added.filter((summary) => chosen.has(summary)),
    newlyArchived,
    warnings,
  };
}
