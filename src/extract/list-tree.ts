import { type Dirent, readdirSync } from "node:fs";
import { join } from "node:path";
import { mapInParallel, type Task } from "../base/threads.js";
import { isFolder } from "../files/folder.js";
import { TEMPORARY_PREFIX } from "../files/temporary.js";

// What stands where a metadata tree has its files. Links are not followed, and each folder is read once.

/** A table's folder, with the stems of its YAML files. They are joined by `/`, since a list takes twice the memory. */
interface ValuesFolder {
  role: "values";
  path: string;
  stems: string;
}

export type TreeEntry = { role: "database" | "table"; path: string } | ValuesFolder;

interface Folders {
  root: string;
  paths: string[];
}

const FOLDERS_AT_ONCE = 256;

export function splitStems(stems: string): Set<string> {
  return new Set(stems ? stems.split("/") : []);
}

export function listValues({ root, paths }: Folders): ValuesFolder[] {
  return paths.map((path) => {
    const names = readdirSync(`${root}/${path}`).filter((name) => name.endsWith(".yaml"));
    return { role: "values", path, stems: names.map((name) => name.slice(0, -".yaml".length)).join("/") };
  });
}

const LIST_VALUES: Task<Folders, ValuesFolder[]> = { module: import.meta.url, run: listValues };

function entriesIn(root: string, folder: string): Dirent[] {
  return readdirSync(join(root, folder), { withFileTypes: true });
}

function foldersAmong(entries: Dirent[]): string[] {
  return entries.filter((entry) => entry.isDirectory()).map(({ name }) => name);
}

async function* listTables(root: string, folder: string): AsyncGenerator<TreeEntry[]> {
  const entries = entriesIn(root, folder);
  const files = entries.filter((entry) => entry.isFile() && entry.name.endsWith(".yaml"));
  yield files.map(({ name }) => ({ role: "table", path: `${folder}/${name}` }));
  const paths = foldersAmong(entries).map((name) => `${folder}/${name}`);
  const batches: Folders[] = [];
  while (paths.length > 0) batches.push({ root, paths: paths.splice(-FOLDERS_AT_ONCE) });
  yield* mapInParallel(batches, LIST_VALUES);
}

/** Yields the entries in groups, in no particular order. */
export async function* listTree(root: string): AsyncGenerator<TreeEntry[]> {
  for (const database of isFolder(root) ? foldersAmong(entriesIn(root, ".")) : []) {
    // Another writer's folder can vanish at any moment.
    if (database.startsWith(TEMPORARY_PREFIX)) continue;
    const entries = entriesIn(root, database);
    if (entries.some((entry) => entry.isFile() && entry.name === `${database}.yaml`)) {
      yield [{ role: "database", path: `${database}/${database}.yaml` }];
    }
    const folders = foldersAmong(entries);
    if (folders.includes("tables")) yield* listTables(root, `${database}/tables`);
    for (const schema of folders.includes("schemas") ? foldersAmong(entriesIn(root, `${database}/schemas`)) : []) {
      const folder = `${database}/schemas/${schema}`;
      if (foldersAmong(entriesIn(root, folder)).includes("tables")) yield* listTables(root, `${folder}/tables`);
    }
  }
}
