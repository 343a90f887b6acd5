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

/** Publishes true before a SQL parser loads and false afterwards, so that a program can tune the runtime for it. */
export const loadingParser = channel("mbtree:loading-parser");
