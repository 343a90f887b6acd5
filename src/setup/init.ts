import { spawnSync } from "node:child_process";
import { appendFileSync, existsSync, mkdirSync, readFileSync } from "node:fs";
import { delimiter, dirname, join, posix, relative, resolve } from "node:path";
import { MbtreeError, UsageError } from "../base/errors.js";
import { someOf } from "../base/text.js";
import { bundled } from "../files/bundled.js";
import { inlineText } from "../yaml/metabase-style.js";
import { findTrees } from "./find-trees.js";
import { readSettings, SETTINGS_NAME } from "./settings.js";

export interface InitOptions {
  /** The working folder by default. */
  folder?: string;
  /** The trees, if they cannot be found. */
  content?: string;
  metadata?: string;
  /** Also write the pre-commit hook, and the pull-request workflow. */
  hook?: boolean;
  workflow?: boolean;
  dryRun?: boolean;
}

export interface InitResult {
  /** What was set up, in words. Empty if all was there. */
  done: string[];
  warnings: string[];
}

interface Step {
  what: string;
  run(): void;
}

type Trees = Pick<InitOptions, "content" | "metadata">;

const SEARCH_DEPTH = 3;

function git(folder: string, ...args: string[]): string | undefined {
  const { status, stdout } = spawnSync("git", args, { cwd: folder, encoding: "utf8" });
  return status === 0 ? stdout.trim() : undefined;
}

function pathFrom(folder: string, path: string): string {
  return /^(?:git|dbt):/.test(path) ? path : relative(folder, path).replaceAll("\\", "/") || ".";
}

function chooseTrees(folder: string, options: InitOptions): Trees {
  if (existsSync(join(folder, SETTINGS_NAME))) return readSettings(join(folder, SETTINGS_NAME));
  const found = findTrees(folder, SEARCH_DEPTH);
  const choose = (kind: keyof Trees): string | undefined => {
    if (options[kind] === undefined && found[kind].length > 1) {
      throw new UsageError(`There are several ${kind} trees (${someOf(found[kind])}). Name one with --${kind}.`);
    }
    return (options[kind] ?? found[kind][0]) || undefined;
  };
  const trees = { content: choose("content"), metadata: choose("metadata") };
  if (trees.content || trees.metadata) return trees;
  throw new MbtreeError(
    "There is no tree here. Run mbtree export or pull-metadata first, or name the folders with --content and --metadata.",
  );
}

/** Appending to a file that is not there creates it, so nothing is ever overwritten. */
function adding(file: string, text: string, mode?: number): Step {
  const run = (): void => {
    mkdirSync(dirname(file), { recursive: true });
    appendFileSync(file, text, { mode });
  };
  return { what: relative(".", file), run };
}

/** How git is to start mbtree. Its configuration and its hooks stay on this machine, so a full path will do. */
function ownCommand(): string {
  const folders = (process.env.PATH ?? "").split(delimiter).filter((folder) => !folder.includes("node_modules"));
  if (folders.some((folder) => existsSync(join(folder, "mbtree")))) return "mbtree";
  return `node '${bundled("bin/mbtree.js").replaceAll("\\", "/").replaceAll("'", "'\\''")}'`;
}

function mergeDriver(folder: string, content: string): Step[] {
  const file = join(folder, ".gitattributes");
  const text = existsSync(file) ? readFileSync(file, "utf8") : "";
  const pattern = posix.join(pathFrom(folder, content), "**/*.yaml");
  const line = `${/[\s"]/.test(pattern) ? JSON.stringify(pattern) : pattern} merge=mbtree\n`;
  const configure = (): void => {
    git(folder, "config", "merge.mbtree.name", "Metabase content, merged by meaning");
    const result = git(
      folder,
      "config",
      "merge.mbtree.driver",
      `${ownCommand().replaceAll("%", "%%")} merge-file %O %A %B`,
    );
    if (result === undefined) throw new MbtreeError("git would not take the merge driver. Is .git/config writable?");
  };
  return [
    ...(/^[^#\n]*\bmerge=mbtree\b/m.test(text) ? [] : [adding(file, /[^\n]$/.test(text) ? `\n${line}` : line)]),
    ...(git(folder, "config", "merge.mbtree.driver")
      ? []
      : [{ what: "the merge driver in git's configuration", run: configure }]),
  ];
}

/** An example file, with this repository's folders in place of the usual ones. */
function recipe(name: string, root: string, trees: Trees): string {
  const inRepository = (path: string | undefined, usual: string): string => {
    const own = path === undefined || /^(?:git|dbt):/.test(path) ? usual : pathFrom(root, path);
    if (/^[\w./-]+$/.test(own)) return own;
    throw new MbtreeError(
      `The hook and the workflow need plain folder names, and "${own}" is not. Adapt examples/workflows/${name} by hand.`,
    );
  };
  const folders: Record<string, string> = {
    metabase: inRepository(trees.content, "metabase"),
    ".metadata": inRepository(trees.metadata, ".metadata"),
  };
  return readFileSync(bundled(`dist/workflows/${name}`), "utf8")
    .replace(/Copy to \S+\. /, "")
    .replace(/\bmetabase\b|\.metadata\b/g, (usual) => folders[usual] as string)
    .replaceAll('"./**"', '"**"')
    .replaceAll("npx mbtree", ownCommand);
}

/** Writes `mbtree.yaml` and sets git up. It overwrites nothing, and a second run changes nothing. */
export async function init(options: InitOptions = {}): Promise<InitResult> {
  const folder = resolve(options.folder ?? ".");
  const trees = chooseTrees(folder, options);
  const up = git(folder, "rev-parse", "--show-cdup");
  const root = up === undefined ? undefined : resolve(folder, up);
  if (!root && (options.hook || options.workflow)) {
    throw new MbtreeError("This is no git repository. Run git init first.");
  }
  const steps: Step[] = [];
  const warnings = root
    ? []
    : ["This is no git repository, so the merge driver was not set up. Run git init, then this again."];
  const create = (file: string, text: string, mode?: number): void => {
    if (!existsSync(file)) {
      steps.push(adding(file, text, mode));
    } else if (readFileSync(file, "utf8") !== text) {
      warnings.push(`${relative(".", file)} is there already, and was left as it is.`);
    }
  };
  if (!existsSync(join(folder, SETTINGS_NAME))) {
    const lines = (["content", "metadata"] as const).map(
      (key) => trees[key] && `${key}: ${inlineText(pathFrom(folder, trees[key]))}\n`,
    );
    create(join(folder, SETTINGS_NAME), `# Paths start at this file.\n${lines.join("")}`);
  }
  if (root && trees.content) steps.push(...mergeDriver(folder, trees.content));
  if (root && options.hook) {
    if (!trees.content) {
      throw new UsageError("The hook checks content, and there is none. Name its folder with --content.");
    }
    create(
      resolve(folder, `${git(folder, "rev-parse", "--git-path", "hooks/pre-commit")}`),
      recipe("pre-commit", root, trees),
      0o755,
    );
  }
  if (root && options.workflow) {
    create(join(root, ".github/workflows/metabase-pull-request.yml"), recipe("metabase-pull-request.yml", root, trees));
  }
  for (const step of options.dryRun ? [] : steps) step.run();
  return { done: steps.map(({ what }) => what), warnings };
}
