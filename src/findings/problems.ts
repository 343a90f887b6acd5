import { groupBy, lazy, pathText } from "../base/data.js";
import { idOf } from "../content/identity.js";
import type { Summary } from "../content/outline.js";
import type { Project } from "../project/project.js";
import { cannotRun, firstRuleOf, idText } from "./file-problems.js";
import type { Reading } from "./reading.js";
import type { ProjectProblem, RuleContext, RuleGroup } from "./rule.js";
import type { RuleId } from "./rules/index.js";

export interface Identified extends ProjectProblem<RuleId> {
  rule: RuleId;
  /** Identifies the fault across states of the tree, whatever its message and its file's path. */
  key: string;
  cause: string;
}

type Found = ProjectProblem<string>;
type Context = Omit<RuleContext<unknown>, "kept">;

const QUIET: Context = { note: () => {}, mayBreak: () => {} };

/** The problems in one state of a tree. A group of rules runs only when its problems are asked for. */
export class Problems {
  /** `subjects` gives the entities that the groups with `eachEntity` judge. */
  constructor(
    private readonly reading: Reading,
    private readonly project: Project,
    private readonly subjects: () => Summary[],
    private readonly context = QUIET,
  ) {}

  /** A group's problems between files. Without a group, the problems within single files. */
  of(group?: RuleGroup): Identified[] {
    const found = group ? this.between(group) : [...this.reading.reports.values()].flatMap(({ problems }) => problems);
    return found.map((problem) => this.identify(problem));
  }

  /** What each group with `eachEntity` finds. They run in one pass, so that a card's columns are worked out once. */
  readonly inEntities = lazy(() => {
    const passes = this.reading.groups.flatMap((group) => {
      const judge = group.eachEntity?.(this.project, this.contextOf(group));
      return judge ? [{ group, judge, found: [] as Found[] }] : [];
    });
    for (const subject of this.subjects()) {
      for (const { judge, found } of passes) for (const problem of judge(subject)) found.push(problem);
    }
    return new Map(passes.map(({ group, found }) => [group, found]));
  });

  private readonly unreadableIds = lazy(
    () => new Set([...this.reading.reports.values()].flatMap(({ probableIds }) => probableIds)),
  );

  private readonly inlined = lazy(() => groupBy(this.project.contents.inlined, ({ owner }) => owner.path));

  private contextOf(group: RuleGroup): RuleContext<unknown> {
    return { ...this.context, kept: this.reading.kept.get(group) ?? new Map() };
  }

  private run(group: RuleGroup): Iterable<Found> | undefined {
    if (this.reading.tree.kind !== "content") return group.metadataTree?.(this.reading.metadataLinks);
    return group.eachEntity ? this.inEntities().get(group) : group.project?.(this.project, this.contextOf(group));
  }

  private between(group: RuleGroup): Found[] {
    return [...(this.run(group) ?? [])]
      .filter(({ subject }) => !cannotRun(group, this.reading.reports.get(subject.path)?.invalid))
      .filter(({ target }) => !target || !this.unreadableIds().has(idText(idOf(target))))
      .map((problem) => ({ ...problem, rule: problem.rule ?? firstRuleOf(group) }));
  }

  private identify(problem: Found): Identified {
    const { rule, subject, link, path = [] } = problem;
    // A tile is identified by its id, since its index changes when other tiles are added or removed.
    const parts = typeof path[1] === "number" ? this.inlined().get(subject.path) : undefined;
    const part = parts?.find((other) => other.path[0] === path[0] && other.path[1] === path[1])?.identity;
    const about = problem.about ?? (problem.partners && "") ?? link?.target ?? pathText(path.slice(part ? 2 : 0));
    const whose = problem.partners?.map(({ identity }) => identity).sort() ?? subject.identity ?? subject.path;
    const key = JSON.stringify([rule, whose, part, about]);
    const cause = problem.cause ?? JSON.stringify([rule, subject.path, problem.about === undefined && part, about]);
    return { ...problem, rule: rule as RuleId, key, cause };
  }
}
