import { createReadStream, createWriteStream } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pipeline } from "node:stream/promises";
import { type UnpackResult, updateFolder } from "../archive/unpack.js";
import { UsageError } from "../base/errors.js";
import { requireContent } from "../content/prune-scope.js";
import { LOG_FILE } from "../content/tree.js";
import { openStream } from "../files/input.js";
import { isArchiveName, requireArchiveTarget } from "../files/other-kind.js";
import { replaceFile, withTemporaryFolder } from "../files/temporary.js";
import { redacting } from "./client.js";
import { collectionEntityIds, selectionOf } from "./collection-ids.js";
import { type Connection, connect } from "./connection.js";
import { type DownloadedExport, downloadExport } from "./download-export.js";
import { ResponseError } from "./errors.js";
import type { ExportOptions, ExportResult } from "./export-options.js";

/** The HTTP statuses for a licence (402) or an edition (404) without serialization. */
const NO_SERIALIZATION = [402, 404];

/** Copies a checked download to `archive` unchanged, except that a `.tar` is decompressed. */
export function saveArchive(download: string, archive: string): Promise<void> {
  return replaceFile(archive, async (temporary) => {
    const bytes = createReadStream(download);
    await pipeline(
      /\.tar$/i.test(archive) ? (await openStream(download, bytes)).chunks : bytes,
      createWriteStream(temporary),
    );
  });
}

async function updateFromExport(
  connection: Connection,
  { tree }: DownloadedExport,
  options: ExportOptions,
): Promise<UnpackResult> {
  const { target, fmt, prune, dryRun, onProgress } = options;
  const ids = prune ? await collectionEntityIds(connection, options.collection ?? []) : (options.collection ?? []);
  return updateFolder(target, tree, { fmt, prune, dryRun, onProgress }, (_, exported) =>
    selectionOf(options, ids, exported),
  );
}

async function bySerialization(connection: Connection, options: ExportOptions, file: string): Promise<ExportResult> {
  const isArchive = isArchiveName(options.target);
  const exported = await downloadExport(connection, options, file);
  requireContent(exported.tree, exported.warnings, options);
  if (isArchive && !options.dryRun) await saveArchive(file, options.target);
  const files = exported.tree.paths.filter((path) => path !== LOG_FILE).length;
  const result = isArchive
    ? { files, changes: [], stale: [], warnings: [] }
    : await updateFromExport(connection, exported, options);
  return { ...result, warnings: [...exported.warnings, ...result.warnings], via: "serialization", notes: [] };
}

async function bySerializationOrApi(
  connection: Connection,
  options: ExportOptions,
  file: string,
): Promise<ExportResult> {
  const byApi = async (): Promise<ExportResult> => (await import("./api/export.js")).exportByApi(connection, options);
  if (options.via === "api") return byApi();
  try {
    return await bySerialization(connection, options, file);
  } catch (refusal) {
    if (options.via || !(refusal instanceof ResponseError && NO_SERIALIZATION.includes(refusal.status))) throw refusal;
    const result = await byApi().catch((error) => {
      if (error instanceof Error) error.message += ` Serialization was tried first: ${refusal.message}`;
      throw error;
    });
    return { ...result, notes: ["This Metabase has no serialization, so its ordinary API was read.", ...result.notes] };
  }
}

/** Exports a Metabase to a folder or an archive. Neither is touched unless the whole export arrived and is sound. */
export async function exportContent(options: ExportOptions): Promise<ExportResult> {
  const isArchive = isArchiveName(options.target);
  if (isArchive && (options.fmt || options.prune)) {
    throw new UsageError("--fmt and --prune work on a folder, not on an archive.");
  }
  if (isArchive) requireArchiveTarget(options.target);
  const connection = connect(options);
  return redacting(connection, () =>
    withTemporaryFolder(tmpdir(), (folder) => bySerializationOrApi(connection, options, join(folder, "export"))),
  );
}
