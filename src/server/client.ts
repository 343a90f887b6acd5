import { createWriteStream } from "node:fs";
import { pipeline } from "node:stream/promises";
import { asMap, type Data, detach } from "../base/data.js";
import { MbtreeError } from "../base/errors.js";
import { redact } from "../base/redact.js";
import { type Chunks, peek, withProgress } from "../files/input.js";
import { serverMessage } from "../json/diagnose.js";
import { readJson, type Streaming } from "../json/stream.js";
import type { Connection } from "./connection.js";
import { isHtml, loginPage, statusError } from "./errors.js";
import { type Request, type Response, send } from "./http.js";
import { withRetries } from "./retry.js";

const MAX_TEXT_BYTES = 256 << 20;
const CONCURRENT_REQUESTS = 4;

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

/** Makes a read-only request, with retries, and passes the body of a successful response to `consume`. */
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

/** A JSON object of modest size. */
export async function getJson(connection: Connection, path: string): Promise<Data> {
  return asMap(await read(connection, { method: "GET", path }, (body) => readJson(`The answer to ${path}`, body)));
}

/**
 * Streams the rows of a response to `visit`, each only once even if the request is retried. The rows are the response
 * itself, or the lists under the keys in `sections`. Returns the rest of the response.
 */
export async function getRows(
  connection: Connection,
  path: string,
  visit: (row: Data) => void,
  sections = ["data", "items"],
): Promise<Data> {
  const seen = new Set<unknown>();
  const streaming: Streaming = {
    isStreamed: (section) => sections.includes(section),
    visit(item) {
      const row = asMap(item);
      const id = `${row.model}${row.id}`;
      if (!seen.has(id)) visit(row);
      seen.add(detach(id));
    },
  };
  const answer = await read(connection, { method: "GET", path }, (body) =>
    readJson(`The answer to ${path}`, body, streaming),
  );
  if (Array.isArray(answer)) return {};
  if (!sections.some((section) => Array.isArray(answer[section]))) throw unexpected(path, answer);
  return answer;
}

export function unexpected(path: string, answer: Data): MbtreeError {
  return new MbtreeError(
    `The answer to ${path} is not what Metabase gives: ${serverMessage(answer) ?? "it lacks its list"}.`,
  );
}

/** Works through the items a few at a time. After a failure, no new one is begun. */
export async function inParallel<T>(items: T[], work: (item: T, index: number) => Promise<void>): Promise<void> {
  let next = 0;
  const worker = async (): Promise<void> => {
    while (next < items.length) await work(items[next] as T, next++);
  };
  await Promise.all(Array.from({ length: CONCURRENT_REQUESTS }, worker)).finally(() => {
    next = items.length;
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
