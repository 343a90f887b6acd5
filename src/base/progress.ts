import { channel } from "node:diagnostics_channel";

export interface Progress {
  task: string;
  done: number;
  total?: number;
  unit: "bytes" | "files" | "requests" | "rows" | "seconds";
}

export interface ProgressOptions {
  /** Called often while a long job runs. */
  onProgress?: (progress: Progress) => void;
}

/** Gets true before the SQL parser is loaded and false after, for a program that wants to tune the runtime for it. */
export const loadingParser = channel("mbtree:loading-parser");
