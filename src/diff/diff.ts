import { sortedBy } from "../base/data.js";
import { MbtreeError, UsageError } from "../base/errors.js";
import { type Key, tableText } from "../base/keys.js";
import type { ProgressOptions } from "../base/progress.js";
import { openContent } from "../content/tree.js";
import { hasSameFiles } from "../files/source.js";
import type { Examination } from "../findings/examine.js";
import type { LevelOptions } from "../findings/levels.js";
import { asMetadata, openAt, openTree, warehouseOf } from "../project/open-tree.js";
import type { Tree } from "../warehouse/tree.js";
import { isInWarehouse } from "./attention.js";
import type { Change, DiffResult, Unknown } from "./changes.js";
import { type ContentDiffOptions, diffContent } from "./content.js";
import { diffMetadata } from "./metadata.js";
import { blindSpots, mayHaveBroken, unusedMetadata } from "./unknown.js";

export interface DrawingOptions {
  /** For the HTML report, which draws dashboards from what was examined. Not part of the library's interface. */
  onExamined?: (examination: Examination) => void;
}

export interface DiffOptions extends ProgressOptions, LevelOptions, DrawingOptions {
  before: string;
  after: string;
  /** Also compare volatile keys, such as timestamps and cached result columns. */
  all?: boolean;
  /** For two metadata sources: the content whose breakage to report. */
  content?: string;
  /** For two content sources: the warehouse's tables and fields, which help to follow native SQL. */
  metadata?: string;
  /** A git revision. With it, `metadata` is compared too: as it was there, against what it is now. */
  metadataSince?: string;
  /** Refuse to compare metadata without `content`, since no break could then be found. */
  requireImpact?: boolean;
  /** Used if `content` or `metadata` is not given. The kind of the two sources decides which of them applies. */
  defaults?: Pick<DiffOptions, "content" | "metadata">;
}

/** The two states of each tree. A tree that is not compared is the same object twice. */
export interface Trees {
  content?: [before: Tree, after: Tree];
  metadata?: [before: Tree | undefined, after: Tree];
}

/** Content by collection and name, then the warehouse by key, then settings. */
function rank({ model, id, name, collection }: Change): string {
  const parts =
    typeof id === "string" ? [model === "Setting" ? "2" : "0", collection.join("\0"), "", name, id] : ["1", ...id];
  return [...parts, "", model].join("\0");
}

function requireOneKind(before: Tree, after: Tree): void {
  if (before.kind === after.kind) return;
  const hint = "To compare an export's data model with metadata, run extract-table-metadata on it first.";
  throw new MbtreeError(
    `${before.source.name} holds ${before.kind} and ${after.source.name} holds ${after.kind}. ${hint}`,
  );
}

export async function changesBetween(before: Tree, after: Tree, options: ContentDiffOptions): Promise<Change[]> {
  requireOneKind(before, after);
  const changes =
    before.kind === "content"
      ? await diffContent([before.source, after.source], options)
      : await diffMetadata(
          [before.source, after.source],
          [...(before.silentOn ?? []), ...(after.silentOn ?? [])],
          options,
        );
  // A partial source such as dbt has different type names and descriptions than Metabase. So against a full source,
  // only added and removed columns are compared.
  const partial = before.someTables && after.someTables ? undefined : (before.someTables ?? after.someTables);
  const isComparable = ({ model, kind, id }: Change): boolean =>
    !partial || (model === "Field" && kind !== "changed" && partial.get(tableText(id as Key))?.coverage === "all");
  return sortedBy(changes.filter(isComparable), rank);
}

async function examineTrees(
  content: [Tree, Tree],
  [before, after]: [Tree | undefined, Tree] | [],
  options: ProgressOptions & LevelOptions,
): Promise<Examination> {
  const { examine } = await import("../findings/examine.js");
  const metadata = before === after ? await asMetadata(after, options) : after && (await warehouseOf(after, options));
  const earlier = before === after ? metadata : before && (await warehouseOf(before, options));
  return examine({ tree: content[1], metadata }, { tree: content[0], metadata: earlier }, options);
}

function without(tree: Tree, paths: string[]): Tree {
  return { ...tree, source: { ...tree.source, paths: tree.source.paths.filter((path) => !paths.includes(path)) } };
}

/**
 * Finds what changed in either tree, and what that breaks in the content. For `check` (`isCheck`), the content is
 * examined even if nothing changed, and a file that does not parse is reported as a break. Otherwise such a file
 * throws.
 */
export async function compareTrees(
  trees: Trees,
  options: ContentDiffOptions & LevelOptions & DrawingOptions,
  isCheck = false,
): Promise<{ result: DiffResult; examination?: Examination }> {
  const { content, metadata } = trees;
  const [oldMetadata, newMetadata] = metadata ?? [];
  const comparesMetadata = oldMetadata && newMetadata && oldMetadata !== newMetadata;
  const isExamined = content && (isCheck || comparesMetadata || !hasSameFiles(content[0].source, content[1].source));
  const examination = isExamined ? await examineTrees(content, metadata ?? [], options) : undefined;
  const [before, after] = content?.map((tree) => without(tree, (isCheck && examination?.unreadable) || [])) ?? [];
  if (examination) options.onExamined?.(examination);
  const changes =
    before && after && content?.[0] !== content?.[1]
      ? await changesBetween(before, after, {
          ...options,
          projects: [examination?.since?.earlier, examination?.project],
        })
      : [];
  for (const change of changes.filter((one) => one.kind === "removed" && isInWarehouse(one))) {
    // An export may leave its data model out, and Remote Sync keeps only some tables.
    if (!examination?.since?.removed(change.id as Key)) change.attention = [];
  }
  for (const change of comparesMetadata ? await changesBetween(oldMetadata, newMetadata, options) : []) {
    changes.push(change);
  }

  const compared = [...(comparesMetadata ? [oldMetadata, newMetadata] : []), ...(content ?? [])];
  const unknown: Unknown[] = [...new Set(compared.flatMap(blindSpots))].map((reason) => ({ reason }));
  if (examination) {
    (await import("./causes.js")).addFaults(changes, examination);
    unknown.push(...(comparesMetadata ? unusedMetadata(examination) : []), ...mayHaveBroken(changes, examination));
  }
  const notes = [
    ...unknown.map(({ noun, name, reason }) => (noun ? `The ${noun} "${name}" may break too: ${reason}.` : reason)),
    ...new Set(compared.flatMap((tree) => tree.notes ?? [])),
  ];
  return { result: { root: content?.[1].source.folder, changes, notes, unknown }, examination };
}

async function treesOf(options: DiffOptions): Promise<Trees> {
  const before = await openTree(options.before, options, options.content === undefined ? "content" : "metadata");
  const after = await openTree(options.after, options, before.kind, before);
  requireOneKind(before, after);
  if (after.kind === "metadata") {
    if (options.metadata !== undefined) throw new UsageError("--metadata is for two content sources.");
    const name = options.content ?? options.defaults?.content;
    if (!name && options.requireImpact) {
      throw new UsageError("--fail-on breaking or unknown needs --content when comparing metadata.");
    }
    const content = name ? ({ kind: "content", source: await openContent(name, options) } as const) : undefined;
    return { metadata: [before, after], content: content && [content, content] };
  }
  if (options.content !== undefined) {
    throw new UsageError("--content is for two metadata sources. Two exports bring their own.");
  }
  const name = options.metadata ?? options.defaults?.metadata;
  if (!name) return { content: [before, after] };
  const metadata = await openTree(name, options, "metadata");
  const earlier = options.metadataSince && (await openAt(options.metadataSince, name, "metadata", options));
  return { content: [before, after], metadata: [earlier || metadata, metadata] };
}

/** What changed between two sources of the same kind, by entity and without noise, and what that breaks. */
export async function diff(options: DiffOptions): Promise<DiffResult> {
  return (await compareTrees(await treesOf(options), options)).result;
}
