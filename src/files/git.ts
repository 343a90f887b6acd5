import { spawn } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, realpathSync } from "node:fs";
import { dirname, isAbsolute, posix, relative, resolve } from "node:path";
import { buffer, text } from "node:stream/consumers";
import { MbtreeError, UsageError } from "../base/errors.js";
import { shorten } from "../base/text.js";
import { Window } from "../json/window.js";
import { isFolder } from "./folder.js";
import { type Chunks, type Input, openStream } from "./input.js";
import { PackedFiles } from "./packed.js";
import type { Source } from "./source.js";

/** A symbolic link and a submodule. */
const LINK_MODES: unknown[] = ["120000", "160000"];
/** Longer than the line that `git cat-file --batch` puts before an object. */
const HEADER_BYTES = 128;
const SHA1_LENGTH = 40;
/** YAML, and the folders where entities keep other files. */
const WANTED = /\.ya?ml$|(?:^|\/)(?:data_apps|custom_viz_plugins)\//i;

/**
 * The name of an earlier state of `source`. A bare `git:<ref>` means the source's own path at that revision, in the
 * repository that holds it. Any other name is complete already, and comes back as it is.
 */
export function earlierSource(earlier: string, source: string): string {
  if (!/^git:[^:]+$/.test(earlier)) return earlier;
  if (source.startsWith("git:")) return source.replace(/^git:[^:]*/, () => earlier);
  if (source === "-" || source.startsWith("dbt:")) {
    const what = source === "-" ? "Standard input" : source;
    throw new UsageError(`${what} has no earlier state in git. Name the state in full, such as ${earlier}:<path>.`);
  }
  // Git keeps a symbolic link as a link, so the history is that of what it points at.
  return `${earlier}:${existsSync(source) ? realpathSync(source) : resolve(source)}`;
}

/** A full path is looked up in the repository that holds it, wherever the command runs. */
function placeOf(name: string): { ref: string; given: string; folder: string; path: string } {
  const [ref = "", ...rest] = name.slice("git:".length).split(":");
  const given = rest.join(":") || ".";
  let folder = isAbsolute(given) ? given : ".";
  while (!isFolder(folder) && dirname(folder) !== folder) {
    folder = dirname(folder);
  }
  return {
    ref,
    given,
    folder,
    path: posix.normalize((isAbsolute(given) ? relative(folder, given) : given).replaceAll("\\", "/")),
  };
}

async function* git(name: string, args: string[], input = ""): Chunks {
  const { folder } = placeOf(name);
  // A hook may run with GIT_DIR alone, and git would then take any folder for the top of the repository.
  const keepsGitDir = folder === "." || process.env.GIT_WORK_TREE;
  const child = spawn("git", args, {
    cwd: folder,
    env: { ...process.env, ...(!keepsGitDir && { GIT_DIR: undefined }) },
  });
  const status = new Promise((done) => child.on("close", done).on("error", done));
  const stderr = text(child.stderr);
  // If git stops reading, its status says why.
  child.stdin.on("error", () => {}).end(input);
  yield* child.stdout;
  if ((await status) instanceof Error) throw new MbtreeError(`Cannot read ${name}: git is not installed.`);
  if (await status) throw new MbtreeError(`Cannot read ${name}: ${shorten(await stderr).replace(/^fatal: /, "")}`);
}

/** Runs git in the repository that holds a `git:` source, and returns its output. Undefined if it fails. */
export function tryGit(name: string, args: string[]): Promise<string | undefined> {
  return text(git(name, args)).then(
    (answer) => answer.trim(),
    () => undefined,
  );
}

async function whyAbsent(name: string, ref: string, path: string): Promise<string> {
  const parts = path.split("/");
  for (const [index, part] of parts.entries()) {
    const start = parts.slice(0, index + 1).join("/");
    if (
      part &&
      part !== ".." &&
      (await text(git(name, ["ls-tree", "--", `${ref}^{tree}`, start]))).startsWith("160000")
    ) {
      return `"${start}" is a submodule. Run the command inside it, with one of its own revisions`;
    }
  }
  return `"${placeOf(name).given}" does not exist in ${ref}`;
}

/** The type and id of what the name points at. */
export async function findObject(name: string): Promise<{ type: string; id: string }> {
  const { ref, path } = placeOf(name);
  if (!ref || name.includes("\n")) throw new MbtreeError(`Cannot read ${name}: write git:<ref> or git:<ref>:<path>.`);
  const answer = await text(git(name, ["cat-file", "--batch-check"], `${ref}^{tree}\n${ref}:./${path}\n`));
  const [tree, object] = answer.split("\n").map((line) => /^([0-9a-f]+) (tree|blob) \d+$/.exec(line));
  if (!tree) throw new MbtreeError(`Cannot read ${name}: git knows no "${ref}". In a shallow clone, fetch it first.`);
  if (!object) throw new MbtreeError(`Cannot read ${name}: ${await whyAbsent(name, ref, path)}.`);
  return { id: object[1] as string, type: object[2] as string };
}

/**
 * A source's paths by their git blob ids. The ids are computed here, because git overlooks changes to a file that is
 * marked `assume-unchanged`. `like` is any id from the repository, and shows which hash function it uses.
 */
function pathsByBlob(source: Source | undefined, like: string): Map<string, string> {
  const paths = new Map<string, string>();
  for (const path of source?.paths.filter((one) => WANTED.test(one)) ?? []) {
    const bytes = (source as Source).read(path);
    const hash = createHash(like.length === SHA1_LENGTH ? "sha1" : "sha256");
    paths.set(hash.update(`blob ${bytes.length}\0`).update(bytes).digest("hex"), path);
  }
  return paths;
}

/**
 * Reads `git:<ref>[:<path>]` from the repository's objects, without a checkout. Only what a tree can need is loaded,
 * and of that only what the `similar` source lacks.
 */
export async function openGit(name: string, similar?: Source): Promise<Source | Input> {
  const { type, id } = await findObject(name);
  if (type === "blob") return openStream(name, git(name, ["cat-file", "blob", id]));
  const listing = (await buffer(git(name, ["ls-tree", "-r", "-z", "--full-tree", id]))).toString();
  const entries = Array.from(listing.matchAll(/(\d+) \w+ (\w+)\t([^\0]*)\0/g), ([, mode, blob = "", path = ""]) => ({
    mode,
    blob,
    path,
  }));
  const wanted = entries.filter(({ mode, path }) => !LINK_MODES.includes(mode) && WANTED.test(path));
  const atHand = pathsByBlob(similar, id);
  const lacking = wanted.filter(({ blob }) => !atHand.has(blob));
  const output = git(name, ["cat-file", "--batch", "--buffer"], lacking.map(({ blob }) => `${blob}\n`).join(""));
  const window = new Window(name, output[Symbol.asyncIterator]());
  const files = new PackedFiles();
  for (const { path } of lacking) {
    await window.load(HEADER_BYTES);
    const size = Number(
      window
        .take(window.bytes.indexOf("\n") + 1)
        .toString()
        .split(" ")[2],
    );
    await window.load(size + 1);
    if (!(window.bytes.length > size)) throw new MbtreeError(`Cannot read ${name}: git does not have ${path}.`);
    files.add(path, window.take(size + 1).subarray(0, size));
  }
  const borrowed = new Map(wanted.map(({ blob, path }) => [path, atHand.get(blob)]));
  return {
    name,
    paths: [...borrowed.keys()].sort(),
    links: entries.filter(({ mode }) => LINK_MODES.includes(mode)).map(({ path }) => path),
    read(path) {
      const there = borrowed.get(path);
      return similar && there !== undefined ? similar.read(there) : files.read(path);
    },
  };
}
