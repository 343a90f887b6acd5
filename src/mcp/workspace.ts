import { resolve } from "node:path";
import { MbtreeError, UsageError } from "../base/errors.js";
import type { ProgressOptions } from "../base/progress.js";
import { findObject } from "../files/git.js";
import { Watch } from "../files/watch.js";
import type { LevelOptions } from "../findings/levels.js";
import { openTree, openWarehouse } from "../project/open-tree.js";
import { Project } from "../project/project.js";
import { Searcher } from "../search/search.js";
import type { Warehouse } from "../warehouse/warehouse.js";

export interface WorkspaceOptions extends LevelOptions, ProgressOptions {
  source: string;
  metadata?: string;
}

type Watcher = Pick<Watch, "hasChanged" | "close">;

async function watchOf(source: string): Promise<Watcher> {
  if (!source.startsWith("git:")) return new Watch(source.replace(/^dbt:[^:]*:/, ""));
  const { id } = await findObject(source);
  return { hasChanged: async () => (await findObject(source)).id !== id, close: () => {} };
}

/** Caches a value that is made from a source, until the source changes. */
class SourceCache<T> {
  private kept: { value: T; watch: Watcher } | undefined;

  constructor(private readonly source: string) {}

  async get(make: () => Promise<T>, isStale = (_: T): boolean => false): Promise<T> {
    if (this.kept && !isStale(this.kept.value) && !(await this.kept.watch.hasChanged())) return this.kept.value;
    this.kept?.watch.close();
    this.kept = undefined;
    // The watch starts first, so that no change falls between it and the reading.
    const watch = await watchOf(this.source);
    try {
      this.kept = { value: await make(), watch };
    } catch (error) {
      watch.close();
      throw error;
    }
    return this.kept.value;
  }
}

/** The sources that the server was started with, as they are now. Nothing else is ever read. */
export class Workspace {
  private readonly content: SourceCache<Project>;
  private readonly metadata: SourceCache<Warehouse | undefined>;
  private searched: { project: Project; searcher: Searcher } | undefined;

  constructor(readonly options: WorkspaceOptions) {
    this.content = new SourceCache(options.source);
    this.metadata = new SourceCache(options.metadata ?? "");
  }

  async project(): Promise<Project> {
    const { options } = this;
    const metadata =
      options.metadata === undefined
        ? undefined
        : await this.metadata.get(() => openWarehouse(options.metadata, options));
    const isStale = ({ around, source }: Project): boolean =>
      metadata !== undefined && source.paths.length > 0 && around.metadata !== metadata;
    return this.content.get(() => Project.openEither(options.source, options, metadata), isStale);
  }

  async searcher(): Promise<Searcher> {
    const project = await this.project();
    if (this.searched?.project === project) return this.searched.searcher;
    // If the metadata has changed, the old index is released before the new one is built, to save memory.
    const former =
      this.searched?.project.around.metadata === project.around.metadata ? this.searched?.searcher : undefined;
    this.searched = undefined;
    this.searched = { project, searcher: await Searcher.of(project, this.options, former) };
    return this.searched.searcher;
  }

  async sourceOf(kind: "content" | "metadata" | undefined): Promise<string> {
    const { source, metadata } = this.options;
    if (kind === undefined) return source;
    if (kind === "metadata" && metadata) return metadata;
    const tree = await openTree(source, this.options, kind);
    if (tree.kind !== kind) throw new UsageError(`The server was started without a ${kind} tree.`);
    return (kind === "metadata" && tree.source.folder) || source;
  }

  /** Names a source at a git revision. The revision must not contain a path, which could expose other files. */
  at(revision: string, source: string): string {
    if (!/^[\w@][\w./~^@{}-]*$/.test(revision)) {
      throw new UsageError(`"${revision}" is not a git revision, such as HEAD or main.`);
    }
    if (/^(?:git|dbt):/.test(source)) {
      throw new MbtreeError(`${source} is not a folder in git, so it has no revisions.`);
    }
    return `git:${revision}:${resolve(source)}`;
  }
}
