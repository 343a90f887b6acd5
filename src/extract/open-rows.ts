import type { ProgressOptions } from "../base/progress.js";
import { openSource } from "../files/open.js";
import { isSource } from "../files/source.js";
import { type FileKind, jsonRows, type Rows } from "../warehouse/rows/sections.js";

/** The rows of a JSON file or of an export's data model. */
export async function openRows(name: string, kind: FileKind, options: ProgressOptions): Promise<Rows> {
  const opened = await openSource(name, options);
  return isSource(opened)
    ? (await import("./export-rows.js")).exportRows(opened, kind, options)
    : jsonRows(opened, kind);
}
