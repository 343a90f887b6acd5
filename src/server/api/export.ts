import { writeImportArchive } from "../../archive/pack.js";
import { updateFolder } from "../../archive/unpack.js";
import { lazy } from "../../base/data.js";
import { MbtreeError } from "../../base/errors.js";
import { EntityFinder } from "../../content/finder.js";
import { isEntityFile } from "../../content/tree.js";
import { isFolder } from "../../files/folder.js";
import { isArchiveName } from "../../files/other-kind.js";
import { folderSource } from "../../files/source.js";
import type { Connection } from "../connection.js";
import type { ExportOptions, ExportResult } from "../export-options.js";
import { versionOf } from "../version.js";
import { API_LIMITS, isGivenByApi, readServer } from "./read-server.js";
import type { FormerQuery } from "./write-tree.js";

function queriesIn(folder: string): FormerQuery {
  const existing = lazy(() => {
    if (!isFolder(folder)) return undefined;
    const finder = new EntityFinder(folderSource(folder));
    for (const path of finder.source.paths.filter(isEntityFile)) finder.notice(path, finder.source.read(path));
    return finder;
  });
  return (id) => existing()?.find(id)?.data.dataset_query;
}

export async function exportByApi(connection: Connection, options: ExportOptions): Promise<ExportResult> {
  const { target, fmt, prune, dryRun, onProgress } = options;
  const version = await versionOf(connection);
  const { tree, selection, doubt, warnings } = await readServer(connection, version?.major, options, queriesIn(target));
  if (tree.paths.length === 0) {
    throw new MbtreeError(`The export failed: it holds no content. ${warnings.join(" ")}`.trim());
  }
  const way = { via: "api" as const, notes: [API_LIMITS] };
  if (isArchiveName(target)) {
    if (!dryRun) await writeImportArchive(target, tree, options);
    return { ...way, files: tree.paths.length, changes: [], stale: [], warnings };
  }
  if (prune && doubt) warnings.push(`Nothing was pruned, because ${doubt}.`);
  const result = await updateFolder(target, tree, { fmt, prune, dryRun, onProgress }, () =>
    doubt ? undefined : { ...selection, gives: isGivenByApi },
  );
  return { ...way, ...result, warnings: [...warnings, ...result.warnings] };
}
