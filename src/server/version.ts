import { asMap } from "../base/data.js";
import { MbtreeError } from "../base/errors.js";
import { type Entity, toEntity } from "../content/entity.js";
import { isEntityFile } from "../content/tree.js";
import { forEachFile, type Source } from "../files/source.js";
import { tryYaml } from "../yaml/read.js";
import { getJson } from "./client.js";
import type { Connection } from "./connection.js";
import { REQUIREMENTS, type Requirement } from "./requirements.js";

/** Undefined if the server does not say. */
export async function versionOf(connection: Connection): Promise<{ major: number; tag: string } | undefined> {
  const properties = await getJson(connection, "api/session/properties").catch((error) => {
    if (error instanceof MbtreeError) return {};
    throw error;
  });
  const tag = `${asMap(asMap(properties).version).tag}`;
  // The first number is the edition: `v1.61.2` is Metabase 61.
  const major = Number(/^v?[01]\.(\d+)/.exec(tag)?.[1]);
  return Number.isNaN(major) ? undefined : { major, tag };
}

/** Refuses a server that is known to be too old for a tree. Returns a warning if the server gives no version. */
export async function requireVersion(connection: Connection, tree: Source): Promise<string[]> {
  const examples = new Map<Requirement, string>();
  await forEachFile(tree.paths.filter(isEntityFile), "Reading", {}, (path) => {
    const entity = toEntity(path, tryYaml(tree.read(path)));
    for (const requirement of entity ? REQUIREMENTS : []) {
      if (!examples.has(requirement) && requirement.isIn(entity as Entity)) examples.set(requirement, path);
    }
  });
  if (examples.size === 0) return [];
  const version = await versionOf(connection);
  if (!version) {
    const all = Array.from(examples.keys(), ({ what }) => what).join("; ");
    return [`The server does not say its version, so it may be too old for what is here: ${all}.`];
  }
  const unmet = [...examples].filter(([{ since }]) => version.major < since);
  if (unmet.length === 0) return [];
  const reasons = unmet.map(([{ what, since }, path]) => `${what}, as in ${path}, need ${since} or later`);
  throw new MbtreeError(
    `The target is Metabase ${version.major} (${version.tag}), and ${reasons.join("; ")}. Upgrade it, or use --force.`,
  );
}
