const HIDDEN = "[secret]";
/** Hiding anything shorter would garble messages and protect nothing. */
const SHORTEST_SECRET = 4;
/** The server's log may print a database's connection details as a Clojure map or as JSON. */
const DETAIL = /([:"][\w-]*(?:password|secret|token|-key|-json)[\w-]*(?:": ?| ))"(?:[^"\\]|\\.)*"/gi;

/** Hides secrets in a text. Every message from a server passes through here before it is shown. */
export function redact(text: string, secrets: readonly string[]): string {
  const forms = secrets
    .filter(({ length }) => length >= SHORTEST_SECRET)
    .flatMap((secret) => [secret, encodeURIComponent(secret), JSON.stringify(secret).slice(1, -1)]);
  const hidden = forms
    .sort((a, b) => b.length - a.length)
    .reduce((result, secret) => result.replaceAll(secret, HIDDEN), text);
  return hidden.replace(DETAIL, `$1"${HIDDEN}"`);
}
