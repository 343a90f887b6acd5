export type { Key } from "./base/data.js";
export { MbtreeError, UsageError } from "./base/errors.js";
export type { Progress } from "./base/progress.js";
export type { FileChange } from "./files/apply.js";
export { extractSpec } from "./files/bundled.js";
export {
  type ExtractTableMetadataOptions,
  type ExtractTableMetadataResult,
  extractTableMetadata,
} from "./metadata/extract-tables.js";
export {
  type ExtractFieldValuesOptions,
  type ExtractFieldValuesResult,
  extractFieldValues,
} from "./metadata/extract-values.js";
