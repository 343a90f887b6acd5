import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { type PackingOptions, selectForPacking, writeImportArchive } from "../archive/pack.js";
import { asMap, mapsIn } from "../base/data.js";
import { MbtreeError, UsageError } from "../base/errors.js";
import { identityOf } from "../content/identity.js";
import type { ModelName } from "../content/model-name.js";
import { requireContent } from "../content/prune-scope.js";
import { openContent } from "../content/tree.js";
import type { Change } from "../diff/changes.js";
import { isArchiveName } from "../files/other-kind.js";
import type { Source } from "../files/source.js";
import { withTemporaryFolder } from "../files/temporary.js";
import type { LevelOptions } from "../findings/levels.js";
import type { ValidateResult } from "../findings/result.js";
import type { Inventory } from "../project/known.js";
import { inventoryOf } from "../project/open-tree.js";
import { getJson, redacting } from "./client.js";
import { type Connection, type ConnectionOptions, connect } from "./connection.js";
import { downloadExport } from "./download-export.js";
import { ResponseError } from "./errors.js";
import { saveArchive } from "./export.js";
import { checkBeforeImport } from "./import-checks.js";
import { warningsOnTarget } from "./import-warnings.js";
import { type ImportPlan, planImport } from "./plan.js";
import { type ImportRequest, upload } from "./upload.js";
import { requireVersion } from "./version.js";

export interface ImportOptions extends ConnectionOptions, ImportRequest, PackingOptions, LevelOptions {
  source: string;
  /** Check the content first. On by default. */
  validate?: boolean;
  /** Work out the plan, and change nothing. */
  dryRun?: boolean;
  /** An archive to save the target in first. */
  backup?: string;
  /** Send content even to a server that is too old for it. */
  force?: boolean;
}

export interface ImportResult {
  /** False on a dry run, when validation found errors, and when nothing has changed since the state in `since`. */
  imported: boolean;
  files: number;
  /** How many entities the server skipped, with `continueOnError`. */
  skipped: number;
  validation?: ValidateResult;
  plan?: ImportPlan;
  /** With `since` and `prune`: a description of each entity that is sent as archived. */
  archived?: string[];
  warnings: string[];
}

async function inventoryOn(
  connection: Connection,
  target: Source,
  { dryRun, onProgress }: ImportOptions,
): Promise<Inventory> {
  const inventory = await inventoryOf({ kind: "content", source: target }, { onProgress });
  const { warehouse } = inventory;
  if (dryRun) warehouse.coverage = "all";
  if (warehouse.coverage === "all") return inventory;
  // The target's export has no database at all. Ask the server for its list before reporting any as missing.
  const listed = await getJson(connection, "api/database").catch(() => undefined);
  for (const { name } of mapsIn(asMap(listed).data)) warehouse.database(`${name}`);
  if (listed !== undefined) warehouse.coverage = "all";
  return inventory;
}

async function backUp(connection: Connection, archive: string, folder: string): Promise<string[]> {
  const file = join(folder, "backup");
  const exported = await downloadExport(connection, {}, file);
  if (exported.losses > 0) requireContent(exported.tree, exported.warnings, {});
  await saveArchive(file, archive);
  return exported.warnings.map((warning) => `In the backup: ${warning}`);
}

/**
 * Exports the target, to check against it. If that fails, an import without a dry run or a backup goes on with a
 * warning, since it may be the very import that repairs the server.
 */
async function readTarget(
  connection: Connection,
  folder: string,
  { dryRun, backup }: ImportOptions,
  warnings: string[],
): Promise<Source | undefined> {
  try {
    const exported = await downloadExport(connection, { continueOnError: true }, join(folder, "target"));
    warnings.push(...exported.warnings.map((warning) => `In reading the target: ${warning}`));
    return exported.tree;
  } catch (error) {
    const hasNoImport = error instanceof ResponseError && error.status === 402;
    if (dryRun || backup || hasNoImport || !(error instanceof MbtreeError)) throw error;
    warnings.push(`The content was not checked against the target, which could not be read: ${error.message}`);
    return undefined;
  }
}

async function run(connection: Connection, options: ImportOptions, folder: string): Promise<ImportResult> {
  const content = await selectForPacking(await openContent(options.source, options), options, true);
  const { tree, warnings, outline, archived } = content;
  const result: ImportResult = {
    imported: false,
    files: tree.paths.length,
    skipped: 0,
    warnings,
    ...(archived && { archived }),
  };
  if (tree.paths.length === 0) return result;
  const isChecked = options.validate !== false || options.dryRun;
  const target = isChecked ? await readTarget(connection, folder, options, warnings) : undefined;
  const against = target && (await inventoryOn(connection, target, options));
  const validation = isChecked ? await checkBeforeImport(content, against, options) : undefined;
  result.validation = validation;
  if (target && against) warnings.push(...(await warningsOnTarget(tree, target, against, options)));
  const errors = validation?.findings.filter(({ severity }) => severity === "error") ?? [];
  if (errors.some(({ rule }) => !options.dryRun || rule !== "missing-reference")) return result;
  if (!options.force) warnings.push(...(await requireVersion(connection, tree)));
  if (options.dryRun) {
    const plan = await planImport(target as Source, tree, options);
    const isOnlyThere = ({ model, id }: Change): boolean =>
      options.since === undefined || !outline.get(identityOf(model as ModelName, id));
    return { ...result, plan: { ...plan, leftBehind: plan.leftBehind.filter(isOnlyThere) } };
  }

  const archive = join(folder, "import.tgz");
  await writeImportArchive(archive, tree, options);
  if (options.backup) warnings.push(...(await backUp(connection, options.backup, folder)));
  const log = await upload(connection, archive, options);
  return { ...result, imported: true, skipped: log.losses, warnings: [...warnings, ...log.warnings] };
}

/** Validates, packs and imports content. A failure on the server is an error, whatever its HTTP status. */
export async function importContent(options: ImportOptions): Promise<ImportResult> {
  if (options.backup !== undefined && !isArchiveName(options.backup)) {
    throw new UsageError("--backup needs the name of an archive, such as before.tgz.");
  }
  if (options.backup !== undefined && resolve(options.backup) === resolve(options.source)) {
    throw new UsageError("--backup would overwrite the source. Give it another name.");
  }
  const connection = connect(options);
  return redacting(connection, () => withTemporaryFolder(tmpdir(), (folder) => run(connection, options, folder)));
}
