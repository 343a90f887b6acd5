import { MbtreeError } from "../base/errors.js";
import type { ProgressOptions } from "../base/progress.js";
import { SETTINGS_FILE } from "../content/tree.js";
import { halfChanged } from "../files/apply.js";
import { forEachFile } from "../files/source.js";
import { openTree, type Tree } from "../project/open-tree.js";
import { openSurroundings, type ProjectOptions, type Surroundings } from "../project/project.js";
import { type Finding, Findings } from "./findings.js";
import { CHECKS, onlyRules, type RuleSettings } from "./rules/index.js";
import { Runner } from "./runner.js";

export interface ValidateOptions extends ProjectOptions {
  /** A folder, an archive or `git:<ref>[:<path>]`. The working folder by default. */
  source?: string;
  rules?: RuleSettings;
}

export interface ValidateResult {
  /** The folder that the findings' files are relative to, if the tree is on disk. */
  root?: string;
  files: number;
  errors: number;
  warnings: number;
  findings: Finding[];
  /** What could not be checked. */
  notes: string[];
}

export async function validateTree(
  tree: Tree,
  around: Surroundings,
  options: ProgressOptions & { rules?: RuleSettings },
): Promise<ValidateResult> {
  const { kind, source, ignored } = tree;
  const collected = new Findings(source, options.rules);
  const runner = new Runner(tree, CHECKS, collected);
  await forEachFile(source.paths, "Checking", options, (path) => runner.checkFile(path));
  const notes = runner.checkTogether(around);
  notes.push(...halfChanged(source.folder));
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
  return { root: source.folder, files: runner.files, errors, warnings: findings.length - errors, findings, notes };
}

/** Finds everything that an import would trip on, or that is wrong with a metadata tree. */
export async function validate(options: ValidateOptions = {}): Promise<ValidateResult> {
  const tree = await openTree(options.source ?? ".", options);
  return validateTree(tree, await openSurroundings(options), options);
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
