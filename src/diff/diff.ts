import { sortedBy } from "../base/data.js";
import { MbtreeError } from "../base/errors.js";
import type { ProgressOptions } from "../base/progress.js";
import { openTree, type Tree } from "../metadata/open-tree.js";
import type { Change, DiffResult } from "./changes.js";
import { type ContentDiffOptions, diffContent } from "./content.js";
import { diffMetadata } from "./metadata.js";

export interface DiffOptions extends ProgressOptions {
  before: string;
  after: string;
  /** Also compare volatile keys, such as timestamps and cached result columns. */
  all?: boolean;
}

/** Content by collection and name, then the warehouse by key, then settings. */
function rank({ model, id, name, collection }: Change): string {
  const parts =
    typeof id === "string" ? [model === "Setting" ? "2" : "0", collection.join("\0"), "", name, id] : ["1", ...id];
  return [...parts, "", model].join("\0");
}

export async function changesBetween(before: Tree, after: Tree, options: ContentDiffOptions): Promise<Change[]> {
  if (before.kind !== after.kind) {
    const hint = "To compare an export's data model with metadata, run extract-table-metadata on it first.";
    throw new MbtreeError(
      `${before.source.name} holds ${before.kind} and ${after.source.name} holds ${after.kind}. ${hint}`,
    );
  }
  const changes =
    before.kind === "content"
      ? await diffContent([before.source, after.source], options)
      : await diffMetadata([before.source, after.source], !before.isFromJson && !after.isFromJson, options);
  return sortedBy(changes, rank);
}

/** What changed between two sources of the same kind, by entity and without noise. */
export async function diff(options: DiffOptions): Promise<DiffResult> {
  const before = await openTree(options.before, options);
  const after = await openTree(options.after, options);
  return { changes: await changesBetween(before, after, options), notes: [] };
}
