import { MbtreeError } from "../base/errors.js";
import { dotted } from "../base/keys.js";
import { someOf } from "../base/text.js";
import { SETTINGS_FILE } from "../content/tree.js";
import { halfChanged } from "../files/apply.js";
import type { Examination } from "./examine.js";
import { type Finding, findingsOf } from "./findings.js";

export interface ValidateResult {
  /** The folder that the findings' files are relative to, if the tree is on disk. */
  root?: string;
  files: number;
  errors: number;
  warnings: number;
  findings: Finding[];
  /** With `since`: how many findings were left out as old. */
  old?: number;
  /** What could not be checked. */
  notes: string[];
  /** The databases whose tables and fields no source lists in full. */
  unchecked: string[];
}

/** Throws if the tree is empty, since that must not pass as healthy. */
export function resultOf(examination: Examination, { takesMetadata = true } = {}): ValidateResult {
  const findings = findingsOf(examination);
  const { reading, project, since, old } = examination;
  const { kind, source, metadataBeside, notes = [], unknown = [] } = reading.tree;
  const errors = findings.filter(({ severity }) => severity === "error").length;
  const isEmpty = kind === "content" && !reading.hasEntities && !source.paths.includes(SETTINGS_FILE);
  if (reading.files === 0 || (errors === 0 && isEmpty)) {
    const reason = findings[0] ? ` ${findings[0].file}: ${findings[0].message}` : "";
    throw new MbtreeError(`Nothing to check: ${source.name} has no file that an import would read.${reason}`);
  }
  const unchecked = [...project.known().unchecked].sort();
  const names = someOf(
    unchecked.map((name) => dotted([name])),
    5,
  );
  const advice = takesMetadata ? " Name one with --metadata." : "";
  const more = [
    names && `Tables and fields were not checked for ${names}: no source here lists them all.${advice}`,
    metadataBeside && `The metadata tree in ${metadataBeside} was not itself checked. Name it as the source for that.`,
  ];
  return {
    root: source.folder,
    files: reading.files,
    errors,
    warnings: findings.length - errors,
    findings,
    ...(since && { old }),
    notes: [...more, ...examination.notes, ...halfChanged(source.folder), ...notes, ...unknown].flatMap(
      (text) => text || [],
    ),
    unchecked,
  };
}
