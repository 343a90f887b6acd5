import { asMap, groupBy } from "../base/data.js";
import type { ProgressOptions } from "../base/progress.js";
import { onSecondThread } from "../base/threads.js";
import { identityOf } from "../content/identity.js";
import type { Reference } from "../content/references/walk.js";
import { isInUnreleasedFolder } from "../content/skipped.js";
import { forEachFile } from "../files/source.js";
import { Contents } from "../project/contents.js";
import { MetadataLinks } from "../project/metadata-links.js";
import type { Tree } from "../project/open-tree.js";
import { Project, type Surroundings } from "../project/project.js";
import { CHECK_FOLDER, checkFile, type FileReport, idsOf, isRuledOut, noteUnlinked, ruleOf } from "./check-files.js";
import { CheckedFile } from "./file.js";
import type { Findings } from "./findings.js";
import type { Check, SharedProblem } from "./rule.js";
import { CHECKS } from "./rules/index.js";

// Applies checks, and sees to it that one cause gives one finding. It knows no rule by name.

/** With fewer files, the second thread takes longer to start than it saves. */
const FILES_FOR_TWO_THREADS = 2000;

export class Runner {
  files = 0;
  readonly contents: Contents;
  private readonly metadataLinks: MetadataLinks;
  private readonly checks: Check[];
  private readonly excused = new Set<string>();

  constructor(
    private readonly tree: Tree,
    private readonly findings: Pick<Findings, "add" | "isOn">,
  ) {
    this.contents = new Contents(tree.source);
    this.metadataLinks = new MetadataLinks(tree.source);
    this.checks = CHECKS.filter(
      ({ rules, isFoundation }) => isFoundation || Object.keys(rules).some((id) => findings.isOn(id)),
    );
  }

  /** Returns notes on what could not be checked. */
  async run(around: Surroundings, options: ProgressOptions): Promise<string[]> {
    const elsewhere = this.startSecondThread();
    const reports: FileReport[] = [];
    await forEachFile(this.tree.source.paths, "Checking", options, (path) => {
      const file = new CheckedFile(this.tree, path);
      const unlinked = this.gather(file);
      const report = !elsewhere && checkFile(file, unlinked, this.checks);
      if (report) reports.push(report);
    });
    const notes: string[] = [];
    const project = new Project(this.tree.source, this.contents, around);
    const shared = this.checks.map((check) => {
      const found =
        this.tree.kind === "content"
          ? check.project?.(project, (note) => notes.push(note))
          : check.metadataTree?.(this.metadataLinks);
      return { check, problems: [...(found ?? [])] };
    });
    this.report((await elsewhere) ?? reports, shared);
    return notes;
  }

  /** It checks each file by itself, while this thread finds what lies between them. */
  private startSecondThread(): Promise<FileReport[]> | undefined {
    const { kind, source, isOnDisk } = this.tree;
    const { folder, paths } = source;
    if (!isOnDisk || folder === undefined || paths.length < FILES_FOR_TWO_THREADS) return undefined;
    const checks = this.checks.map((check) => (CHECKS as Check[]).indexOf(check));
    return onSecondThread(CHECK_FOLDER, { kind, folder, paths, checks });
  }

  private gather(file: CheckedFile): Reference[] {
    const unlinked: Reference[] = [];
    this.files += Number(file.isRead);
    if (file.entity) {
      this.contents.add(file.entity, (reference) => noteUnlinked(unlinked, reference));
    } else if (file.place && file.key) {
      this.metadataLinks.add({ path: file.path, place: file.place, key: file.key, data: file.data });
    } else {
      this.noteSkipped(file);
    }
    return unlinked;
  }

  private report(files: FileReport[], shared: { check: Check; problems: SharedProblem[] }[]): void {
    const spoilt = new Map(files.map((file) => [file.subject.path, file.spoilt]));
    for (const { subject, problems, excused } of files) {
      for (const problem of problems) this.findings.add(problem.rule, [{ ...problem, subject }]);
      for (const id of excused) this.excused.add(id);
    }
    for (const { check, problems } of shared) {
      const own = problems.filter(
        ({ subject, about }) => !isRuledOut(check, spoilt.get(subject.path)) && !this.excused.has(about ?? ""),
      );
      for (const group of groupBy(own, (problem) => problem.cause ?? problem).values()) {
        this.findings.add(ruleOf(check, group[0] as SharedProblem), group);
      }
    }
  }

  /** Remembers where an entity is that the importer would not find. */
  private noteSkipped(file: CheckedFile): void {
    const { path, data } = file;
    const stray = file.stray();
    const id = asMap(data).entity_id;
    if (stray && isInUnreleasedFolder(path)) {
      for (const own of idsOf(stray)) this.excused.add(own);
    } else if (stray) {
      this.contents.skipped.set(stray.identity, path);
    }
    for (const model of typeof id === "string" ? ["Card", "Collection", "Dashboard"] : []) {
      this.contents.skipped.set(identityOf(model, `${id}`), path);
    }
  }
}
