import { MbtreeError } from "../base/errors.js";
import type { ProgressOptions } from "../base/progress.js";
import { forEachEntity } from "../content/tree.js";
import { halfChanged } from "../files/apply.js";
import { Holdings } from "../project/known.js";
import { openTree, openWarehouse, type Tree, warehouseOf } from "../project/open-tree.js";
import { ContentChecker, type ContentContext } from "./content.js";
import { type Finding, Findings, onlyRules, type RuleSettings } from "./findings.js";
import { RULES } from "./rules.js";

export interface ValidateOptions extends ProgressOptions {
  /** A folder, an archive or `git:<ref>[:<path>]`. The working folder by default. */
  source?: string;
  /** A source of the warehouse's tables and fields. */
  metadata?: string;
  /** A source of what the target holds already. */
  against?: string;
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

export async function holdingsOf(tree: Tree, options: ProgressOptions): Promise<Holdings> {
  const holdings = new Holdings();
  if (tree.kind === "metadata") {
    holdings.warehouse = await warehouseOf(tree);
  } else {
    await forEachEntity(tree.source, options, (entity) => {
      if (typeof entity.id === "string") holdings.outline.add(entity);
      holdings.warehouse.addEntity(entity);
    });
  }
  holdings.listsAllDatabases = [...holdings.warehouse.databases.values()].some(({ engine }) => engine);
  return holdings;
}

export async function validateTree(
  { kind, source, ignored }: Tree,
  context: ContentContext & { rules?: RuleSettings },
): Promise<ValidateResult> {
  const collected = new Findings(source, context.rules);
  const checker =
    kind === "content"
      ? new ContentChecker(collected, context)
      : new (await import("./metadata.js")).MetadataChecker(collected, context);
  await checker.checkFiles();
  const notes = await checker.checkReferences();
  notes.push(...halfChanged(source.folder));
  if (ignored) notes.push(`The metadata tree in ${ignored} was not itself checked. Name it as the source for that.`);
  const findings = collected.sorted();
  const errors = findings.filter(({ severity }) => severity === "error").length;
  if (checker.files === 0 || (errors === 0 && checker.isEmpty)) {
    throw new MbtreeError(
      `Nothing to check: ${source.name} has no file that an import would read.${findings[0] ? ` ${findings[0].file}: ${findings[0].message}` : ""}`,
    );
  }
  return { root: source.folder, files: checker.files, errors, warnings: findings.length - errors, findings, notes };
}

/** Finds everything that an import would trip on, or that is wrong with a metadata tree. */
export async function validate(options: ValidateOptions = {}): Promise<ValidateResult> {
  const tree = await openTree(options.source ?? ".", options);
  const metadata = await openWarehouse(options.metadata, options);
  const against =
    options.against === undefined ? undefined : await holdingsOf(await openTree(options.against, options), options);
  return validateTree(tree, { ...options, metadata, against });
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
  const result = await validate({ source: folder, onProgress, rules: onlyRules((id) => RULES[id].isShape) });
  const failed = new Set(result.findings.map(({ file }) => file)).size;
  return { ...result, notes: [], passed: result.files - failed, failed };
}
