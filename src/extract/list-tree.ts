import { readdirSync } from "node:fs";
import { join } from "node:path";
import { mapInParallel, type Task } from "../base/threads.js";
import { isFolder } from "../files/folder.js";
import { TEMPORARY_PREFIX } from "../files/temporary.js";

// Lists the files of an existing metadata tree. Links are not followed.

/** A table's folder, with the stems of its YAML files. They are joined by `/`, since a list takes twice the memory. */
interface ValuesFolder {
  role: "values";
  path: string;
  stems: string;
}

export type TreeEntry = { role: "database" | "table"; path: string } | ValuesFolder;

interface Group {
  root: string;
  paths: string[];
}

const GROUP_SIZE = 256;

export function splitStems(stems: string): Set<string> {
  return new Set(stems ? stems.split("/") : []);
}

export function listValues({ root, paths }: Group): ValuesFolder[] {
  return paths.map((path) => {
    const names = readdirSync(`${root}/${path}`).filter((name) => name.endsWith(".yaml"));
    return { role: "values", path, stems: names.map((name) => name.slice(0, -".yaml".length)).join("/") };
  });
}

const LIST_VALUES: Task<Group, ValuesFolder[]> = { module: import.meta.url, run: listValues };

/** The YAML files and the folders in a folder. */
function namesIn(root: string, folder: string): Record<"files" | "folders", string[]> {
  const entries = readdirSync(join(root, folder), { withFileTypes: true });
  return {
    files: entries.filter((entry) => entry.isFile() && entry.name.endsWith(".yaml")).map(({ name }) => name),
    folders: entries.filter((entry) => entry.isDirectory()).map(({ name }) => name),
  };
}

/** One folder can hold 100,000 tables, so their paths are made a group at a time. */
function* inGroups(root: string, folder: string, names: string[]): Generator<Group> {
  while (names.length > 0) yield { root, paths: names.splice(-GROUP_SIZE).map((name) => `${folder}/${name}`) };
}

async function* listTables(root: string, folder: string): AsyncGenerator<TreeEntry[]> {
  const { files, folders } = namesIn(root, folder);
  for (const { paths } of inGroups(root, folder, files)) yield paths.map((path) => ({ role: "table", path }));
  yield* mapInParallel(inGroups(root, folder, folders), LIST_VALUES);
}

/** Yields the entries in groups, in no particular order. */
export async function* listTree(root: string): AsyncGenerator<TreeEntry[]> {
  for (const database of isFolder(root) ? namesIn(root, ".").folders : []) {
    // Another writer's folder can vanish at any moment.
    if (database.startsWith(TEMPORARY_PREFIX)) continue;
    const { files, folders } = namesIn(root, database);
    if (files.includes(`${database}.yaml`)) yield [{ role: "database", path: `${database}/${database}.yaml` }];
    if (folders.includes("tables")) yield* listTables(root, `${database}/tables`);
    for (const schema of folders.includes("schemas") ? namesIn(root, `${database}/schemas`).folders : []) {
      const folder = `${database}/schemas/${schema}`;
      if (namesIn(root, folder).folders.includes("tables")) yield* listTables(root, `${folder}/tables`);
    }
  }
}
