import { randomUUID } from "node:crypto";
import { createReadStream, statSync } from "node:fs";
import { MbtreeError } from "../base/errors.js";
import { logErrors, logWarnings } from "../content/server-log.js";
import { type Chunks, withProgress } from "../files/input.js";
import { readText } from "./client.js";
import type { Connection } from "./connection.js";
import { withQuery } from "./download-export.js";
import { bodyMessage, isHtml, loginPage, NetworkError, neverConnected, ResponseError, statusError } from "./errors.js";
import { type Request, send } from "./http.js";

export interface ImportRequest {
  continueOnError?: boolean;
  fullStacktrace?: boolean;
  /** Rebuild the search index afterwards. On by default. */
  reindex?: boolean;
}

function multipartRequest(connection: Connection, archive: string, options: ImportRequest): Request {
  const boundary = `mbtree-${randomUUID()}`;
  const disposition = 'Content-Disposition: form-data; name="file"; filename="metabase_data.tgz"';
  const head = Buffer.from(`--${boundary}\r\n${disposition}\r\nContent-Type: application/gzip\r\n\r\n`);
  const tail = Buffer.from(`\r\n--${boundary}--\r\n`);
  const { size } = statSync(archive);
  async function* body(): Chunks {
    yield head;
    yield* withProgress(createReadStream(archive), "Uploading", size, connection);
    yield tail;
  }
  const path = withQuery("api/ee/serialization/import", [
    ["continue_on_error", options.continueOnError || undefined],
    ["full_stacktrace", options.fullStacktrace || undefined],
    ["reindex", options.reindex === false ? false : undefined],
  ]);
  const headers = {
    "content-type": `multipart/form-data; boundary=${boundary}`,
    "content-length": `${head.length + size + tail.length}`,
  };
  return { method: "POST", path, headers, body: body() };
}

function withPartialImportNote(error: unknown): unknown {
  const wasRefused =
    error instanceof ResponseError ? error.status < 500 : error instanceof NetworkError && neverConnected(error.code);
  if (wasRefused || !(error instanceof MbtreeError)) return error;
  const mayBeRunning = error instanceof NetworkError || (error instanceof ResponseError && error.status > 500);
  error.message += ` The import may be partly applied${mayBeRunning ? ", or still running" : ""}: import --dry-run shows what is left to do.`;
  return error;
}

/** Sends an archive, once, and reads the log for errors whatever the status says. */
export async function upload(
  connection: Connection,
  archive: string,
  options: ImportRequest,
): Promise<ReturnType<typeof logWarnings>> {
  const started = Date.now();
  const request = multipartRequest(connection, archive, options);
  const tick = setInterval(
    () =>
      connection.onProgress?.({
        task: "Importing for",
        done: Math.round((Date.now() - started) / 1000),
        unit: "seconds",
      }),
    1000,
  );
  try {
    const response = await send(connection, request);
    const log = await readText(connection, response);
    if (response.status >= 400) throw statusError(response.status, response.url, log);
    const type = response.headers["content-type"] ?? "";
    if (isHtml(log) || type.includes("html")) throw loginPage(response.url);
    if (response.status !== 200 || type.includes("json") || /^\s*\{\s*"(?:via|cause|trace|error|errors)"/.test(log)) {
      throw new MbtreeError(
        `The import failed: the answer (HTTP ${response.status}) is not an import log but: ${bodyMessage(log) || "nothing"}.`,
      );
    }
    const errors = logErrors(log);
    if (errors) throw new MbtreeError(`The import failed: ${errors}`);
    const { warnings, losses } = logWarnings(log);
    if (!log.includes("Starting deserialization")) {
      warnings.push("The server's answer does not say that the import started. Check with import --dry-run.");
    }
    return { warnings, losses };
  } catch (error) {
    throw withPartialImportNote(error);
  } finally {
    clearInterval(tick);
  }
}
