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
  /** How the content was actually fetched. */
  via: "serialization" | "api";
  /** What an export by that method lacks. */
  notes: string[];
}
