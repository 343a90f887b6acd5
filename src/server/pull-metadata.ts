import { createReadStream } from "node:fs";
import { join } from "node:path";
import { mapsIn } from "../base/data.js";
import { MbtreeError } from "../base/errors.js";
import { CONNECTION_KEYS } from "../content/secrets.js";
import { type ExtractTableMetadataResult, stageTables } from "../extract/extract-tables.js";
import { type ExtractFieldValuesResult, stageValues } from "../extract/extract-values.js";
import type { ExtractOptions } from "../extract/options.js";
import { changeFolder } from "../files/apply.js";
import { openStream } from "../files/input.js";
import { moveOver, withTemporaryFolder } from "../files/temporary.js";
import { parseRun } from "../json/parse.js";
import type { Run } from "../json/runs.js";
import { keyFilter } from "../warehouse/filter.js";
import { type FileKind, jsonRows, type Rows, SECTIONS } from "../warehouse/rows/sections.js";
import { RowStore } from "../warehouse/rows/store.js";
import { download, redacting } from "./client.js";
import { type Connection, type ConnectionOptions, connect } from "./connection.js";
import { ResponseError } from "./errors.js";
import type { Request } from "./http.js";
import { pullTablesByRest, pullValuesByRest } from "./rest-metadata.js";

export interface PullMetadataOptions extends ConnectionOptions, ExtractOptions {
  /** `.metadata` by default. */
  folder?: string;
  /** Also get sampled values. This may make the server query the warehouse. */
  fieldValues?: boolean;
}

export interface PullMetadataResult {
  /** The endpoint that the tables came from. */
  endpoint: string;
  tables: ExtractTableMetadataResult;
  values?: ExtractFieldValuesResult;
}

const FILE_NAMES = { metadata: "table_metadata.json", values: "field_values.json" };

/** The endpoints that give a whole file, newest first. */
const BULK_REQUESTS: Record<FileKind, Request[]> = {
  metadata: [
    {
      method: "POST",
      path: "api/ee/serialization/metadata/export?with-databases=true&with-tables=true&with-fields=true",
    },
    { method: "GET", path: "api/database/metadata" },
  ],
  values: [{ method: "GET", path: "api/database/field-values" }],
};

/**
 * The statuses that mean that this version, edition, licence or user lacks an endpoint. A server answers 400 when it
 * mistakes the path for `/api/database/:id`.
 */
const UNAVAILABLE = [400, 402, 403, 404, 405];

/** Downloads `file` from the first bulk endpoint that the server has, and returns that endpoint, if any. */
async function downloadInBulk(connection: Connection, kind: FileKind, file: string): Promise<string | undefined> {
  for (const request of BULK_REQUESTS[kind]) {
    try {
      await download(connection, request, file);
      return `/${request.path.split("?")[0]}`;
    } catch (error) {
      if (!(error instanceof ResponseError && UNAVAILABLE.includes(error.status))) throw error;
    }
  }
  return undefined;
}

async function* refusingConnectionDetails(runs: Rows["runs"]): AsyncGenerator<Run> {
  for await (const run of runs) {
    const rows = run.section === "databases" ? mapsIn(parseRun(run)) : [];
    if (rows.some((row) => CONNECTION_KEYS.some((key) => row[key]))) {
      throw new MbtreeError("The server sent connection details with the metadata, so none of it was kept.");
    }
    yield run;
  }
}

/** A streamed response has a success status even if it fails halfway, so the download must parse to its end. */
function checkDownload(kind: FileKind, file: string): Promise<void> {
  const name = `The download of ${FILE_NAMES[kind]}`;
  return RowStore.use(async (store) => {
    const { runs, sections } = jsonRows(await openStream(name, createReadStream(file)), kind);
    await store.load({ runs: refusingConnectionDetails(runs), sections }, "none");
    const absent = SECTIONS[kind].find((section) => !store.sections.has(section));
    if (absent) throw new MbtreeError(`${name} has no "${absent}", although they were asked for.`);
    if (kind === "metadata" && store.databases.all().next().done) {
      throw new MbtreeError(
        `${name} lists no database. Check --database, and give the key's group permission to view and query the data.`,
      );
    }
  });
}

async function pull(
  connection: Connection,
  options: PullMetadataOptions,
  folder: string,
  staging: string,
): Promise<PullMetadataResult> {
  const metadataFile = join(staging, FILE_NAMES.metadata);
  const fieldValuesFile = join(staging, FILE_NAMES.values);
  const endpoint = await downloadInBulk(connection, "metadata", metadataFile);
  const listed = endpoint ? undefined : await pullTablesByRest(connection, metadataFile, options);
  await checkDownload("metadata", metadataFile);

  const warnings: string[] = [];
  if (options.fieldValues && !(await downloadInBulk(connection, "values", fieldValuesFile))) {
    const fields = listed ?? (await pullTablesByRest(connection, join(staging, "listing"), options));
    const selects = keyFilter(options);
    warnings.push(
      ...(await pullValuesByRest(
        connection,
        fields.filter(({ key }) => selects(key)),
        fieldValuesFile,
      )),
    );
  }
  if (options.fieldValues) await checkDownload("values", fieldValuesFile);

  const outputFolder = join(folder, "databases");
  // Values that the server withheld are not known to be gone.
  const prune = options.prune && warnings.length === 0;
  const { tables, values, ...outcome } = await changeFolder(outputFolder, options, async (writer) => ({
    tables: await stageTables({ ...options, inputFile: metadataFile, outputFolder }, writer),
    values: options.fieldValues
      ? await stageValues({ ...options, prune, metadataFile, fieldValuesFile, outputFolder }, writer)
      : undefined,
    warnings: [],
  }));
  tables.warnings.unshift(...outcome.warnings);
  if (values) {
    const pruned = new Set(options.prune ? tables.stale : []);
    values.stale = values.stale.filter((path) => !pruned.has(path));
    values.warnings.push(...warnings);
  }
  if (!options.dryRun) {
    moveOver(metadataFile, join(folder, FILE_NAMES.metadata));
    if (values) moveOver(fieldValuesFile, join(folder, FILE_NAMES.values));
  }
  return { endpoint: endpoint ?? "/api/database/:id/metadata", tables, values };
}

/** Downloads a Metabase's table metadata, on any edition, and extracts it. A failed download changes nothing. */
export async function pullMetadata(options: PullMetadataOptions = {}): Promise<PullMetadataResult> {
  const connection = connect(options);
  const folder = options.folder ?? ".metadata";
  return redacting(connection, () =>
    withTemporaryFolder(folder, (staging) => pull(connection, options, folder, staging)),
  );
}
