import { asMap } from "../base/data.js";
import { MbtreeError } from "../base/errors.js";
import { shorten } from "../base/text.js";
import { logErrors } from "../content/server-log.js";
import { serverMessage } from "../json/diagnose.js";

/** The server answered, but not with what was asked for. */
export class ResponseError extends MbtreeError {
  constructor(
    message: string,
    readonly status: number,
    readonly retryAfterSeconds?: number,
  ) {
    super(message);
  }
}

/** The connection failed, or broke before the response was complete. */
export class NetworkError extends MbtreeError {
  constructor(
    message: string,
    readonly code: string,
  ) {
    super(message);
  }
}

export function isHtml(body: string): boolean {
  return /^\s*<(?:!doctype|html|head|body|\?xml|script|meta)/i.test(body);
}

export function loginPage(url: URL): ResponseError {
  const advice = "It is probably a login page: check --url, and give a gateway its credentials with --header.";
  return new ResponseError(
    `${url.origin}${url.pathname} answered with a web page instead of Metabase's API. ${advice}`,
    200,
  );
}

/** What an error body says, whether it is JSON, a log or a line of text. */
export function bodyMessage(body: string): string {
  if (isHtml(body)) return shorten(/<title>([^<]*)/i.exec(body)?.[1] ?? "a web page");
  try {
    const json: unknown = JSON.parse(body);
    const { errors, "specific-errors": specific } = asMap(json);
    return shorten(serverMessage(json) ?? JSON.stringify(specific ?? errors ?? json), 600);
  } catch {
    return logErrors(body) ?? shorten(body, 600);
  }
}

const WITHOUT_SERIALIZATION =
  "export and pull-metadata work without it. import cannot: the ordinary API does not keep entity ids.";

function advice(status: number, url: URL, body: string): string | undefined {
  const isEnterprise = url.pathname.includes("/api/ee/");
  if (status === 401) {
    return "Metabase did not accept the credentials. Check MB_API_KEY, or log in again for a new MB_SESSION_TOKEN.";
  }
  if (status === 402) {
    return `This Metabase's licence lacks the serialization feature, which needs a Pro or Enterprise plan. ${WITHOUT_SERIALIZATION}`;
  }
  if (status === 403 && isHtml(body)) return "A gateway refused the request. Give it its credentials with --header.";
  if (status === 403) return "The credentials are not allowed to do this. Use an API key of the Administrators group.";
  if (status === 404 && isEnterprise && !isHtml(body)) {
    return `There is no such endpoint. Serialization needs the Enterprise build of Metabase; also check --url and its path prefix. ${WITHOUT_SERIALIZATION}`;
  }
  if (status === 404) return `There is nothing at ${url.origin}${url.pathname}. Check --url and its path prefix.`;
  if (status === 407) return "The proxy wants credentials. Put them in HTTPS_PROXY or HTTP_PROXY.";
  if (status === 413) {
    return "The upload is larger than a proxy allows. Raise its limit, or send less with --no-data-model or --collection.";
  }
  return undefined;
}

export function statusError(status: number, url: URL, body: string, retryAfter?: string): ResponseError {
  const said = bodyMessage(body);
  const hint = said.startsWith("Serialization failed")
    ? " Add the collections that it needs to --collection, or use --continue-on-error."
    : "";
  const message = advice(status, url, body) ?? `${url.pathname} failed: ${said || "no reason given"}${hint}`;
  const seconds = /^\d+$/.test(retryAfter ?? "")
    ? Number(retryAfter)
    : (Date.parse(retryAfter ?? "") - Date.now()) / 1000;
  return new ResponseError(`HTTP ${status}: ${message}`, status, seconds >= 0 ? seconds : undefined);
}

/** The proxy answered CONNECT with something other than a tunnel, so the server has seen nothing. */
export function tunnelRefused(status: number, proxy: URL, url: URL): NetworkError {
  const remedy =
    status === 407
      ? "It wants other credentials: put them in HTTPS_PROXY."
      : "Have it allow that host, or list the host in NO_PROXY.";
  return new NetworkError(
    `The proxy ${proxy.origin} refused to connect to ${url.host} (CONNECT, HTTP ${status}). ${remedy}`,
    // ECONNREFUSED is retried, and EPROTO is not.
    status >= 500 || status === 429 ? "ECONNREFUSED" : "EPROTO",
  );
}

function networkMessage(code: string, place: string): string {
  if (/CERT|SELF_SIGNED|UNABLE_TO_VERIFY/.test(code)) {
    return `The certificate of ${place} is not trusted (${code}). Name your CA's file in NODE_EXTRA_CA_CERTS.`;
  }
  if (neverConnected(code)) return `Cannot reach ${place} (${code}). Check --url, the network and the proxy variables.`;
  return `The connection to ${place} broke off (${code}).`;
}

export function networkError(error: unknown, url: URL, proxy: URL | undefined): MbtreeError {
  if (error instanceof MbtreeError) return error;
  const { code = "EUNKNOWN" } = error as NodeJS.ErrnoException;
  const place = proxy ? `${url.origin} through the proxy ${proxy.origin}` : url.origin;
  return new NetworkError(networkMessage(code, place), code);
}

export function neverConnected(code: string): boolean {
  return /^(?:ECONNREFUSED|ENOTFOUND|EAI_AGAIN|EHOSTUNREACH|ENETUNREACH|EPROTO|ConnectionRefused)$|CERT|SELF_SIGNED|UNABLE_TO_VERIFY/.test(
    code,
  );
}
