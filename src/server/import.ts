import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { type PackingOptions, selectForPacking, writeImportArchive } from "../archive/pack.js";
import { requireContent } from "../archive/prune-scope.js";
import { UsageError } from "../base/errors.js";
import { openContent } from "../content/tree.js";
import { isArchiveName } from "../files/other-kind.js";
import type { Source } from "../files/source.js";
import { withTemporaryFolder } from "../files/temporary.js";
import { holdingsOf } from "../project/open-tree.js";
import { onlyRules } from "../validate/rules/index.js";
import { type ValidateResult, validateTree } from "../validate/validate.js";
import { redacting } from "./client.js";
import { type Connection, type ConnectionOptions, connect } from "./connection.js";
import { downloadExport } from "./download-export.js";
import { saveArchive } from "./export.js";
import { type ImportPlan, planImport } from "./plan.js";
import { type ImportRequest, upload } from "./upload.js";
import { requireMbql5 } from "./version.js";

export interface ImportOptions extends ConnectionOptions, ImportRequest, PackingOptions {
  source: string;
  /** Check the content first. On by default. */
  validate?: boolean;
  /** Work out the plan, and change nothing. */
  dryRun?: boolean;
  /** An archive to save the target in first. */
  backup?: string;
  /** Send MBQL 5 even to a server that is too old for it. */
  force?: boolean;
}

export interface ImportResult {
  /** False on a dry run, and when validation found errors. */
  imported: boolean;
  files: number;
  /** How many entities the server skipped, with `continueOnError`. */
  skipped: number;
  validation?: ValidateResult;
  plan?: ImportPlan;
  warnings: string[];
}

/** Only a reference that leaves the source is worth a look at the target, unless this is a dry run. */
async function validateForImport(
  source: Source,
  target: () => Promise<Source>,
  { dryRun, validate, onProgress }: ImportOptions,
): Promise<ValidateResult> {
  const tree = { kind: "content", source } as const;
  if (!dryRun) {
    const alone = await validateTree(tree, {}, { onProgress });
    const errors = alone.findings.filter(({ severity }) => severity === "error");
    if (!errors.some(({ rule }) => rule === "missing-reference")) return alone;
  }
  const against = await holdingsOf({ kind: "content", source: await target() }, { onProgress });
  against.listsAllDatabases ||= Boolean(dryRun);
  // A plan says what is missing on the target even when nothing else is checked.
  const rules = validate === false ? onlyRules(({ id }) => id === "missing-reference") : undefined;
  return validateTree(tree, { against }, { onProgress, rules });
}

async function backUp(connection: Connection, archive: string, folder: string): Promise<string[]> {
  const file = join(folder, "backup");
  const exported = await downloadExport(connection, {}, file);
  if (exported.losses > 0) requireContent(exported.tree, exported.warnings, {});
  await saveArchive(file, archive);
  return exported.warnings.map((warning) => `In the backup: ${warning}`);
}

async function run(connection: Connection, options: ImportOptions, folder: string): Promise<ImportResult> {
  const { tree, warnings, mbql5 } = await selectForPacking(await openContent(options.source, options), options, true);
  let snapshot: Promise<Source> | undefined;
  const target = (): Promise<Source> => {
    snapshot ??= downloadExport(connection, { continueOnError: true }, join(folder, "target")).then((exported) => {
      warnings.push(...exported.warnings.map((warning) => `In reading the target: ${warning}`));
      return exported.tree;
    });
    return snapshot;
  };

  const validation =
    options.validate === false && !options.dryRun ? undefined : await validateForImport(tree, target, options);
  const result: ImportResult = { imported: false, files: tree.paths.length, skipped: 0, validation, warnings };
  const errors = validation?.findings.filter(({ severity }) => severity === "error") ?? [];
  if (errors.some(({ rule }) => !options.dryRun || rule !== "missing-reference")) return result;
  if (mbql5[0] && !options.force) warnings.push(...(await requireMbql5(connection, mbql5[0])));
  if (options.dryRun) return { ...result, plan: await planImport(await target(), tree, options) };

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
