import { asMap, groupBy, keyText, type Path } from "../base/data.js";
import type { ProgressOptions } from "../base/progress.js";
import { type Entity, toEntity } from "../content/entity.js";
import { identityOf } from "../content/identity.js";
import type { Reference } from "../content/references/walk.js";
import { explainSkipped, isInUnreleasedFolder } from "../content/skipped.js";
import { forEachFile } from "../files/source.js";
import { Contents } from "../project/contents.js";
import { MetadataLinks } from "../project/metadata-links.js";
import type { Tree } from "../project/open-tree.js";
import { Project, type Surroundings } from "../project/project.js";
import { CheckedFile } from "./file.js";
import type { Findings } from "./findings.js";
import type { Check, CheckedEntity, Problem, SharedProblem } from "./rule.js";

// Applies checks, and sees to it that one cause gives one finding. It knows no rule by name.

function ruleOf({ rules }: Check, { rule }: Problem): string {
  return rule ?? (Object.keys(rules)[0] as string);
}

function isWithin(path: Path | undefined, outer: Path): boolean {
  return outer.every((step, index) => `${step}` === `${path?.[index]}`);
}

function isRuledOut({ needs }: Check, spoilt: Problem["spoils"]): boolean {
  return needs === "identity" ? spoilt !== undefined : needs !== undefined && spoilt === "shape";
}

function idsOf(entity: Entity | undefined): string[] {
  if (!entity) return [];
  const { id, data } = entity;
  const declared =
    Array.isArray(data.table_id) && typeof id !== "string" ? [keyText([...data.table_id, data.name])] : [];
  return [typeof id === "string" ? id : keyText(id), `${data.entity_id}`, ...declared];
}

/** The ids and keys that a faulty file probably stands for, if need be from the lines that still look right. */
function probableIds({ path, place, entity, bytes }: CheckedFile): string[] {
  if (place) return place.role === "values" ? [] : [keyText(place.stems)];
  if (entity) return idsOf(entity);
  const text = `${bytes}`.replaceAll("\0", "");
  const meta = text.matchAll(/^- id: *['"]?(.*?)['"]?\r?\n +model: *(\w+)/gm);
  return [
    ...Array.from(text.matchAll(/^[- ]*entity_id: *['"]?([\w-]+)/gm), ([, id = ""]) => id),
    ...idsOf(toEntity(path, { "serdes/meta": Array.from(meta, ([, id, model]) => ({ id, model })) })),
  ];
}

export class Runner {
  files = 0;
  readonly contents: Contents;
  private readonly metadataLinks = new MetadataLinks();
  private readonly checks: Check[];
  private readonly spoilt = new Map<string, Problem["spoils"]>();
  /** Ids in files that have a finding of their own, which a missing reference would only repeat. */
  private readonly excused = new Set<string>();

  constructor(
    private readonly tree: Tree,
    checks: Check[],
    private readonly findings: Pick<Findings, "add" | "isOn">,
  ) {
    this.contents = new Contents(tree.source);
    this.checks = checks.filter(
      ({ rules, isFoundation }) => isFoundation || Object.keys(rules).some((id) => findings.isOn(id)),
    );
  }

  /** Returns notes on what could not be checked. */
  async run(around: Surroundings, options: ProgressOptions): Promise<string[]> {
    await forEachFile(this.tree.source.paths, "Checking", options, (path) => this.checkFile(path));
    return this.checkTogether(around);
  }

  private checkFile(path: string): void {
    const file = new CheckedFile(this.tree, path);
    const stray = file.entity ? undefined : this.noteSkipped(file);
    const subject = { path, name: file.name ?? stray?.name, identity: (file.entity ?? stray)?.identity };
    const entity = file.entity && this.add(file.entity, file);
    if (file.place && file.key) this.metadataLinks.add(subject, file.place, file.key, file.data);
    this.files += Number(file.isRead);

    const messages = new Set<string>();
    const explained: Path[] = [];
    let spoilt: Problem["spoils"];
    const report = (check: Check, problems: Iterable<Problem> = []): void => {
      for (const problem of problems) {
        const place = `${problem.line} ${problem.message}`;
        if (messages.has(place) || explained.some((outer) => isWithin(problem.path, outer))) continue;
        messages.add(place).add(`undefined ${problem.message}`);
        if (problem.explains) explained.push(problem.explains);
        if (spoilt !== "shape") spoilt = problem.spoils ?? spoilt;
        this.findings.add(ruleOf(check, problem), [{ ...problem, subject }]);
      }
    };
    for (const check of this.checks) {
      if (isRuledOut(check, spoilt)) continue;
      if (check.file) report(check, check.file(file));
      if (check.entity && entity && (check.anyEntity || entity.model.identifiedBy !== "key")) {
        report(check, check.entity(entity));
      }
    }
    if (spoilt) this.spoilt.set(path, spoilt);
    for (const id of spoilt ? probableIds(file) : []) this.excused.add(id);
  }

  private checkTogether(around: Surroundings): string[] {
    const notes: string[] = [];
    const project = new Project(this.tree.source, this.contents, around);
    for (const check of this.checks) {
      const found =
        this.tree.kind === "content"
          ? check.project?.(project, (note) => notes.push(note))
          : check.metadataTree?.(this.metadataLinks);
      const problems = [...(found ?? [])].filter(
        ({ subject, about }) => !isRuledOut(check, this.spoilt.get(subject.path)) && !this.excused.has(about ?? ""),
      );
      for (const group of groupBy(problems, (problem) => problem.cause ?? problem).values()) {
        this.findings.add(ruleOf(check, group[0] as SharedProblem), group);
      }
    }
    return notes;
  }

  private add(entity: Entity, file: CheckedFile): CheckedEntity {
    const unlinked: Reference[] = [];
    this.contents.add(entity, (reference) => {
      const isInlinedId =
        reference.role === "self" && typeof reference.path[1] === "number" && reference.path[0] !== "serdes/meta";
      if (isInlinedId || typeof reference.id === "number") unlinked.push({ ...reference, path: [...reference.path] });
    });
    return Object.assign(entity, { file, unlinked });
  }

  /** Remembers where an entity is that the importer would not find. */
  private noteSkipped({ path, isRead, isForServer, data }: CheckedFile): Entity | undefined {
    const stray = isForServer && !isRead ? explainSkipped(this.tree.source, path)?.entity : undefined;
    const id = asMap(data).entity_id;
    if (stray && isInUnreleasedFolder(path)) {
      for (const own of idsOf(stray)) this.excused.add(own);
    } else if (stray) {
      this.contents.skipped.set(stray.identity, path);
    }
    for (const model of typeof id === "string" ? ["Card", "Collection", "Dashboard"] : []) {
      this.contents.skipped.set(identityOf(model, `${id}`), path);
    }
    return stray;
  }
}
