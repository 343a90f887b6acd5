import { readdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { holdsEntities, isInKnownFolder } from "../content/tree.js";
import { folderSource } from "../files/source.js";
import { keyOfDocument } from "../warehouse/layout.js";
import { tryYaml } from "../yaml/read.js";

const MOST_FOLDERS = 2000;
const SKIPPED_FOLDERS = /^(?:node_modules|\.git|\.mbtree-tmp-.*|\.?venv|dbt_packages)$/;

function subfolders(folder: string): string[] {
  try {
    const entries = readdirSync(folder, { withFileTypes: true }).filter((entry) => entry.isDirectory());
    return entries
      .map(({ name }) => name)
      .filter((name) => !SKIPPED_FOLDERS.test(name))
      .sort();
  } catch {
    return [];
  }
}

function describesDatabase(folder: string): boolean {
  try {
    return keyOfDocument("database", tryYaml(readFileSync(join(folder, `${basename(folder)}.yaml`)))) !== undefined;
  } catch {
    return false;
  }
}

function holdsContent(folder: string, children: string[]): boolean {
  const known = children.filter((name) => isInKnownFolder(`${name}/`));
  return known.some((name) => {
    const inner = folderSource(join(folder, name));
    const paths = inner.paths.map((path) => `${name}/${path}`);
    return holdsEntities({ ...inner, paths, read: (path) => readFileSync(join(folder, path)) });
  });
}

/** The roots of the trees in a folder, down to `depth` levels below it. */
export function findTrees(start: string, depth: number, only?: "metadata"): { content: string[]; metadata: string[] } {
  const found = { content: [] as string[], metadata: [] as string[] };
  const queue = [{ folder: start, level: 0 }];
  for (const { folder, level } of queue) {
    const children = subfolders(folder);
    if (children.some((name) => describesDatabase(join(folder, name)))) {
      found.metadata.push(folder);
      continue;
    }
    const isContent = !only && holdsContent(folder, children);
    if (isContent) found.content.push(folder);
    for (const name of level < depth ? children : []) {
      const isPart = (isContent || only) && name !== "databases" && isInKnownFolder(`${name}/`);
      if (!isPart && queue.length < MOST_FOLDERS) queue.push({ folder: join(folder, name), level: level + 1 });
    }
  }
  return found;
}
