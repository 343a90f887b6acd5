import type { ProgressOptions } from "../base/progress.js";
import { isSource, openSource } from "../files/source.js";
import { type FileKind, jsonRows, type Rows } from "./sections.js";

/** The rows of a JSON file or of an export's data model. */
export async function openRows(name: string, kind: FileKind, options: ProgressOptions): Promise<Rows> {
  const opened = await openSource(name, options);
  return isSource(opened)
    ? (await import("./export-rows.js")).exportRows(opened, kind, options)
    : jsonRows(opened, kind);
}
