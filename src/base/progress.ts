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
