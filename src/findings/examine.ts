import { ensure, groupBy, lazy, pathText } from "../base/data.js";
import type { ProgressOptions } from "../base/progress.js";
import { idOf } from "../content/identity.js";
import type { Summary } from "../content/outline.js";
import { type Externals, Project } from "../project/project.js";
import type { Tree } from "../warehouse/tree.js";
import { cannotRun, firstRuleOf, idText } from "./file-problems.js";
import { type LevelOptions, Levels, type Verdict } from "./levels.js";
import { Lines } from "./lines.js";
import { Reading } from "./reading.js";
import type { ProjectProblem, RuleContext, RuleGroup } from "./rule.js";
import { RULE_GROUPS, RULES, type RuleId, ruleNamed } from "./rules/index.js";
import { Since } from "./since.js";

// The one engine that says what is wrong. It applies the rules, and knows none of them by name.

/** A tree, with the metadata and the target that it is checked against. */
export interface State extends Externals {
  tree: Tree;
}

interface Identified extends ProjectProblem<RuleId> {
  rule: RuleId;
  /** Identifies the fault across states of the tree, whatever its message and its file's path. */
  key: string;
  cause: string;
}

export type Fault = Omit<Identified, "category"> & Verdict;

export interface Examination {
  reading: Reading;
  project: Project;
  since?: Since;
  lines: Lines;
  /**
   * The new faults, or all faults if there is no earlier state. Each inner list has one cause, and becomes one finding.
   */
  faults: Fault[][];
  /** How many findings the earlier state has too. */
  old: number;
  /** The files that do not parse, in either state. */
  unreadable: string[];
  notes: string[];
  /** The entities that may have broken since the earlier state, each with the reason why it is not certain. */
  mayBreak: Map<Summary, string>;
}

type Context = Omit<RuleContext<unknown>, "kept">;

const QUIET: Context = { note: () => {}, mayBreak: () => {} };

/**
 * Returns a function that lists a group's problems between files. Without a group, it lists those within single files.
 */
function problemsIn(reading: Reading, project: Project, context: Context): (group?: RuleGroup) => Identified[] {
  const reports = [...reading.reports.values()];
  const unreadableIds = new Set(reports.flatMap(({ probableIds }) => probableIds));
  const inlined = lazy(() => groupBy(project.contents.inlined, ({ owner }) => owner.path));
  const between = (group: RuleGroup): ProjectProblem<string>[] => {
    const found =
      reading.tree.kind === "content"
        ? group.project?.(project, { ...context, kept: reading.kept.get(group) ?? new Map() })
        : group.metadataTree?.(reading.metadataLinks);
    return [...(found ?? [])]
      .filter(({ subject }) => !cannotRun(group, reading.reports.get(subject.path)?.invalid))
      .filter(({ target }) => !target || !unreadableIds.has(idText(idOf(target))))
      .map((problem) => ({ ...problem, rule: problem.rule ?? firstRuleOf(group) }));
  };
  const identify = (problem: ProjectProblem<string>): Identified => {
    const { rule, subject, link, path = [] } = problem;
    // A tile is identified by its id, since its index changes when other tiles are added or removed.
    const parts = typeof path[1] === "number" ? inlined().get(subject.path) : undefined;
    const part = parts?.find((other) => other.path[0] === path[0] && other.path[1] === path[1])?.identity;
    const about = problem.about ?? (problem.partners && "") ?? link?.target ?? pathText(path.slice(part ? 2 : 0));
    const whose = problem.partners?.map(({ identity }) => identity).sort() ?? subject.identity ?? subject.path;
    const key = JSON.stringify([rule, whose, part, about]);
    const cause = problem.cause ?? JSON.stringify([rule, subject.path, problem.about === undefined && part, about]);
    return { ...problem, rule: rule as RuleId, key, cause };
  };
  return (group) => (group ? between(group) : reports.flatMap(({ problems }) => problems)).map(identify);
}

/**
 * Gives levels to problems that have one cause, all by the rule of the most serious problem. Overrides can set that
 * rule's level by file, so the result has one list for each severity.
 */
function withLevels(problems: Identified[], project: Project, levels: Levels): Fault[][] {
  const categorized = problems.map((problem) => {
    const category = problem.category ?? ruleNamed(problem.rule).category;
    // Nobody runs what is archived, but the importer still reads it.
    const isIdle = category === "broken" && project.outline.get(problem.subject.identity)?.archived;
    return { ...problem, category: isIdle ? "advice" : category };
  });
  categorized.sort((a, b) => Number(a.category === "advice") - Number(b.category === "advice"));
  const { rule } = categorized[0] as Identified;
  const faults = categorized.flatMap((problem) => {
    const verdict = levels.verdictOn(rule, problem.category, problem.subject.path);
    return verdict ? [{ ...problem, ...verdict }] : [];
  });
  return [...groupBy(faults, ({ severity }) => severity).values()];
}

/** Finds what is wrong with a tree. Given an earlier state of it, finds what has gone wrong since. */
export async function examine(
  now: State,
  earlier: State | undefined,
  options: ProgressOptions & LevelOptions,
): Promise<Examination> {
  const levels = new Levels(options);
  const groups = (RULE_GROUPS as RuleGroup[]).filter(
    ({ rules, isFoundation }) => isFoundation || Object.keys(rules).some((id) => levels.isOnAnywhere(id)),
  );
  const isShapeOnly = !earlier && RULES.every(({ id, isShape }) => isShape || !levels.isOnAnywhere(id));
  const reading = new Reading(now.tree, groups, isShapeOnly);
  const former = earlier && new Reading(earlier.tree, groups);
  await reading.read(options, former);
  const project = new Project(now.tree.source, reading.contents, now);
  const since = former && new Since(new Project(former.tree.source, former.contents, earlier), project);
  const unreadable = [...reading.unreadable, ...(former?.unreadable ?? [])];
  const result: Examination = {
    reading,
    project,
    since,
    lines: new Lines(now.tree.source),
    faults: [],
    old: 0,
    unreadable,
    notes: [],
    mayBreak: new Map(),
  };
  const current = problemsIn(reading, project, {
    since,
    note: (text) => result.notes.push(text),
    mayBreak: (subject, reason) => ensure(result.mayBreak, subject, () => reason),
  });
  const previous = former && since && problemsIn(former, since.earlier, QUIET);
  for (const group of [undefined, ...groups]) {
    // The earlier state is judged only by the rules that find something now.
    const oldKeys = lazy(() => new Set(previous?.(group).map(({ key }) => key)));
    for (const problems of groupBy(current(group), ({ cause }) => cause).values()) {
      const fresh = problems.filter(({ key }) => !oldKeys().has(key));
      if (fresh.length > 0) {
        result.faults.push(...withLevels(fresh, project, levels));
      } else {
        result.old += withLevels(problems, project, levels).length;
      }
    }
  }
  return result;
}
