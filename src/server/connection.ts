import { setMaxListeners } from "node:events";
import { validateHeaderName, validateHeaderValue } from "node:http";
import { unescape as percentDecode } from "node:querystring";
import { UsageError } from "../base/errors.js";
import type { ProgressOptions } from "../base/progress.js";
import { proxyFor, proxySecrets } from "./proxy.js";

export interface ConnectionOptions extends ProgressOptions {
  /** The base URL, with a path prefix if there is one. Else `MB_URL` or `METABASE_URL`. */
  url?: string;
  /** Else `MB_API_KEY` or `METABASE_API_KEY`. */
  apiKey?: string;
  /** Else `MB_SESSION_TOKEN`. An API key wins. */
  sessionToken?: string;
  /** Sent with every request, for a gateway. Their values count as secrets. */
  headers?: Record<string, string>;
  /** How many seconds the server may stay silent. The default is an hour, and no limit for an import. */
  timeout?: number;
}

export interface Connection extends ProgressOptions {
  /** Ends in `/`, and holds no credentials. */
  base: URL;
  /** One proxy serves all requests, since none leaves the origin of `base`. */
  proxy: URL | undefined;
  headers: Record<string, string>;
  timeout: number | undefined;
  /** What must never be shown. */
  secrets: string[];
  /** Aborted when the job is over, to cancel the requests that are still under way. */
  ending: AbortController;
}

function firstSet(...values: (string | undefined)[]): string | undefined {
  return values.map((value) => value?.trim()).find(Boolean);
}

function parseBase(text: string | undefined): URL {
  if (!text) throw new UsageError("Say which Metabase to use, with --url or MB_URL.");
  // The text is not repeated, because it may hold a password.
  if (!/^https?:\/\//i.test(text) || !URL.canParse(text)) {
    throw new UsageError("The Metabase URL must look like https://metabase.example.com.");
  }
  const { href, search, hash } = new URL(text);
  return new URL(href.slice(0, href.length - search.length - hash.length).replace(/\/*$/, "/"));
}

function checkHeader(name: string, value: string): void {
  try {
    validateHeaderName(name);
    validateHeaderValue(name, value);
  } catch {
    throw new UsageError("A credential or header holds a character that HTTP does not allow, such as a line break.");
  }
}

/** Hiding a short everyday word, such as the `prod` of `X-Env`, would garble what the server says. */
function isSensitive([name, value]: [string, string]): boolean {
  return value.length >= 8 || /key|token|secret|auth|pass|cookie|session/.test(name);
}

export function connect(options: ConnectionOptions): Connection {
  const { env } = process;
  const base = parseBase(firstSet(options.url, env.MB_URL, env.METABASE_URL));
  const apiKey = firstSet(options.apiKey, ...(options.sessionToken ? [] : [env.MB_API_KEY, env.METABASE_API_KEY]));
  const session = firstSet(options.sessionToken, env.MB_SESSION_TOKEN);
  const password = percentDecode(base.password);
  const login = base.username && Buffer.from(`${percentDecode(base.username)}:${password}`).toString("base64");
  const given = {
    ...(login && { authorization: `Basic ${login}` }),
    ...(apiKey ? { "x-api-key": apiKey } : session && { "x-metabase-session": session }),
    ...options.headers,
  };
  const headers = Object.fromEntries(Object.entries(given).map(([name, value]) => [name.toLowerCase(), value]));
  if (Object.keys(headers).length === 0) {
    throw new UsageError("Set MB_API_KEY to an API key of the Administrators group, or MB_SESSION_TOKEN.");
  }
  for (const [name, value] of Object.entries(headers)) checkHeader(name, value);
  const proxy = proxyFor(base, env);
  const secrets = [
    ...Object.entries(headers)
      .filter(isSensitive)
      .flatMap(([, value]) => [value, value.replace(/^\w+ /, "")]),
    password,
    base.password,
    ...proxySecrets(proxy),
  ];
  base.username = base.password = "";
  const ending = new AbortController();
  setMaxListeners(0, ending.signal);
  return { base, proxy, headers, timeout: options.timeout, secrets, ending, onProgress: options.onProgress };
}
