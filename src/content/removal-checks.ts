import { posix } from "node:path";
import { MbtreeError } from "../base/errors.js";
import { someOf } from "../base/text.js";
import type { Source } from "../files/source.js";
import { idOf } from "./identity.js";
import { describe, filesOf, type Outline, type Summary } from "./outline.js";
import type { Role } from "./references/walk.js";
import { withContents } from "./selection.js";
import { explainSkipped, linksInContent } from "./skipped.js";
import { isInKnownFolder } from "./tree.js";

// What `--since --prune` makes sure of before it archives anything.

/**
 * Gives `orders` for `orders.yaml`, `Orders.yml` and `.orders.yaml.orig`, and undefined for a file that is not YAML.
 */
function stemOf(path: string): string | undefined {
  return /^\.?(.*)\.ya?ml\b/.exec(posix.basename(path).toLowerCase())?.[1];
}

function entityIdsIn(text: string): unknown[] {
  return Array.from(text.matchAll(/\bentity_id["']?:\s*["']?([\w-]+)/g), ([, id]) => id);
}

/**
 * Refuses if a removed entity's file is still there, but cannot be read as that entity.
 * `added` are the files of new entities, as a damaged `serdes/meta` makes an old one look new.
 */
export function requireDeleted(tree: Source, present: Summary[], removed: Summary[], added: string[]): void {
  if (removed.length === 0) return;
  const read = new Set(present.flatMap(filesOf));
  const unread = tree.paths.filter((path) => !read.has(path) && (isInKnownFolder(path) || explainSkipped(tree, path)));
  const byStem = new Map(unread.map((path) => [stemOf(path), path]));
  const byId = new Map(
    [...unread, ...added].flatMap((path) => entityIdsIn(`${tree.read(path)}`).map((id) => [id, path] as const)),
  );
  const links = linksInContent(tree);
  const remains = removed.flatMap((summary) => {
    const file =
      byId.get(idOf(summary.identity)) ??
      byStem.get(stemOf(summary.path)) ??
      links.find((link) => `${summary.path}/`.startsWith(`${link}/`));
    return file ? [`the ${describe(summary)} (${file})`] : [];
  });
  if (remains.length > 0) {
    throw new MbtreeError(
      `--prune would archive what is not deleted, but has a damaged, misnamed or linked file: ${someOf(remains)}. Repair each such file, or delete it.`,
    );
  }
}

/** The entities that are neither archived nor inside something that is. */
export function liveEntities(outline: Outline): Summary[] {
  const trash = withContents(
    outline,
    outline.summaries.filter(({ archived }) => archived),
  );
  return outline.summaries.filter((summary) => !trash.has(summary));
}

const VERBS: Partial<Record<Role, string>> = { use: "uses", container: "is in", link: "links to" };

/** Describes each reference that one of `users` has to a removed entity, in one of the given roles. */
function referencesTo(removed: Summary[], users: Summary[], roles: Role[]): string[] {
  const byIdentity = new Map(removed.map((summary) => [summary.identity, summary]));
  const texts = users.flatMap((user) =>
    user.links.flatMap(({ target, role }) => {
      const used = roles.includes(role) && byIdentity.get(target);
      return used ? [`the ${describe(user)} ${VERBS[role]} the ${describe(used)}`] : [];
    }),
  );
  return [...new Set(texts)];
}

/** Refuses if one of `users` is built on a removed entity, shows it or lies in it. */
export function requireUnused(removed: Summary[], users: Summary[], where: string, remedy: string): void {
  const uses = referencesTo(removed, users, ["use", "container"]);
  if (uses.length > 0) {
    throw new MbtreeError(`--prune would archive what is still in use ${where}: ${someOf(uses)}. ${remedy}`);
  }
}

/** What only links to an archived item still works, so that is no reason to refuse. */
export function linkWarnings(removed: Summary[], users: Summary[]): string[] {
  const links = referencesTo(removed, users, ["link"]);
  return links.length > 0 ? [`Some links will lead to archived items: ${someOf(links)}.`] : [];
}
