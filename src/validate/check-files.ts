import { detached, keyText, type Path } from "../base/data.js";
import type { Task } from "../base/threads.js";
import { type Entity, rewriteReferences, toEntity } from "../content/entity.js";
import type { Reference } from "../content/references/walk.js";
import { folderSource } from "../files/source.js";
import type { Tree } from "../project/open-tree.js";
import { CheckedFile } from "./file.js";
import type { Check, Problem, SharedProblem } from "./rule.js";
import { CHECKS } from "./rules/index.js";

// The checks of each file by itself. They need no other file, so either thread can run them.

/** What is wrong with one file, as plain data. */
export interface FileReport {
  subject: SharedProblem["subject"];
  problems: (Problem & { rule: string })[];
  spoilt: Problem["spoils"];
  /** The ids that it probably stands for, if it is spoilt. A missing reference to one would only repeat the finding. */
  excused: string[];
}

export function ruleOf({ rules }: Check, { rule }: Problem): string {
  return rule ?? (Object.keys(rules)[0] as string);
}

function isWithin(path: Path | undefined, outer: Path): boolean {
  return outer.every((step, index) => `${step}` === `${path?.[index]}`);
}

export function isRuledOut({ needs }: Check, spoilt: Problem["spoils"]): boolean {
  return needs === "identity" ? spoilt !== undefined : needs !== undefined && spoilt === "shape";
}

export function idsOf(entity: Entity | undefined): string[] {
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

/** Collects the references that are no links: the ids of what is inlined in an entity, and raw numbers. */
export function noteUnlinked(unlinked: Reference[], reference: Reference): undefined {
  const { id, role, path } = reference;
  const isInlinedId = role === "self" && typeof path[1] === "number" && path[0] !== "serdes/meta";
  if (isInlinedId || typeof id === "number") unlinked.push({ ...reference, path: [...path] });
}

/** Undefined if nothing is wrong. One cause gives one problem. */
export function checkFile(file: CheckedFile, unlinked: Reference[], checks: Check[]): FileReport | undefined {
  const entity = file.entity && Object.assign(file.entity, { file, unlinked });
  const isContent = entity?.model.identifiedBy !== "key";
  const problems: FileReport["problems"] = [];
  const explained: Path[] = [];
  let messages: Set<string> | undefined;
  let spoilt: Problem["spoils"];
  const report = (check: Check, found: Iterable<Problem>): void => {
    for (const problem of found) {
      messages ??= new Set();
      const place = `${problem.line} ${problem.message}`;
      if (messages.has(place) || explained.some((outer) => isWithin(problem.path, outer))) continue;
      messages.add(place).add(`undefined ${problem.message}`);
      if (problem.explains) explained.push(problem.explains);
      if (spoilt !== "shape") spoilt = problem.spoils ?? spoilt;
      problems.push({ ...problem, rule: ruleOf(check, problem) });
    }
  };
  for (const check of checks) {
    if (spoilt && isRuledOut(check, spoilt)) continue;
    if (check.file) report(check, check.file(file));
    if (check.entity && entity && (isContent || check.anyEntity)) report(check, check.entity(entity));
  }
  if (problems.length === 0) return undefined;
  const stray = file.stray();
  const subject = { path: file.path, name: file.name ?? stray?.name, identity: (file.entity ?? stray)?.identity };
  return detached({ subject, problems, spoilt, excused: spoilt ? probableIds(file) : [] });
}

interface Folder {
  kind: Tree["kind"];
  folder: string;
  paths: string[];
  /** Places in `CHECKS`. */
  checks: number[];
}

export function checkFolder({ kind, folder, paths, checks }: Folder): FileReport[] {
  const tree = { kind, source: folderSource(folder, paths) };
  const chosen = CHECKS.filter((_, index) => checks.includes(index));
  return paths.flatMap((path) => {
    const file = new CheckedFile(tree, path);
    const unlinked: Reference[] = [];
    if (file.entity) rewriteReferences(file.entity, (reference) => noteUnlinked(unlinked, reference));
    return checkFile(file, unlinked, chosen) ?? [];
  });
}

export const CHECK_FOLDER: Task<Folder, FileReport[]> = { module: import.meta.url, run: checkFolder };
