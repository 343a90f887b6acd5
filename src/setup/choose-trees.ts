import { existsSync, statSync } from "node:fs";
import { dirname, join, posix, resolve } from "node:path";
import { asList, asMap, asText, mapsIn } from "../base/data.js";
import { MbtreeError, UsageError } from "../base/errors.js";
import { someOf } from "../base/text.js";
import { walkFolder } from "../files/folder.js";
import { inlineText } from "../yaml/metabase-style.js";
import { patchYaml } from "../yaml/patch.js";
import { readYaml } from "../yaml/read.js";
import { findTrees } from "./find-trees.js";
import { isWithin, pathFrom, type Repository, textOf } from "./repository.js";
import { readSettings, SETTINGS_NAME } from "./settings.js";

/** Sources as the user would type them: paths are relative to the working folder. */
export interface Trees {
  content?: string;
  metadata?: string;
}

const KINDS = ["content", "metadata"] as const;
const SEARCH_DEPTH = 3;

export function isPath(source: string | undefined): source is string {
  return source !== undefined && !/^(?:git|dbt):/.test(source);
}

/** A renamed folder can leave an empty one behind, or one of ignored files. */
function isGone(source: string | undefined): boolean {
  if (!isPath(source)) return false;
  const stats = statSync(source, { throwIfNoEntry: false });
  if (!stats?.isDirectory()) return !stats;
  for (const path of walkFolder(source)) {
    if (/\.(?:ya?ml|json)$/.test(path)) return false;
  }
  return true;
}

/** The flags win, then the settings. A tree is searched for when there are no settings, or its folder is gone. */
export function chooseTrees({ folder, warnings }: Repository, flags: Trees, settings: Trees | undefined): Trees {
  const found = findTrees(folder, SEARCH_DEPTH);
  const choose = (kind: keyof Trees): string | undefined => {
    const names = someOf(found[kind].map((path) => pathFrom(".", path)));
    let source = flags[kind] ?? settings?.[kind];
    if (flags[kind] === undefined && (!settings || isGone(source))) {
      if (!settings && found[kind].length > 1) {
        throw new UsageError(`There are several ${kind} trees (${names}). Name one with --${kind}.`);
      }
      if (found[kind].length === 1) source = found[kind][0];
    }
    if (source && isGone(source)) {
      warnings.push(`There is no ${kind} in ${source}. If it has moved, name its folder with --${kind}.`);
    } else if (source === undefined && found[kind].length > 0) {
      warnings.push(`${SETTINGS_NAME} names no ${kind}, but there is some in ${names}. Add it with --${kind}.`);
    }
    return source || undefined;
  };
  const trees = { content: choose("content"), metadata: choose("metadata") };
  if (settings || trees.content || trees.metadata) return trees;
  throw new MbtreeError(
    "There is no tree here. Run mbtree export or pull-metadata first, or name the folders with --content and --metadata.",
  );
}

export function currentTrees(folder: string): Trees | undefined {
  const file = join(folder, SETTINGS_NAME);
  return statSync(file, { throwIfNoEntry: false }) && readSettings(file);
}

/**
 * The folder for `mbtree.yaml`. It is `start`, unless `start` is inside a tree that an `mbtree.yaml` further up names.
 * That file's folder is used then, because a second file would hide its rules.
 */
export function settingsFolder(start: string): string {
  let folder = start;
  while (!existsSync(join(folder, SETTINGS_NAME)) && dirname(folder) !== folder) folder = dirname(folder);
  const trees = currentTrees(folder);
  return [trees?.content, trees?.metadata].some((tree) => isPath(tree) && isWithin(tree, start)) ? folder : start;
}

/** Changes only the paths in `mbtree.yaml`, so that its rules and comments stay. */
export function planSettings(repository: Repository, trees: Trees, before: Trees | undefined): void {
  const file = join(repository.folder, SETTINGS_NAME);
  const text = before ? textOf(file) : "# Paths start at this file.\n";
  const old = asMap(readYaml(SETTINGS_NAME, Buffer.from(text)));
  const data = structuredClone(old);
  const place = (source: string | undefined): string | undefined => (isPath(source) ? resolve(source) : source);
  const changed = KINDS.filter((kind) => place(trees[kind]) !== place(before?.[kind]));
  if (changed.length === 0) return;
  for (const kind of changed) {
    const source = trees[kind];
    data[kind] = isPath(source) ? pathFrom(repository.folder, source) : source;
    if (source === undefined) delete data[kind];
  }
  // A glob that starts with the content's folder has to follow it.
  const oldStart = posix.normalize(`${old.content}/`);
  const follow = (glob: unknown): unknown =>
    asText(glob)?.startsWith(oldStart) ? posix.join(`${data.content}`, `${glob}`.slice(oldStart.length)) : glob;
  for (const override of changed.includes("content") && data.content ? mapsIn(data.overrides) : []) {
    override.files = asList(override.files).map(follow);
  }
  const lines = changed.map((kind) => `${kind}: ${inlineText(`${data[kind]}`)}\n`).join("");
  const hasOnlyComments = text.replace(/#.*/g, "").trim() === "";
  repository.write(
    file,
    hasOnlyComments ? text.replace(/[^\n]$/, "$&\n") + lines : patchYaml(SETTINGS_NAME, text, data),
  );
}
