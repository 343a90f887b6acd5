import type { ApplyOptions, FileChange } from "../files/apply.js";
import type { Filters } from "../warehouse/filter.js";

export interface ExtractOptions extends Filters, ApplyOptions {
  /** Write output that does not depend on the order of rows or keys. */
  sort?: boolean;
  /** Remove stale files. */
  prune?: boolean;
  /** Also escape what Windows forbids in file names. On Windows this is always on. */
  portableNames?: boolean;
}

export interface ExtractResult {
  changes: FileChange[];
  /** Files of this format that the input no longer accounts for. With `prune` they are among the changes. */
  stale: string[];
  warnings: string[];
}

export function isPortable({ portableNames }: ExtractOptions): boolean {
  return Boolean(portableNames) || process.platform === "win32";
}
