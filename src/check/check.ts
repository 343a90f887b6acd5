import { existsSync } from "node:fs";
import { MbtreeError } from "../base/errors.js";
import type { ProgressOptions } from "../base/progress.js";
import type { DiffResult } from "../diff/changes.js";
import { compareTrees } from "../diff/diff.js";
import { type Base, findBase, isInRepository, isKeptOutOfGit, stagedRevision } from "../files/revisions.js";
import { hasSameFiles } from "../files/source.js";
import { type Examination, examine } from "../findings/examine.js";
import { type Finding, findingsOf } from "../findings/findings.js";
import type { LevelOptions } from "../findings/levels.js";
import { resultOf } from "../findings/result.js";
import { openAt, openTree } from "../project/open-tree.js";
import type { Tree } from "../warehouse/tree.js";
import { uncheckedEdits } from "./unchecked.js";

export interface CheckOptions extends ProgressOptions, LevelOptions {
  /** A git revision, HEAD by default. For a branch, the commit where HEAD parted from it. */
  base?: string;
  /** Check what is staged, not the working tree. */
  staged?: boolean;
  /** The folders of the two trees. With neither, they are looked for in the working folder. */
  content?: string;
  metadata?: string;
}

export interface CheckResult extends DiffResult {
  /** Whether none of the findings `fails`. */
  passed: boolean;
  /** Absent where there is no commit to compare with, and every finding is new. */
  base?: Base;
  staged: boolean;
  /** Those that the base lacks. One in the metadata tree has that tree's folder as its own `root`. */
  findings: (Finding & { root?: string })[];
  /** How many were left out because the base has them too. */
  old: number;
}

function emptied(tree: Tree): Tree {
  return { kind: tree.kind, source: { ...tree.source, paths: [], links: [] } };
}

async function namesOf({
  content,
  metadata,
  onProgress,
}: CheckOptions): Promise<Partial<Record<Tree["kind"], string>>> {
  if (content !== undefined || metadata) return { content, metadata: metadata || undefined };
  const { kind, source, metadataBeside } = await openTree(".", { onProgress });
  return { metadata: metadata === "" ? undefined : metadataBeside, [kind]: source.folder };
}

/** Opens each tree in its two states. */
class Opener {
  readonly notes: string[] = [];

  constructor(
    private readonly base: Base | undefined,
    private readonly staged: string | undefined,
    private readonly options: ProgressOptions,
  ) {}

  async content(name: string): Promise<[Tree, Tree] | undefined> {
    const after = await this.now(name, "content");
    if (after && after.kind !== "content") throw new MbtreeError(`${name} holds metadata, not content.`);
    if (!after) this.notes.push(`Nothing of ${name} is staged or committed, so there is no content to check.`);
    const before = after && (await this.earlier(name, "content"));
    return after && [before?.kind === "content" ? before : emptied(after), after];
  }

  async metadata(name: string): Promise<[Tree | undefined, Tree] | undefined> {
    const staged = this.staged && (await this.now(name, "metadata"));
    if (this.staged && !staged && !name.startsWith("dbt:") && !existsSync(name)) {
      this.notes.push(`${name} does not exist, so the content was checked without it.`);
      return undefined;
    }
    const after = staged || (await openTree(name, this.options, "metadata"));
    const isOutside = !staged && (await isKeptOutOfGit(name));
    const before = isOutside ? after : await this.earlier(name, "metadata");
    if (isOutside && this.base) this.notes.push(`${name} is not kept in git, so a change of it cannot be seen.`);
    return [before && hasSameFiles(before.source, after.source) ? after : before, after];
  }

  private async now(name: string, kind: Tree["kind"]): Promise<Tree | undefined> {
    if (!this.staged) return openTree(name, this.options, kind);
    const tree = await openAt(this.staged, name, kind, this.options);
    if (!tree || !existsSync(name)) return tree;
    // Findings name their files where the user edits them.
    const onDisk = await openTree(name, this.options, kind).catch(() => undefined);
    return { ...tree, source: { ...tree.source, name, folder: onDisk?.source.folder ?? name } };
  }

  private async earlier(name: string, kind: Tree["kind"]): Promise<Tree | undefined> {
    const tree = this.base && (await openAt(this.base.commit, name, kind, this.options));
    if (this.base && !tree) this.notes.push(`${this.base.revision} has no ${name}, so all that it brings is new.`);
    return tree;
  }
}

/** A metadata tree has rules of its own, and is large, so it is examined only if it has changed or stands alone. */
async function examineMetadata(
  [before, after]: [Tree | undefined, Tree],
  options: CheckOptions,
): Promise<Examination | undefined> {
  const isTreeOfFiles = after.kind === "metadata" && !after.silentOn;
  return isTreeOfFiles ? examine({ tree: after }, before && { tree: before }, options) : undefined;
}

/** The one gate: finds what a change of the content or of the metadata adds that is wrong. */
export async function check(options: CheckOptions = {}): Promise<CheckResult> {
  const names = await namesOf(options);
  const home = (names.content ?? names.metadata) as string;
  const hasHistory = !home.startsWith("dbt:") && (await isInRepository(home));
  const base = hasHistory ? await findBase(options.base, home) : undefined;
  const opener = new Opener(base, options.staged ? await stagedRevision(home) : undefined, options);
  const content = names.content === undefined ? undefined : await opener.content(names.content);
  const metadata = names.metadata === undefined ? undefined : await opener.metadata(names.metadata);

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
    notes: [...opener.notes, ...result.notes, ...unchecked.map(({ reason }) => reason)],
  };
}
