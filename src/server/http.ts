import http, { type IncomingMessage } from "node:http";
import https from "node:https";
import { pipeline, Readable } from "node:stream";
import { createGunzip } from "node:zlib";
import { redact } from "../base/redact.js";
import type { Chunks } from "../files/input.js";
import type { Connection } from "./connection.js";
import { NetworkError, networkError, ResponseError, tunnelRefused } from "./errors.js";

// This uses `node:http` because `fetch` has built-in time limits, and an import can be silent for hours.

const READ_TIMEOUT_SECONDS = 3600;
const KEEP_ALIVE_MS = 30_000;
const MAX_REDIRECTS = 5;

export interface Request {
  method: "GET" | "POST";
  /** Relative to the base URL, with its query. */
  path: string;
  headers?: Record<string, string>;
  body?: Chunks;
}

export interface Response {
  url: URL;
  status: number;
  headers: IncomingMessage["headers"];
  body: Chunks;
}

async function agentFor(
  { base, proxy, ending: { signal } }: Connection,
  isUpload: boolean,
): Promise<http.Agent | false | undefined> {
  // An upload is never retried, so it gets a new connection: a reused one may have died.
  if (!proxy) return isUpload ? false : undefined;
  if (base.protocol === "https:") return new (await import("https-proxy-agent")).HttpsProxyAgent(proxy, { signal });
  return new (await import("http-proxy-agent")).HttpProxyAgent(proxy, { signal });
}

async function sendOnce(connection: Connection, { method, headers, body }: Request, url: URL): Promise<Response> {
  const seconds = connection.timeout ?? (body ? 0 : READ_TIMEOUT_SECONDS);
  const { signal } = connection.ending;
  const request = (url.protocol === "https:" ? https : http).request(url, {
    method,
    agent: await agentFor(connection, body !== undefined),
    headers: { "user-agent": "mbtree", "accept-encoding": "gzip", ...connection.headers, ...headers },
    timeout: seconds * 1000,
    signal,
  });
  let silence: NetworkError | undefined;
  const response = await new Promise<IncomingMessage>((resolve, reject) => {
    const giveUp = (): void => {
      silence = new NetworkError(
        `${url.origin} was silent for ${seconds} seconds. Allow more with --timeout.`,
        "SILENT",
      );
      request.destroy(silence);
      reject(silence);
    };
    // Until a proxy has opened its tunnel, there is no socket to time out.
    const connecting = seconds > 0 ? setTimeout(giveUp, seconds * 1000).unref() : undefined;
    request.on("socket", (socket) => {
      clearTimeout(connecting);
      socket.setKeepAlive(true, KEEP_ALIVE_MS);
    });
    // The agent would pass the proxy's refusal off as the server's answer.
    request.on("proxyConnect", ({ statusCode }: { statusCode: number }) => {
      if (statusCode !== 200) reject(tunnelRefused(statusCode, connection.proxy as URL, url));
    });
    if (seconds > 0) request.on("timeout", giveUp);
    request
      .on("response", resolve)
      .on("error", (error) => reject(silence ?? networkError(error, url, connection.proxy)));
    if (body) {
      Readable.from(body)
        .on("error", (error) => request.destroy(error))
        .pipe(request);
    } else {
      request.end();
    }
  });
  async function* chunks(): Chunks {
    try {
      yield* response.headers["content-encoding"] === "gzip" ? pipeline(response, createGunzip(), () => {}) : response;
    } catch (error) {
      throw silence ?? networkError(error, url, connection.proxy);
    } finally {
      // A server may answer before it has read all of an upload.
      if (body) request.destroy();
    }
  }
  const status = response.statusCode ?? 0;
  if (status >= 300 && status < 400) request.destroy();
  return { url, status, headers: response.headers, body: chunks() };
}

/** Follows redirects only within the base URL's origin, so that credentials go nowhere else. */
export async function send(connection: Connection, request: Request): Promise<Response> {
  let url = new URL(request.path, connection.base);
  for (let redirects = 0; ; redirects++) {
    const response = await sendOnce(connection, request, url);
    const { status, headers } = response;
    if (status < 300 || status >= 400) return response;
    const next =
      headers.location !== undefined && URL.canParse(headers.location, url.href)
        ? new URL(headers.location, url)
        : undefined;
    const keepsMethod = request.method === "GET" || status === 307 || status === 308;
    if (!next || next.origin !== url.origin || !keepsMethod || request.body || redirects === MAX_REDIRECTS) {
      const target = next ? redact(next.origin + next.pathname, connection.secrets) : "nowhere";
      const advice =
        "If Metabase is there, put that address in --url. If it is a login page, give the gateway its credentials with --header.";
      throw new ResponseError(
        `HTTP ${status}: the server redirects to ${target}, which is not followed. ${advice}`,
        status,
      );
    }
    url = next;
  }
}
