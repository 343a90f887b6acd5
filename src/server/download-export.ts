import { createReadStream } from "node:fs";
import { MbtreeError, UsageError } from "../base/errors.js";
import { redact } from "../base/redact.js";
import { isEntityId } from "../content/ids.js";
import { requireCleanLog, requireContent } from "../content/prune-scope.js";
import { logWarnings } from "../content/server-log.js";
import { findContent, LOG_FILE } from "../content/tree.js";
import { openStream } from "../files/input.js";
import { readArchive } from "../files/read-archive.js";
import type { Source } from "../files/source.js";
import { download } from "./client.js";
import type { Connection } from "./connection.js";
import { bodyMessage } from "./errors.js";

/** The options of Metabase's own export command. */
export interface ExportRequest {
  /** Numeric ids or entity ids. */
  collection?: string[];
  collections?: boolean;
  settings?: boolean;
  dataModel?: boolean;
  includeFieldValues?: boolean;
  includeDatabaseSecrets?: boolean;
  continueOnError?: boolean;
  fullStacktrace?: boolean;
  dirname?: string;
}

export interface DownloadedExport {
  tree: Source;
  warnings: string[];
  /** How many entities the log says were left out. */
  losses: number;
}

export function isNumericId(id: string): boolean {
  return /^[1-9]\d{0,14}$/.test(id);
}

function collectionParameter(given: string): string {
  const id = given.replace(/^eid:/, "");
  if (!isNumericId(id) && !isEntityId(id)) {
    throw new UsageError(`"${given}" is neither a collection's number nor its entity id.`);
  }
  // Every version takes an entity id with this prefix.
  return isNumericId(id) ? id : `eid:${id}`;
}

/** A path with the parameters that have a value. */
export function withQuery(path: string, parameters: [string, string | boolean | undefined][]): string {
  const given = parameters
    .filter(([, value]) => value !== undefined)
    .map(([name, value]): [string, string] => [name, `${value}`]);
  return given.length > 0 ? `${path}?${new URLSearchParams(given)}` : path;
}

function exportPath(request: ExportRequest): string {
  return withQuery("api/ee/serialization/export", [
    ...(request.collection ?? []).map((id): [string, string] => ["collection", collectionParameter(id)]),
    ["all_collections", request.collections === false ? false : undefined],
    ["settings", request.settings === false ? false : undefined],
    ["data_model", request.dataModel === false ? false : undefined],
    ["field_values", request.includeFieldValues || undefined],
    ["database_secrets", request.includeDatabaseSecrets || undefined],
    ["continue_on_error", request.continueOnError || undefined],
    ["full_stacktrace", request.fullStacktrace || undefined],
    ["dirname", request.dirname],
  ]);
}

/** Downloads an export to `file` and checks it. The status proves nothing: a failed export is a 200 too. */
export async function downloadExport(
  connection: Connection,
  request: ExportRequest,
  file: string,
): Promise<DownloadedExport> {
  await download(
    connection,
    { method: "POST", path: exportPath(request), headers: { "accept-encoding": "identity" } },
    file,
  );
  const input = await openStream(`from ${connection.base.origin}`, createReadStream(file));
  if (!input.head.includes(0)) {
    throw new MbtreeError(
      `The export failed: the server did not send an archive. It answered: ${bodyMessage(input.head.toString()) || "nothing"}`,
    );
  }
  const tree = findContent(await readArchive(input));
  if (!tree?.paths.includes(LOG_FILE)) {
    throw new MbtreeError(`The export failed: it has no ${LOG_FILE}, so the server did not finish it.`);
  }
  const log = redact(tree.read(LOG_FILE).toString(), connection.secrets);
  requireCleanLog(log);
  // Even an instance without content has settings.
  if (!tree.paths.some((path) => path.endsWith(".yaml"))) requireContent(tree, logWarnings(log).warnings, request);
  return { tree: { ...tree, name: "the export" }, ...logWarnings(log) };
}
