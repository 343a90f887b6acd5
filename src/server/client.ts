import { createWriteStream } from "node:fs";
import { pipeline } from "node:stream/promises";
import type { Data } from "../base/data.js";
import { MbtreeError } from "../base/errors.js";
import { redact } from "../base/redact.js";
import { type Chunks, peek, withProgress } from "../files/input.js";
import { parseRun } from "../json/parse.js";
import { readRuns } from "../json/runs.js";
import type { Connection } from "./connection.js";
import { isHtml, loginPage, statusError } from "./errors.js";
import { type Request, type Response, send } from "./http.js";
import { withRetries } from "./retry.js";

const MAX_TEXT_BYTES = 256 << 20;

/** A body as text that is safe to show. */
export async function readText(connection: Connection, { body }: Response): Promise<string> {
  const parts: Buffer[] = [];
  let size = 0;
  for await (const chunk of body) {
    size += chunk.length;
    if (size > MAX_TEXT_BYTES) throw new MbtreeError(`The server's answer is larger than ${MAX_TEXT_BYTES >> 20} MB.`);
    parts.push(chunk);
  }
  return redact(Buffer.concat(parts).toString(), connection.secrets);
}

/** Makes a request that changes nothing, again if need be, and hands a successful body to `consume`. */
function read<T>(
  connection: Connection,
  request: Request,
  consume: (body: Chunks, response: Response) => Promise<T>,
): Promise<T> {
  return withRetries(connection.ending.signal, async () => {
    const response = await send(connection, request);
    const { status, url, headers } = response;
    if (status >= 400) throw statusError(status, url, await readText(connection, response), headers["retry-after"]);
    const { head, chunks } = await peek(url.pathname, response.body);
    if (!isHtml(head.toString())) return consume(chunks, response);
    await readText(connection, { ...response, body: chunks });
    throw loginPage(url);
  });
}

export function download(connection: Connection, request: Request, file: string): Promise<void> {
  return read(connection, request, (body, { headers }) => {
    const total = headers["content-encoding"] ? undefined : Number(headers["content-length"]) || undefined;
    return pipeline(withProgress(body, "Downloading", total, connection), createWriteStream(file));
  });
}

/** A JSON object of modest size. Long numbers in its lists keep their digits. */
export function getJson(connection: Connection, path: string): Promise<Data> {
  return read(connection, { method: "GET", path }, async (body) => {
    const json: Data = {};
    for await (const run of readRuns(`The answer to ${path}`, body, json)) {
      json[run.section] = (json[run.section] as unknown[]).concat(parseRun(run));
    }
    return json;
  });
}

/** Runs a job against a server. Whatever part of it fails, no credential is in the message. */
export async function redacting<T>(connection: Connection, job: () => Promise<T>): Promise<T> {
  try {
    return await job();
  } catch (error) {
    if (error instanceof Error) {
      error.message = redact(error.message, connection.secrets);
      error.stack &&= redact(error.stack, connection.secrets);
    }
    throw error;
  } finally {
    connection.ending.abort();
  }
}
