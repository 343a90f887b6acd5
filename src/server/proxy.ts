import { BlockList, isIP } from "node:net";
import { unescape as percentDecode } from "node:querystring";
import { MbtreeError } from "../base/errors.js";

// Which proxy a request goes through, by curl's rules.

type Environment = Record<string, string | undefined>;

/** The name of the first variable that is set. Lower case wins over upper case. */
function firstVariable(env: Environment, ...names: string[]): string | undefined {
  return names.flatMap((name) => [name, name.toUpperCase()]).find((name) => env[name]?.trim());
}

function withoutBrackets(host: string): string {
  return host.replace(/^\[(.*)\]/, "$1");
}

/** `range` is an IP address or a CIDR range, such as `10.0.0.0/8`. */
function isInRange(address: string, range: string): boolean {
  const [, network = "", prefix] = /^([^/]*)(?:\/(\d+))?$/.exec(withoutBrackets(range)) ?? [];
  if (isIP(network) !== isIP(address)) return false;
  const family = isIP(address) === 4 ? "ipv4" : "ipv6";
  const most = family === "ipv4" ? 32 : 128;
  const bits = Number(prefix ?? most);
  if (bits > most) return false;
  const list = new BlockList();
  list.addSubnet(network, bits, family);
  return list.check(address, family);
}

function isInDomain(host: string, entry: string): boolean {
  const domain = entry.replace(/^\*?\.?|\.$/g, "");
  return `.${host.replace(/\.$/, "")}`.endsWith(`.${domain}`);
}

/** Whether an entry of NO_PROXY matches. Unlike curl, this also allows a port and a leading `*`, as other tools do. */
function isExempt(url: URL, entry: string): boolean {
  if (entry === "*") return true;
  const [, name = entry, port] = /^(\[.*\]|[^:]*):(\d+)$/.exec(entry) ?? [];
  const urlPort = url.port || (url.protocol === "https:" ? "443" : "80");
  if (port !== undefined && port !== urlPort) return false;
  const host = withoutBrackets(url.hostname);
  return isIP(host) ? isInRange(host, name) : isInDomain(host, name);
}

/** No message repeats the text, because it may hold a password. */
function parseProxy(variable: string, text: string): URL {
  const scheme = /^([a-z][a-z\d]*):\/\//i.exec(text)?.[1]?.toLowerCase();
  if (scheme !== undefined && scheme !== "http" && scheme !== "https") {
    const kind = scheme.startsWith("socks") ? "a SOCKS proxy" : `a proxy of the kind ${scheme}://`;
    throw new MbtreeError(
      `${variable} names ${kind}, which is not supported. Use an HTTP proxy, or list Metabase's host in NO_PROXY.`,
    );
  }
  const href = scheme ? text : `http://${text}`;
  const proxy = URL.canParse(href) ? new URL(href) : undefined;
  // With a bare `/`, `?` or `#` in a password, a part of the login would pass for the host.
  if (!proxy || `${proxy.pathname}${proxy.search}${proxy.hash}`.includes("@")) {
    throw new MbtreeError(
      `${variable} does not hold a URL like http://proxy.example.com:3128. Percent-encode any signs in its password.`,
    );
  }
  // The proxy agents throw on a `%` that starts no escape, so the login is encoded afresh.
  proxy.username = encodeURIComponent(percentDecode(proxy.username));
  proxy.password = encodeURIComponent(percentDecode(proxy.password));
  return proxy;
}

/** Undefined for a direct connection. */
export function proxyFor(url: URL, env: Environment): URL | undefined {
  const variable = firstVariable(env, url.protocol === "https:" ? "https_proxy" : "http_proxy", "all_proxy");
  if (variable === undefined) return undefined;
  const exemptions = env[firstVariable(env, "no_proxy") ?? "no_proxy"]?.toLowerCase().match(/[^\s,]+/g) ?? [];
  if (exemptions.some((entry) => isExempt(url, entry))) return undefined;
  return parseProxy(variable, `${env[variable]}`.trim());
}

/** The forms in which a proxy's own answer could repeat its password. */
export function proxySecrets(proxy: URL | undefined): string[] {
  if (!proxy?.password) return [];
  const password = percentDecode(proxy.password);
  return [password, Buffer.from(`${percentDecode(proxy.username)}:${password}`).toString("base64")];
}
