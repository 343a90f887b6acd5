import { writeImportArchive } from "../../archive/pack.js";
import { updateFolder } from "../../archive/unpack.js";
import { MbtreeError } from "../../base/errors.js";
import { count, someOf } from "../../base/text.js";
import { describe } from "../../content/outline.js";
import { pruneScope } from "../../content/prune-scope.js";
import { isArchiveName } from "../../files/other-kind.js";
import { folderSource } from "../../files/source.js";
import type { Connection } from "../connection.js";
import type { ExportOptions, ExportResult } from "../export-options.js";
import { versionOf } from "../version.js";
import { provenDeleted } from "./keep-files.js";
import { ValueKeeper } from "./keep-values.js";
import { readServer } from "./read-server.js";
import { API_MODELS } from "./write-tree.js";

/** Exports through the ordinary API. Files and values that the API cannot show are kept in the target folder. */
export async function exportByApi(connection: Connection, options: ExportOptions): Promise<ExportResult> {
  const { target, fmt, prune, dryRun, onProgress } = options;
  const version = await versionOf(connection);
  const { tree, selection, reasonNotToPrune, gaps, unfetched, notes, warnings } = await readServer(
    connection,
    version?.major,
    options,
  );
  if (tree.paths.length === 0) {
    throw new MbtreeError(`The export failed: it holds no content. ${warnings.join(" ")}`.trim());
  }
  const way = { via: "api" as const, notes };
  if (isArchiveName(target)) {
    if (!dryRun) await writeImportArchive(target, tree, options);
    return { ...way, files: tree.paths.length, changes: [], stale: [], warnings };
  }
  if (prune && reasonNotToPrune) warnings.push(`Nothing was pruned, because ${reasonNotToPrune}.`);
  const keeper = new ValueKeeper(gaps);
  const result = await updateFolder(
    target,
    tree,
    { fmt, prune, dryRun, onProgress },
    (existing, incoming) => {
      if (reasonNotToPrune) return undefined;
      const isDeleted = provenDeleted(folderSource(target, []), existing, incoming, gaps.incomplete, unfetched);
      const unconfirmed = [...pruneScope(existing, incoming, "", selection)].filter(
        (summary) => API_MODELS.includes(summary.model.name) && !incoming.get(summary.identity) && !isDeleted(summary),
      );
      if (unconfirmed.length > 0) {
        notes.push(
          `Left ${count(unconfirmed.length, "file")} unchanged, because the API does not say whether the server still has ${someOf(unconfirmed.map(describe))}. Delete the file of anything that you know is gone.`,
        );
      }
      return { ...selection, isPrunable: isDeleted };
    },
    (summary, arriving, former) => keeper.combine(summary, arriving, former),
  );
  return { ...way, ...result, warnings: [...warnings, ...keeper.warnings, ...result.warnings] };
}
