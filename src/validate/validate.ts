import { MbtreeError, UsageError } from "../base/errors.js";
import type { ProgressOptions } from "../base/progress.js";
import { SETTINGS_FILE } from "../content/tree.js";
import { halfChanged } from "../files/apply.js";
import { openTree, openWarehouse, type Tree } from "../project/open-tree.js";
import { openSurroundings, type ProjectOptions, type Surroundings } from "../project/project.js";
import { Baseline } from "./baseline.js";
import { type Finding, Findings } from "./findings.js";
import { type LevelOptions, Levels } from "./levels.js";
import { onlyRules } from "./rules/index.js";
import { Runner } from "./runner.js";

export interface ValidateOptions extends ProjectOptions, LevelOptions {
  /** A folder, an archive or `git:<ref>[:<path>]`. The working folder by default. */
  source?: string;
  /** An earlier state of the source. What that has too is left out. */
  since?: string;
}

export interface ValidateResult {
  /** The folder that the findings' files are relative to, if the tree is on disk. */
  root?: string;
  files: number;
  errors: number;
  warnings: number;
  findings: Finding[];
  /** With `since`: how many findings were left out as old. */
  old?: number;
  /** What could not be checked. */
  notes: string[];
}

export async function validateTree(
  tree: Tree,
  around: Surroundings,
  options: ProgressOptions & LevelOptions,
  baseline?: Baseline,
): Promise<ValidateResult> {
  const { kind, source, ignored } = tree;
  const collected = new Findings(source, new Levels(options), baseline);
  const runner = new Runner(tree, collected);
  const notes = await runner.run(around, options);
  notes.push(...halfChanged(source.folder), ...(tree.notes ?? []));
  if (ignored) notes.push(`The metadata tree in ${ignored} was not itself checked. Name it as the source for that.`);
  const findings = collected.sorted();
  const errors = findings.filter(({ severity }) => severity === "error").length;
  const isEmpty =
    kind === "content" && runner.contents.outline.summaries.length === 0 && !source.paths.includes(SETTINGS_FILE);
  if (runner.files === 0 || (errors === 0 && isEmpty)) {
    throw new MbtreeError(
      `Nothing to check: ${source.name} has no file that an import would read.${findings[0] ? ` ${findings[0].file}: ${findings[0].message}` : ""}`,
    );
  }
  return {
    root: source.folder,
    files: runner.files,
    errors,
    warnings: findings.length - errors,
    findings,
    ...(baseline && { old: collected.old }),
    notes,
  };
}

/** A revision is judged by its own metadata, or else what a change of the warehouse breaks would count as old. */
async function baselineOf(
  since: string,
  { kind, source }: Tree,
  around: Surroundings,
  options: ValidateOptions,
): Promise<Baseline> {
  const [, revision, path] = /^(git:[^:]+)(:.*)?$/.exec(since) ?? [];
  const tree = await openTree(
    revision && !path && source.folder ? `${revision}:${source.folder}` : since,
    options,
    kind,
  );
  if (tree.kind !== kind) throw new UsageError(`--since names ${tree.kind}, but the source holds ${kind}.`);
  const former = revision && options.metadata && `${revision}:${options.metadata}`;
  const metadata = await openWarehouse(former || undefined, options).catch((error) => {
    if (!(error instanceof MbtreeError)) throw error;
    return undefined;
  });
  const baseline = new Baseline();
  await new Runner(tree, baseline).run({ ...around, metadata: metadata ?? around.metadata }, options);
  return baseline;
}

/** Finds everything that an import would trip on, or that is wrong with a metadata tree. */
export async function validate(options: ValidateOptions = {}): Promise<ValidateResult> {
  const tree = await openTree(options.source ?? ".", options);
  const around = await openSurroundings(options);
  const baseline = options.since === undefined ? undefined : await baselineOf(options.since, tree, around, options);
  return validateTree({ ...tree, isOnDisk: true }, around, options, baseline);
}

export interface ValidateSchemaResult extends ValidateResult {
  passed: number;
  failed: number;
}

/** Checks each file's own shape, and nothing that needs another file. */
export async function validateSchema({
  folder = ".",
  onProgress,
}: ProgressOptions & { folder?: string } = {}): Promise<ValidateSchemaResult> {
  const result = await validate({ source: folder, onProgress, rules: onlyRules(({ isShape }) => isShape === true) });
  const failed = new Set(result.findings.map(({ file }) => file)).size;
  return { ...result, notes: [], passed: result.files - failed, failed };
}
