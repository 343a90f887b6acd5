import { createReadStream, createWriteStream } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pipeline } from "node:stream/promises";
import { type UnpackResult, updateFolder } from "../archive/unpack.js";
import { UsageError } from "../base/errors.js";
import { LOG_FILE } from "../content/tree.js";
import { openStream } from "../files/input.js";
import { replaceFile, withTemporaryFolder } from "../files/temporary.js";
import { redacting } from "./client.js";
import { type Connection, type ConnectionOptions, connect } from "./connection.js";
import { type DownloadedExport, downloadExport, type ExportRequest, requireContent } from "./download-export.js";
import { collectionEntityIds, pruneScope } from "./prune-scope.js";

export interface ExportOptions extends ConnectionOptions, ExportRequest {
  /** A folder, or an archive if it ends in `.tgz`, `.tar.gz` or `.tar`. */
  target: string;
  fmt?: boolean;
  prune?: boolean;
  dryRun?: boolean;
}

export function isArchiveName(name: string): boolean {
  return /\.(?:tgz|tar\.gz|tar)$/i.test(name);
}

/** Puts a checked download in its place, as the server made it. */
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
  { tree, losses }: DownloadedExport,
  options: ExportOptions,
): Promise<UnpackResult> {
  const { target, fmt, prune, dryRun, onProgress } = options;
  const ids = prune ? await collectionEntityIds(connection, options.collection ?? []) : (options.collection ?? []);
  const result = await updateFolder(target, tree, { fmt, prune, dryRun, onProgress }, (existing, exported) =>
    losses > 0 ? new Set() : pruneScope(existing, exported, options, ids),
  );
  if (prune && losses > 0)
    result.warnings.push("Nothing was pruned, because the server left entities out of this export.");
  return result;
}

/** Exports a Metabase to a folder or an archive. Neither is touched unless the whole export arrived and is sound. */
export async function exportContent(options: ExportOptions): Promise<UnpackResult> {
  const isArchive = isArchiveName(options.target);
  if (isArchive && (options.fmt || options.prune))
    throw new UsageError("--fmt and --prune work on a folder, not on an archive.");
  const connection = connect(options);
  return redacting(connection, () =>
    withTemporaryFolder(tmpdir(), async (folder) => {
      const file = join(folder, "export");
      const exported = await downloadExport(connection, options, file);
      requireContent(exported, options);
      if (isArchive && !options.dryRun) await saveArchive(file, options.target);
      const files = exported.tree.paths.filter((path) => path !== LOG_FILE).length;
      const result = isArchive
        ? { files, changes: [], stale: [], warnings: [] }
        : await updateFromExport(connection, exported, options);
      return { ...result, warnings: [...exported.warnings, ...result.warnings] };
    }),
  );
}
