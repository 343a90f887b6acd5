import type { UnpackResult } from "../archive/unpack.js";
import type { ConnectionOptions } from "./connection.js";
import type { ExportRequest } from "./download-export.js";

export interface ExportOptions extends ConnectionOptions, ExportRequest {
  /** A folder, or an archive if it ends in `.tgz`, `.tar.gz` or `.tar`. */
  target: string;
  fmt?: boolean;
  prune?: boolean;
  dryRun?: boolean;
  /** By default serialization, or the ordinary API on a server without it. */
  via?: "serialization" | "api";
}

export interface ExportResult extends UnpackResult {
  /** The way that was taken. */
  via: "serialization" | "api";
  /** What that way cannot give. */
  notes: string[];
}
