import { memoized } from "../base/data.js";
import { MbtreeError } from "../base/errors.js";
import type { ProgressOptions } from "../base/progress.js";
import type { Trees } from "../diff/diff.js";
import {
  type Base,
  findBase,
  formerFolder,
  isInRepository,
  isKeptOutOfGit,
  isSameIn,
  stagedRevision,
} from "../files/revisions.js";
import { hasSameFiles } from "../files/source.js";
import { NoTreeError, openAt, openTree } from "../project/open-tree.js";
import type { Tree } from "../warehouse/tree.js";

export interface StateOptions extends ProgressOptions {
  /** A git revision, HEAD by default. For a branch, the commit where HEAD parted from it. */
  base?: string;
  /** Check what is staged, not the working tree. */
  staged?: boolean;
  /** The folders of the two trees. With neither, they are looked for in the working folder. */
  content?: string;
  metadata?: string;
}

type Names = Partial<Record<Tree["kind"], string>>;

async function namesOf({ content, metadata, staged, onProgress }: StateOptions): Promise<Names> {
  if (content !== undefined || metadata) return { content, metadata: metadata || undefined };
  try {
    const { kind, source, metadataBeside } = await openTree(".", { onProgress });
    return { metadata: metadata === "" ? undefined : metadataBeside, [kind]: source.folder };
  } catch (error) {
    // A hook runs on every branch, also on one that has neither tree.
    if (staged && error instanceof NoTreeError) return {};
    throw error;
  }
}

/** The base borrows the files that are unchanged, and each is asked of both states in turn. This reads it once. */
function keepingLastFile(tree: Tree): Tree {
  return { ...tree, source: { ...tree.source, read: memoized((path: string) => tree.source.read(path)) } };
}

/** Opens each tree as the base has it, and as it is now. `notes` say what that leaves out. */
export async function openStates(options: StateOptions): Promise<Trees & { base?: Base; notes: string[] }> {
  const names = await namesOf(options);
  const sources = Object.values(names).filter((name) => name !== undefined);
  const home = names.content ?? names.metadata ?? ".";
  const hasHistory = !home.startsWith("dbt:") && (await isInRepository(home));
  const base = hasHistory ? await findBase(options.base, home) : undefined;
  const staged = options.staged ? await stagedRevision(home) : undefined;
  if (staged && (sources.length === 0 || (base && (await isSameIn(base.commit, staged, sources))))) {
    return { base, notes: ["Nothing that is staged is in the content or the metadata."] };
  }
  const notes: string[] = [];

  const fromIndex = async (name: string, kind: Tree["kind"]): Promise<Tree | undefined> => {
    const tree = staged && (await openAt(staged, name, kind, options));
    if (!tree) return undefined;
    // Findings name their files where the user edits them.
    const onDisk = await openTree(name, options, kind).catch(() => undefined);
    return { ...tree, source: { ...tree.source, name, folder: onDisk?.source.folder ?? name } };
  };
  const fromBase = async (name: string, { kind, source }: Tree): Promise<Tree | undefined> => {
    const tree = base && (await openAt(base.commit, name, kind, { ...options, similar: source }));
    const former = base && !tree ? await formerFolder(base.commit, source) : undefined;
    return base && former ? openAt(base.commit, former, kind, options) : tree;
  };
  const noteAsNew = (name: string): void => {
    if (base) notes.push(`${base.revision} has no ${name}, so every finding in it is new.`);
  };
  const openContent = async (name: string): Promise<Trees["content"]> => {
    const opened = staged ? await fromIndex(name, "content") : await openTree(name, options);
    if (!opened) {
      notes.push(`Git's index has nothing in ${name}, so there is no content to check.`);
      return undefined;
    }
    const after = keepingLastFile(opened);
    if (after.kind !== "content") throw new MbtreeError(`${name} holds metadata, not content.`);
    const before = await fromBase(name, after);
    if (before?.kind === "content") return [before, after];
    noteAsNew(name);
    return [{ kind: "content", source: { ...after.source, paths: [], links: [] } }, after];
  };
  const openMetadata = async (name: string): Promise<Trees["metadata"]> => {
    const indexed = await fromIndex(name, "metadata");
    const after = indexed ?? (await openTree(name, options, "metadata"));
    const before = await fromBase(name, after);
    if (before) return [hasSameFiles(before.source, after.source) ? after : before, after];
    if (indexed || (!staged && !(await isKeptOutOfGit(name)))) {
      noteAsNew(name);
      return [undefined, after];
    }
    // Use the same metadata for the base. Otherwise a fault that was already there would fail every change.
    if (base) notes.push(`${name} is not in git, so a change of it cannot be seen.`);
    return [after, after];
  };
  return {
    base,
    content: names.content === undefined ? undefined : await openContent(names.content),
    metadata: names.metadata === undefined ? undefined : await openMetadata(names.metadata),
    notes,
  };
}
