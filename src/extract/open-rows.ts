import type { ProgressOptions } from "../base/progress.js";
import { openSource } from "../files/open.js";
import { isSource } from "../files/source.js";
import type { Run } from "../json/runs.js";
import { splitRun } from "../json/split.js";
import { type FileKind, jsonRows, type Rows } from "../warehouse/rows/sections.js";

/**
 * Runs of values are kept short. Rendering them makes many small strings, so a long run's buffers would survive V8's
 * minor garbage collections and pile up until a major one, which costs 90 MB on a large file.
 */
const VALUES_RUN_BYTES = 128 << 10;

async function* inShortRuns(runs: Rows["runs"]): AsyncGenerator<Run> {
  for await (const run of runs) yield* splitRun(run, VALUES_RUN_BYTES);
}

/** The rows of a JSON file or of an export's data model. */
export async function openRows(name: string, kind: FileKind, options: ProgressOptions): Promise<Rows> {
  const opened = await openSource(name, options);
  const rows = isSource(opened)
    ? await (await import("./export-rows.js")).exportRows(opened, kind, options)
    : jsonRows(opened, kind);
  return kind === "values" ? { ...rows, runs: inShortRuns(rows.runs) } : rows;
}
