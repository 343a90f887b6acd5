import { type Key, keyText, sortedBy } from "../base/data.js";
import { MbtreeError, UsageError } from "../base/errors.js";
import type { ProgressOptions } from "../base/progress.js";
import { didYouMean } from "../base/suggest.js";
import { someOf } from "../base/text.js";
import { keysOf } from "../content/identity.js";
import { unreadWarnings } from "../content/skipped.js";
import { openContent } from "../content/tree.js";
import { halfChanged } from "../files/apply.js";
import { openTree, openWarehouse, type Tree, warehouseOf } from "../project/open-tree.js";
import type { Project } from "../project/project.js";
import { readTreePath } from "../warehouse/layout.js";
import { mayBreak } from "./attention.js";
import type { Change, DiffResult, Unknown } from "./changes.js";
import { type ContentDiffOptions, diffContent } from "./content.js";
import { diffMetadata } from "./metadata.js";
import { mayLeaveUnmet } from "./unmet.js";

export interface DiffOptions extends ProgressOptions {
  before: string;
  after: string;
  /** Also compare volatile keys, such as timestamps and cached result columns. */
  all?: boolean;
  /** For two metadata sources: the content whose breakage to report. */
  content?: string;
  /** For two content sources: the warehouse's tables and fields, which help to follow native SQL. */
  metadata?: string;
  /** Refuse to compare metadata without `content`, where nothing could ever be found to break. */
  requireImpact?: boolean;
  /** The `content` or the `metadata` to use, whichever fits the sources, where neither is given. */
  defaults?: Pick<DiffOptions, "content" | "metadata">;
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
      : await diffMetadata(
          [before.source, after.source],
          [...(before.silentOn ?? []), ...(after.silentOn ?? [])],
          options,
        );
  // dbt and Metabase spell types and describe things differently, and dbt does not know every table.
  const dbt = Boolean(before.dbt) === Boolean(after.dbt) ? undefined : (before.dbt ?? after.dbt);
  const isComparable = ({ model, kind, id }: Change): boolean =>
    !dbt ||
    (model === "Field" && kind !== "changed" && dbt.tables.get(keyText((id as Key).slice(0, 3)))?.hasColumns === true);
  return sortedBy(changes.filter(isComparable), rank);
}

function blindSpots({ kind, source, silentOn = [], dbt }: Tree): string[] {
  const absent = silentOn.filter((part) => part !== "values");
  const links = source.links.filter((link) => !link.includes(".") || readTreePath(link));
  return [
    ...halfChanged(source.folder),
    ...(dbt?.doubts ?? []),
    ...(kind === "content" ? unreadWarnings(source) : []),
    ...(kind === "metadata" && links.length > 0
      ? [`Links and submodules in ${source.name} were not followed: ${someOf(links)}.`]
      : []),
    ...(absent.length > 0 ? [`${source.name} has no ${absent.join(" and no ")}, so those were not compared.`] : []),
  ];
}

/** Under a misspelt name, nothing could ever be found to break. */
function unusedDatabase(name: string, { outline }: Project): Unknown[] {
  const used = [...new Set(keysOf(outline.links.map(({ target }) => target)).map(([database]) => `${database}`))];
  if (used.includes(name)) return [];
  const reason = `The content uses no database named "${name}".`;
  const hint = didYouMean(name, used);
  if (hint) throw new MbtreeError(reason + hint);
  return [{ reason }];
}

function resultOf(changes: Change[], unknown: Unknown[], trees: Tree[]): DiffResult {
  const notes = unknown.map(({ noun, name, reason }) =>
    noun ? `The ${noun} "${name}" may break too: ${reason}.` : reason,
  );
  return { changes, notes: [...notes, ...new Set(trees.flatMap((tree) => tree.notes ?? []))], unknown };
}

/** What changed between two sources of the same kind, by entity and without noise. */
export async function diff(given: DiffOptions): Promise<DiffResult> {
  const before = await openTree(given.before, given, given.content === undefined ? "content" : "metadata");
  const after = await openTree(given.after, given, before.kind, before);
  const changes = await changesBetween(before, after, given);
  const isMetadata = after.kind === "metadata";
  const fitting = isMetadata ? "content" : "metadata";
  const options = { ...given, [fitting]: (given[fitting] ?? given.defaults?.[fitting]) || undefined };
  if (!isMetadata && options.content !== undefined) {
    throw new UsageError("--content is for two metadata sources. Two exports bring their own.");
  }
  if (isMetadata && options.metadata !== undefined) throw new UsageError("--metadata is for two content sources.");
  if (isMetadata && options.requireImpact && options.content === undefined) {
    throw new UsageError("--fail-on breaking or unknown needs --content when comparing metadata.");
  }

  const named = options.content === undefined ? undefined : await openContent(options.content, options);
  const content = isMetadata ? named : after.source;
  const risky = changes.filter((change) => mayBreak(change) || mayLeaveUnmet(change));
  const trees = [before, after, ...(content && isMetadata ? [{ kind: "content", source: content } as const] : [])];
  const unread = [...new Set(trees.flatMap(blindSpots))].map((reason) => ({ reason }));
  if (!content || (risky.length === 0 && !after.dbt)) return resultOf(changes, unread, trees);
  const warehouse = isMetadata ? await warehouseOf(after) : await openWarehouse(options.metadata, options);
  const { Project } = await import("../project/project.js");
  const project = await Project.read(content, { metadata: warehouse }, options);
  if (after.dbt) unread.push(...unusedDatabase(after.dbt.database, project));
  const { addImpact } = await import("./impact.js");
  return resultOf(changes, [...unread, ...(await addImpact(risky, before.source, project, options))], trees);
}
