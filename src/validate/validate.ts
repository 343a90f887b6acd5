import { UsageError } from "../base/errors.js";
import type { ProgressOptions } from "../base/progress.js";
import { examine, type State } from "../findings/examine.js";
import type { LevelOptions } from "../findings/levels.js";
import { resultOf, type ValidateResult } from "../findings/result.js";
import { onlyRules } from "../findings/rules/index.js";
import { openAt, openTree, warehouseOf } from "../project/open-tree.js";
import { openExternals, type ProjectOptions } from "../project/project.js";

export interface ValidateOptions extends ProjectOptions, LevelOptions {
  /** A folder, an archive or `git:<ref>[:<path>]`. The working folder by default. */
  source?: string;
  /** An earlier state of the source. Findings that it has too are left out. */
  since?: string;
}

/**
 * A revision is checked against the metadata of that revision. Otherwise, what a warehouse change breaks would count as
 * old.
 */
async function earlierState(since: string, now: State, options: ValidateOptions): Promise<State> {
  const { earlierSource } = await import("../files/git.js");
  const { kind, source } = now.tree;
  const tree = await openTree(earlierSource(since, source.folder ?? source.name), options, kind);
  if (tree.kind !== kind) throw new UsageError(`--since names ${tree.kind}, but the source holds ${kind}.`);
  const revision = /^git:([^:]+)/.exec(since)?.[1];
  const metadata = revision && options.metadata && (await openAt(revision, options.metadata, "metadata", options));
  return { ...now, tree, metadata: metadata ? await warehouseOf(metadata, options) : now.metadata };
}

/** Finds everything that an import would trip on, or that is wrong with a metadata tree. */
export async function validate(options: ValidateOptions = {}): Promise<ValidateResult> {
  const now = { tree: await openTree(options.source ?? ".", options), ...(await openExternals(options)) };
  const earlier = options.since === undefined ? undefined : await earlierState(options.since, now, options);
  return resultOf(await examine(now, earlier, options));
}

export interface ValidateSchemaResult extends ValidateResult {
  passed: number;
  failed: number;
}

/** Checks the shape of each file, and nothing that needs another file. */
export async function validateSchema({
  folder = ".",
  onProgress,
}: ProgressOptions & { folder?: string } = {}): Promise<ValidateSchemaResult> {
  const result = await validate({ source: folder, onProgress, rules: onlyRules(({ isShape }) => isShape === true) });
  const failed = new Set(result.findings.map(({ file }) => file)).size;
  return { ...result, notes: [], passed: result.files - failed, failed };
}
