import type { ProgressOptions } from "../base/progress.js";
import type { LevelOptions } from "../findings/levels.js";

export interface DocsOptions extends ProgressOptions, LevelOptions {
  /** Content, a source of tables alone, or a folder that holds both. The working folder by default. */
  source?: string;
  /** A source of the warehouse's tables and fields. */
  metadata?: string;
  /** The folder to write: a new one, an empty one, or an earlier site. */
  out: string;
  /** Include the columns' sampled values, which are real data. Never those of a sensitive column. */
  values?: boolean;
}

export interface DocsResult {
  /** The page to open. */
  index: string;
  files: number;
  /** How many there are of each kind, such as `table` or `dashboard`. */
  counts: Record<string, number>;
  findings: number;
  warnings: string[];
}
