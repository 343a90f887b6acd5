import type { ProgressOptions } from "../base/progress.js";
import { openInput } from "../files/input.js";
import { type FileKind, jsonRows, type Rows } from "./sections.js";

export async function openRows(file: string, kind: FileKind, options: ProgressOptions): Promise<Rows> {
  return jsonRows(await openInput(file, options), kind);
}
