import { ensure } from "../base/data.js";
import type { ProgressOptions } from "../base/progress.js";
import { indexIn } from "../base/sorted.js";
import { type Entity, rewriteReferences } from "../content/entity.js";
import type { Summary } from "../content/outline.js";
import type { Reference } from "../content/references/walk.js";
import { forEachFile } from "../files/source.js";
import { Contents } from "../project/contents.js";
import { MetadataLinks, metadataFacts } from "../project/metadata-links.js";
import type { Tree } from "../warehouse/tree.js";
import { CheckedFile } from "./file.js";
import { checkFile, type FileReport } from "./file-problems.js";
import { checkMetadataFiles } from "./metadata-files.js";
import type { RuleGroup } from "./rule.js";

/** A second thread must load and compile every rule again, which a smaller tree does not repay. */
const FILES_FOR_TWO_THREADS = 4000;

/** One pass over a tree: what is wrong with each file by itself, and what the other rules need of it. */
export class Reading {
  files = 0;
  hasEntities = false;
  readonly contents: Contents;
  readonly metadataLinks: MetadataLinks;
  readonly reports = new Map<string, FileReport>();
  readonly kept = new Map<RuleGroup, Map<Summary, unknown>>();
  /** The files that do not parse. */
  readonly unreadable: string[] = [];

  /** With `isShapeOnly`, no rule looks between files, so `contents` gets only the entities that have a problem. */
  constructor(
    readonly tree: Tree,
    readonly groups: RuleGroup[],
    private readonly isShapeOnly = false,
  ) {
    this.contents = new Contents(tree.source);
    this.metadataLinks = new MetadataLinks(tree.source);
  }

  /** A file that has the same bytes in the `earlier` state is parsed once, and both states share its summary. */
  async read(options: ProgressOptions, earlier?: Reading): Promise<void> {
    const { source } = this.tree;
    const other = earlier?.tree.source;
    if (this.tree.kind === "metadata" && source.folder && !other && source.paths.length >= FILES_FOR_TWO_THREADS) {
      return this.readOnTwoThreads(source.folder, options);
    }
    const paths = other ? [...new Set([...source.paths, ...other.paths])].sort() : source.paths;
    await forEachFile(paths, "Checking", options, (path) => {
      const file = !other || indexIn(source.paths, path) >= 0 ? new CheckedFile(this.tree, path) : undefined;
      const isInEarlier = other !== undefined && indexIn(other.paths, path) >= 0;
      const isSame = isInEarlier && (other === source || file?.bytes?.equals(other.read(path)));
      if (file) this.add(file, isSame ? earlier : undefined);
      if (isInEarlier && !isSame) earlier?.add(new CheckedFile(earlier.tree, path));
    });
  }

  private async readOnTwoThreads(folder: string, { onProgress }: ProgressOptions): Promise<void> {
    const { paths } = this.tree.source;
    let done = 0;
    for await (const batch of checkMetadataFiles(folder, paths, this.groups)) {
      for (const facts of batch) {
        const path = paths[done++] as string;
        if (facts) {
          this.files++;
          this.metadataLinks.add(path, facts);
        } else {
          this.add(new CheckedFile(this.tree, path));
        }
      }
      onProgress?.({ task: "Checking", done, total: paths.length, unit: "files" });
    }
  }

  private add(file: CheckedFile, twin?: Reading): void {
    const { path, place, key, data, entity } = file;
    const readings = twin ? [this, twin] : [this];
    const unlinked: Reference[] = [];
    if (entity && this.isShapeOnly) {
      rewriteReferences(inlinedLists(entity), (reference) => void noteUnlinked(unlinked, reference));
    } else if (entity) {
      const summary = this.contents.add(entity, (reference) => noteUnlinked(unlinked, reference), twin?.contents);
      for (const group of this.groups) {
        const kept = group.keep?.(entity);
        for (const reading of kept === undefined ? [] : readings) {
          ensure(reading.kept, group, () => new Map()).set(summary, kept);
        }
      }
    }
    const report = checkFile(file, unlinked, this.groups);
    if (entity && report && this.isShapeOnly) this.contents.add(entity);
    const facts = place && key && metadataFacts({ path, place, key, data });
    for (const reading of readings) {
      reading.hasEntities ||= entity !== undefined;
      reading.files += Number(file.isRead);
      if (facts) reading.metadataLinks.add(path, facts);
      if (report) reading.reports.set(path, report);
      if (file.error) reading.unreadable.push(path);
    }
  }
}

/** The part of an entity where tiles, tabs and the like may stand. */
function inlinedLists({ model, data }: Entity): Pick<Entity, "model" | "data"> {
  const lists = Object.entries(data).filter(([key, value]) => Array.isArray(value) && key !== "result_metadata");
  return { model, data: Object.fromEntries(lists) };
}

function noteUnlinked(unlinked: Reference[], reference: Reference): void {
  const { id, role, path } = reference;
  const isInlinedId = role === "self" && typeof path[1] === "number" && path[0] !== "serdes/meta";
  if (isInlinedId || typeof id === "number") unlinked.push({ ...reference, path: [...path] });
}
