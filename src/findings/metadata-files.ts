import { mapInParallel, type Task } from "../base/threads.js";
import { folderSource } from "../files/source.js";
import { type MetadataFacts, metadataFacts } from "../project/metadata-links.js";
import { CheckedFile } from "./file.js";
import { checkFile } from "./file-problems.js";
import type { RuleGroup } from "./rule.js";
import { RULE_GROUPS } from "./rules/index.js";

// Checks the files of a large metadata tree on two threads. Content is checked on one: so much is kept of a card
// that sending it between threads costs as much as the second thread saves.

const FILES_A_BATCH = 100;

interface Batch {
  folder: string;
  paths: string[];
  /** Indexes in `RULE_GROUPS`. */
  groups: number[];
}

/** The facts of a healthy file. Any other file gives undefined, and is left for the caller to check. */
type Checked = MetadataFacts | undefined;

export function checkBatch({ folder, paths, groups }: Batch): Checked[] {
  const tree = { kind: "metadata", source: folderSource(folder, paths) } as const;
  const chosen = groups.map((index) => RULE_GROUPS[index] as RuleGroup);
  return paths.map((path) => {
    const file = new CheckedFile(tree, path);
    const { place, key, data } = file;
    const isHealthy = place && key && !checkFile(file, [], chosen);
    return isHealthy ? metadataFacts({ path, place, key, data }) : undefined;
  });
}

const CHECK_BATCH: Task<Batch, Checked[]> = { module: import.meta.url, run: checkBatch };

function* batchesOf(folder: string, paths: string[], groups: number[]): Generator<Batch> {
  for (let start = 0; start < paths.length; start += FILES_A_BATCH) {
    yield { folder, paths: paths.slice(start, start + FILES_A_BATCH), groups };
  }
}

/** Yields the files in the order of `paths`, a batch at a time. */
export function checkMetadataFiles(folder: string, paths: string[], groups: RuleGroup[]): AsyncGenerator<Checked[]> {
  const indexes = groups.map((group) => (RULE_GROUPS as RuleGroup[]).indexOf(group));
  return mapInParallel(batchesOf(folder, paths, indexes), CHECK_BATCH);
}
