import { detached, type Path } from "../base/data.js";
import { keyText } from "../base/keys.js";
import { type Entity, toEntity } from "../content/entity.js";
import type { Id, Reference } from "../content/references/walk.js";
import { isInUnreleasedFolder } from "../content/skipped.js";
import type { CheckedFile } from "./file.js";
import type { Problem, ProjectProblem, RuleGroup } from "./rule.js";

// The rules that need no other file.

/** What is wrong with one file, as plain data. */
export interface FileReport {
  problems: ProjectProblem<string>[];
  invalid: Problem["invalidates"];
  /**
   * The ids that an invalid file probably holds. References to them are not reported, since they have the same cause.
   */
  probableIds: string[];
}

export function firstRuleOf({ rules }: RuleGroup): string {
  return Object.keys(rules)[0] as string;
}

function isWithin(path: Path | undefined, outer: Path): boolean {
  return outer.every((step, index) => `${step}` === `${path?.[index]}`);
}

export function cannotRun({ needs }: RuleGroup, invalid: Problem["invalidates"]): boolean {
  return needs === "identity" ? invalid !== undefined : needs !== undefined && invalid === "shape";
}

export function idText(id: Id): string {
  return typeof id === "string" ? id : keyText(id);
}

function idsOf(entity: Entity | undefined): string[] {
  if (!entity) return [];
  const { id, data } = entity;
  const declared =
    Array.isArray(data.table_id) && typeof id !== "string" ? [keyText([...data.table_id, data.name])] : [];
  return [idText(id), `${data.entity_id}`, ...declared];
}

/** If the file does not parse, the ids are taken from the lines that still look right. */
function probableIdsOf({ path, place, entity, bytes }: CheckedFile): string[] {
  if (place) return place.role === "values" ? [] : [keyText(place.stems)];
  if (entity) return idsOf(entity);
  const text = `${bytes}`.replaceAll("\0", "");
  const meta = text.matchAll(/^- id: *['"]?(.*?)['"]?\r?\n +model: *(\w+)/gm);
  return [
    ...Array.from(text.matchAll(/^[- ]*entity_id: *['"]?([\w-]+)/gm), ([, id = ""]) => id),
    ...idsOf(toEntity(path, { "serdes/meta": Array.from(meta, ([, id, model]) => ({ id, model })) })),
  ];
}

/** Undefined if nothing is wrong. */
export function checkFile(file: CheckedFile, unlinked: Reference[], groups: RuleGroup[]): FileReport | undefined {
  const entity = file.entity && Object.assign(file.entity, { file, unlinked });
  const isContent = entity?.model.identifiedBy !== "key";
  const problems: Problem<string>[] = [];
  const explained: Path[] = [];
  let invalid: Problem["invalidates"];
  const report = (group: RuleGroup, found: Iterable<Problem<string>>): void => {
    for (const problem of found) {
      if (explained.some((outer) => isWithin(problem.path, outer))) continue;
      if (problem.explains) explained.push(problem.explains);
      if (invalid !== "shape") invalid = problem.invalidates ?? invalid;
      problems.push({ ...problem, rule: problem.rule ?? firstRuleOf(group) });
    }
  };
  for (const group of groups) {
    if (invalid && cannotRun(group, invalid)) continue;
    if (group.file) report(group, group.file(file));
    if (group.entity && entity && (isContent || group.anyEntity)) report(group, group.entity(entity));
  }
  if (problems.length === 0) return undefined;
  const stray = file.stray();
  const subject = { path: file.path, name: file.name ?? stray?.name, identity: (file.entity ?? stray)?.identity };
  const probableIds = invalid ? probableIdsOf(file) : idsOf(isInUnreleasedFolder(file.path) ? stray : undefined);
  return detached({ problems: problems.map((problem) => ({ ...problem, subject })), invalid, probableIds });
}
