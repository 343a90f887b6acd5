import { existsSync, realpathSync } from "node:fs";
import { join, resolve } from "node:path";
import { groupBy } from "../base/data.js";
import { MbtreeError, UsageError } from "../base/errors.js";
import { earlierSource, tryGit } from "./git.js";
import type { Source } from "./source.js";

/** The commit that a change is compared with. */
export interface Base {
  /** The revision as the user gave it. */
  revision: string;
  commit: string;
  /** Whether `revision` is a branch, so that `commit` is where HEAD parted from it. */
  isMergeBase: boolean;
}

/** Runs git in the repository that holds a source. Undefined if it fails, or there is no repository. */
function ask(source: string, ...args: string[]): Promise<string | undefined> {
  return tryGit(earlierSource("git:HEAD", source), args);
}

export async function isInRepository(source: string): Promise<boolean> {
  return (await ask(source, "rev-parse", "--git-dir")) !== undefined;
}

/** HEAD by default. Undefined before the first commit. */
export async function findBase(given: string | undefined, source: string): Promise<Base | undefined> {
  const revision = given?.replace(/^git:/, "") ?? "HEAD";
  if (/^-|:|^$/.test(revision)) throw new UsageError(`"${given}" is not a git revision, such as HEAD or main.`);
  const commit = await ask(source, "rev-parse", "--verify", "--quiet", `${revision}^{commit}`);
  if (!commit && revision === "HEAD") return undefined;
  if (!commit) throw new MbtreeError(`Git knows no "${revision}". In a shallow clone, fetch it first.`);
  const fullName = revision === "HEAD" ? "" : await ask(source, "rev-parse", "--symbolic-full-name", revision);
  if (!/^refs\/(?:heads|remotes)\//.test(fullName ?? "")) return { revision, commit, isMergeBase: false };
  const shared = await ask(source, "merge-base", "HEAD", commit);
  if (shared) return { revision, commit: shared, isMergeBase: true };
  throw new MbtreeError(`HEAD and ${revision} have no commit in common. In a shallow clone, fetch more history.`);
}

/** A revision that holds what is staged. */
export async function stagedRevision(source: string): Promise<string> {
  const tree = await ask(source, "write-tree");
  if (tree) return tree;
  throw new MbtreeError(
    "Cannot read what is staged. That needs a git repository without unresolved conflicts, whose index is not locked by another git command. To see the cause, run git write-tree.",
  );
}

const FILES_TO_TRACE = 20;

/**
 * Finds where a tree was in `commit`, if it has been moved since: in a folder that held most of its files and no longer
 * exists.
 */
export async function formerFolder(commit: string, { name, folder, paths }: Source): Promise<string | undefined> {
  const top = folder && (await ask(name, "rev-parse", "--show-toplevel"));
  const listing = top && (await ask(name, "ls-tree", "-r", "-z", "--name-only", "--full-tree", commit));
  if (!top || !listing) return undefined;
  const sample = paths.filter((_, index) => index % Math.ceil(paths.length / FILES_TO_TRACE) === 0);
  const folders = listing
    .split("\0")
    .flatMap((file) =>
      sample.flatMap((path) => (file.endsWith(`/${path}`) ? join(top, file.slice(0, -path.length)) : [])),
    );
  const likely = [...groupBy(folders, String)].filter(
    ([old, files]) => files.length > sample.length / 2 && !existsSync(old),
  );
  return likely.length === 1 ? likely[0]?.[0] : undefined;
}

/** Whether two revisions have the same files in these sources. False if that cannot be told. */
export async function isSameIn(first: string, second: string, sources: string[]): Promise<boolean> {
  const paths = sources.map((source) => `:(literal)${resolve(source)}`);
  const isOnDisk = sources.every((source) => existsSync(source) && realpathSync(source) === resolve(source));
  return isOnDisk && (await ask(sources[0] as string, "diff", "--quiet", first, second, "--", ...paths)) !== undefined;
}

/** Whether git will never hold this source: it is ignored, outside any repository, standard input or a dbt source. */
export async function isKeptOutOfGit(source: string): Promise<boolean> {
  if (source.startsWith("git:")) return false;
  if (source === "-" || source.startsWith("dbt:") || !(await isInRepository(source))) return true;
  return (await ask(source, "check-ignore", "--quiet", realpathSync(source))) !== undefined;
}
