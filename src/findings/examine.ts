import { ensure, groupBy, lazy } from "../base/data.js";
import type { ProgressOptions } from "../base/progress.js";
import type { Summary } from "../content/outline.js";
import { type Externals, Project } from "../project/project.js";
import type { Tree } from "../warehouse/tree.js";
import { type LevelOptions, Levels, type Verdict } from "./levels.js";
import { Lines } from "./lines.js";
import { type Identified, Problems } from "./problems.js";
import { Reading } from "./reading.js";
import type { RuleGroup } from "./rule.js";
import { RULE_GROUPS, RULES, ruleNamed } from "./rules/index.js";
import { Since } from "./since.js";

// The one engine that says what is wrong. It applies the rules, and knows none of them by name.

/** A tree, with the metadata and the target that it is checked against. */
export interface State extends Externals {
  tree: Tree;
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

/** The entities of the earlier state in which `eachEntity` finds something now. No other can have an old problem. */
function atFaultNow(earlier: Project, current: Problems): Summary[] {
  const identities = new Set([...current.inEntities().values()].flat().map(({ subject }) => subject.identity));
  return earlier.outline.summaries.filter(({ identity }) => identities.has(identity));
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
  const current = new Problems(reading, project, () => project.outline.summaries, {
    since,
    note: (text) => result.notes.push(text),
    mayBreak: (subject, reason) => ensure(result.mayBreak, subject, () => reason),
  });
  const previous = former && since && new Problems(former, since.earlier, () => atFaultNow(since.earlier, current));
  for (const group of [undefined, ...groups]) {
    // The earlier state is judged only by the rules that find something now.
    const oldKeys = lazy(() => new Set(previous?.of(group).map(({ key }) => key)));
    for (const problems of groupBy(current.of(group), ({ cause }) => cause).values()) {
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
