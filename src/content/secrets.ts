import { asMap, type Data, isMap, type Path } from "../base/data.js";
import type { ModelName } from "./model-name.js";

/** The keys of a database that say how to connect to it. */
export const CONNECTION_KEYS = ["details", "write_data_details", "admin_details"];

const SECRET_NAME =
  /pass(?:word|wd|phrase)?\b|secret|token|credential|(?:api|access|private|client|ssl|tunnel)[-_]?key|keystore|service[-_]account|auth-info|authorization|webhook/i;
const SECRET_INSIDE = /(?:password|pwd|token|secret|(?:api|private|access)[-_]?key)(?:=[^;&\s{]|"\s*:\s*"[^"])/i;

/** Matches a credential in a URL. A placeholder such as `{{column}}` does not count. */
const SECRET_IN_URL =
  /([?&;](?:[\w.-]*(?:token|secret|password|signature|credential|(?:api|access|auth|app|subscription)[-_]?key)|key|sig|pwd|pass|auth|jwt|appid)=)(?!\(secret\))[^&#\s"'<>){][^&#\s"'<>)]*|(:\/\/[^/\s:@]*:)[^/\s@]+(?=@)/gi;

/** Matches a password in a connection string, such as the argument of `dblink`. */
const SECRET_IN_CONNECTION = /((?:'|\b(?:host|port|dbname|user)=[^\s']{1,255} +)password=)[^\s'{(]+/gi;

export const HIDDEN = "(secret)";

/** Hides the credentials in any URLs and connection strings in a text. */
export function withoutUrlSecrets(text: string): string {
  if (!text.includes("=") && !text.includes("@")) return text;
  return text.replace(SECRET_IN_URL, `$1$2${HIDDEN}`).replace(SECRET_IN_CONNECTION, `$1${HIDDEN}`);
}

export function isSecret(name: string, value: unknown): boolean {
  if (typeof value !== "string") {
    return SECRET_NAME.test(name) && (typeof value === "number" || (isMap(value) && Object.keys(value).length > 0));
  }
  const isSwitch = /^(?:|true|false)$/.test(value) || /-(?:ttl|enabled\??|options|source)$/.test(name);
  return (SECRET_NAME.test(name) && !isSwitch) || SECRET_INSIDE.test(value) || withoutUrlSecrets(value) !== value;
}

/** The paths of the secrets in a value. An item of a list is judged by the key that holds the list. */
export function secretsIn(value: unknown, path: Path): Path[] {
  if (isSecret(path.findLast((step) => typeof step === "string") ?? "", value)) return [path];
  const entries = Array.isArray(value) ? [...value.entries()] : Object.entries(asMap(value));
  return entries.flatMap(([step, item]) => secretsIn(item, [...path, step]));
}

/** Where a file holds passwords, keys or tokens. The model of `settings.yaml` is `Setting`. */
export function findSecrets(model: ModelName | undefined, data: Data): Path[] {
  if (model === "Setting") return secretsIn(data, []);
  return model === "Database" || model === "Channel"
    ? CONNECTION_KEYS.flatMap((key) => secretsIn(data[key], [key]))
    : [];
}
