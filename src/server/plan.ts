import type { ProgressOptions } from "../base/progress.js";
import { isEntityFile } from "../content/tree.js";
import type { Change } from "../diff/changes.js";
import { changesBetween } from "../diff/diff.js";
import type { Source } from "../files/source.js";

export interface ImportPlan {
  create: Change[];
  overwrite: Change[];
  /** What only the target has. An import never deletes. */
  leftBehind: Change[];
}

export async function planImport(target: Source, tree: Source, { onProgress }: ProgressOptions): Promise<ImportPlan> {
  // A source without tables says nothing about the target's, and listing them all would bury the rest.
  const isTablePart = (path: string): boolean =>
    path.startsWith("databases/") && isEntityFile(path) && !/\/(?:segments|measures)\/[^/]+$/.test(path);
  const relevant = tree.paths.some(isTablePart)
    ? target
    : { ...target, paths: target.paths.filter((path) => !isTablePart(path)) };
  const changes = await changesBetween(
    { kind: "content", source: relevant },
    { kind: "content", source: tree },
    { asImport: true, onProgress },
  );
  const isOverwritten = ({ kind, model }: Change): boolean => kind === "changed" || model === "Setting";
  return {
    create: changes.filter((change) => change.kind === "added" && !isOverwritten(change)),
    overwrite: changes.filter(isOverwritten),
    leftBehind: changes.filter((change) => change.kind === "removed" && !isOverwritten(change)),
  };
}
