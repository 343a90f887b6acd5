import { type Data, isMap, type Path } from "../base/data.js";

/** The keys of a database that say how to connect to it. */
export const CONNECTION_KEYS = ["details", "write_data_details", "admin_details"];

const SECRET_NAME =
  /pass(?:word|wd|phrase)?\b|secret|token|credential|(?:api|access|private|client|ssl|tunnel)[-_]?key|keystore|service[-_]account|auth-info|authorization|webhook/i;
const SECRET_INSIDE = /(?:password|pwd|token|secret|api[-_]?key)(?:=[^;&\s{]|": ?"[^"])|:\/\/[^/\s:@]*:[^/\s@]+@/i;

export function isSecret(name: string, value: unknown): boolean {
  if (typeof value !== "string")
    return SECRET_NAME.test(name) && (typeof value === "number" || (isMap(value) && Object.keys(value).length > 0));
  const isSwitch = /^(?:|true|false)$/.test(value) || /-(?:ttl|enabled\??|options|source)$/.test(name);
  return (SECRET_NAME.test(name) && !isSwitch) || SECRET_INSIDE.test(value);
}

function secretsIn(value: unknown, path: Path): Path[] {
  if (isSecret(String(path.at(-1) ?? ""), value)) return [path];
  return isMap(value) ? Object.entries(value).flatMap(([key, item]) => secretsIn(item, [...path, key])) : [];
}

/** Where a file holds passwords, keys or tokens. The model of `settings.yaml` is `Setting`. */
export function findSecrets(model: string, data: Data): Path[] {
  if (model === "Setting") return secretsIn(data, []);
  return model === "Database" || model === "Channel"
    ? CONNECTION_KEYS.flatMap((key) => secretsIn(data[key], [key]))
    : [];
}
