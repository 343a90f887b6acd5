/// <reference types="node" preserve="true" />

export { type PackOptions, type PackResult, pack } from "./archive/pack.js";
export { type UnpackOptions, type UnpackResult, unpack } from "./archive/unpack.js";
export { MbtreeError, UsageError } from "./base/errors.js";
export type { Key } from "./base/keys.js";
export type { Progress } from "./base/progress.js";
export { type CheckOptions, type CheckResult, check } from "./check/check.js";
export { generateEntityId, generateUuid } from "./content/generate.js";
export type { Change, Detail, DiffResult, Unknown } from "./diff/changes.js";
export { type DiffOptions, diff } from "./diff/diff.js";
export { type DuplicateOptions, type DuplicateResult, duplicate } from "./edit/duplicate.js";
export { type FmtOptions, type FmtResult, fmt } from "./edit/format.js";
export { type RemapOptions, type RemapResult, remap } from "./edit/remap.js";
export {
  type ExtractTableMetadataOptions,
  type ExtractTableMetadataResult,
  extractTableMetadata,
} from "./extract/extract-tables.js";
export {
  type ExtractFieldValuesOptions,
  type ExtractFieldValuesResult,
  extractFieldValues,
} from "./extract/extract-values.js";
export type { FileChange } from "./files/apply.js";
export { extractSchema, extractSpec } from "./files/bundled.js";
export type { Broken } from "./findings/breaks.js";
export type { Finding } from "./findings/findings.js";
export type { ValidateResult } from "./findings/result.js";
export type { Category, Severity } from "./findings/rule.js";
export type { RuleId } from "./findings/rules/index.js";
export { type LineageNode, type LineageOptions, type LineageResult, lineage } from "./lineage/lineage.js";
export { type MergeFileOptions, type MergeFileResult, mergeFile } from "./merge/merge-file.js";
export { type Hit, type SearchOptions, type SearchResult, search } from "./search/search.js";
export type { ConnectionOptions } from "./server/connection.js";
export { exportContent } from "./server/export.js";
export type { ExportOptions, ExportResult } from "./server/export-options.js";
export { type ImportOptions, type ImportResult, importContent } from "./server/import.js";
export type { ImportPlan } from "./server/plan.js";
export { type PullMetadataOptions, type PullMetadataResult, pullMetadata } from "./server/pull-metadata.js";
export { type InitOptions, type InitResult, init } from "./setup/init.js";
export { type ShowOptions, type ShowResult, show } from "./show/show.js";
export { docs } from "./site/docs.js";
export type { DocsOptions, DocsResult } from "./site/options.js";
export {
  type ValidateOptions,
  type ValidateSchemaResult,
  validate,
  validateSchema,
} from "./validate/validate.js";
