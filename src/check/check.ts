import { MbtreeError } from "../base/errors.js";
import type { DiffResult } from "../diff/changes.js";
import { compareTrees, type DrawingOptions } from "../diff/diff.js";
import { halfChanged } from "../files/apply.js";
import type { Base } from "../files/revisions.js";
import { type Examination, examine } from "../findings/examine.js";
import { type Finding, findingsOf } from "../findings/findings.js";
import type { LevelOptions } from "../findings/levels.js";
import { resultOf } from "../findings/result.js";
import type { Tree } from "../warehouse/tree.js";
import { openStates, type StateOptions } from "./states.js";
import { uncheckedEdits } from "./unchecked.js";

export interface CheckOptions extends StateOptions, LevelOptions, DrawingOptions {}

export interface CheckResult extends DiffResult {
  /** Whether none of the findings `fails`. */
  passed: boolean;
  /** Absent where there is no commit to compare with, and every finding is new. */
  base?: Base;
  staged: boolean;
  /** The new findings. A finding in the metadata tree has that tree's folder as its `root`. */
  findings: (Finding & { root?: string })[];
  /** How many findings were left out because the base has them too. */
  old: number;
}

/**
 * Applies the rules for metadata trees. These trees are large, so `check` does so only if the tree has changed or there
 * is no content.
 */
async function examineMetadata(
  [before, after]: [Tree | undefined, Tree],
  options: CheckOptions,
): Promise<Examination | undefined> {
  const isTreeOfFiles = after.kind === "metadata" && !after.silentOn;
  return isTreeOfFiles ? examine({ tree: after }, before && { tree: before }, options) : undefined;
}

/** Finds the problems that a change to the content or the metadata introduces. */
export async function check(options: CheckOptions = {}): Promise<CheckResult> {
  const { base, content, metadata, notes } = await openStates(options);
  const [interrupted] = [content, metadata].flatMap((states) => halfChanged(states?.[1].source.folder));
  if (interrupted) throw new MbtreeError(interrupted);
  const isWorthExamining = metadata && (metadata[0] !== metadata[1] || !content);
  const ofMetadata = isWorthExamining ? await examineMetadata(metadata, options) : undefined;
  const { result, examination } = await compareTrees({ content, metadata }, options, true);
  const findings = [
    ...(examination ? resultOf(examination).findings : []),
    ...(ofMetadata ? findingsOf(ofMetadata).map((finding) => ({ ...finding, root: metadata?.[1].source.folder })) : []),
  ];
  const unchecked = examination ? uncheckedEdits(examination) : [];
  return {
    passed: !findings.some(({ fails }) => fails),
    base,
    staged: Boolean(options.staged),
    findings,
    old: (examination?.old ?? 0) + (ofMetadata?.old ?? 0),
    ...result,
    unknown: [...result.unknown, ...unchecked],
    notes: [...notes, ...result.notes, ...unchecked.map(({ reason }) => reason)],
  };
}
