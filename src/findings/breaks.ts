import { groupBy, lazy, sortedBy } from "../base/data.js";
import { type Identity, idOf, modelOf } from "../content/identity.js";
import { isOneOf } from "../content/model-name.js";
import { describe } from "../content/outline.js";
import type { Id } from "../content/references/walk.js";
import { toNode } from "../project/naming.js";
import type { Examination, Fault } from "./examine.js";
import type { Verdict } from "./levels.js";
import type { RuleId } from "./rules/index.js";

export interface Named {
  model: string;
  id: Id;
  name: string;
  /** What people call it: `question`, `model`, `column`. */
  noun: string;
}

/** An entity that has a new refused or broken finding, or is built on one that has. */
export interface Broken extends Named, Verdict {
  rule: RuleId;
  /** From the root of the content tree. */
  file: string;
  line: number;
  reason: string;
  /** The parts of `reason`, one for each fault, if there are several. */
  reasons?: string[];
  /** Set if the entity breaks only because it uses a broken entity, which this names. */
  builtOn?: Named;
}

/** A fault under one of these keys affects a chart or a filter, and leaves the query and its users working. */
const OUTSIDE_THE_QUERY: unknown[] = ["visualization_settings", "parameters", "dimension_mappings", "dashcards"];

export function isBreak({ category }: Pick<Fault, "category">): boolean {
  return category === "refused" || category === "broken";
}

/** Works out what faults break: the entities that have them, and everything that is built on those entities. */
export class Breaks {
  constructor(private readonly examination: Examination) {}

  /** A file that no longer parses stands for the entity that it held. */
  identityOf({ subject }: Fault): Identity | undefined {
    return subject.identity ?? this.formerFiles().get(subject.path)?.[0]?.identity;
  }

  subjectOf(fault: Fault): Named {
    const identity = this.identityOf(fault);
    const { path, name } = fault.subject;
    if (!identity) return { model: "File", id: path, name: path, noun: "file" };
    const named = this.named(identity);
    return typeof named.id === "string" && name ? { ...named, name } : named;
  }

  /** The entities that these faults break, each listed once. */
  of(all: Fault[]): Broken[] {
    const faults = all.filter(isBreak);
    const bySubject = groupBy(faults, (fault) => this.identityOf(fault) ?? fault.subject.path);
    const direct = Array.from(bySubject.values(), (subjectFaults) => {
      const fault = subjectFaults.find(({ fails }) => fails) ?? (subjectFaults[0] as Fault);
      const reasons = [...new Set(subjectFaults.map(({ message }) => message))];
      return {
        ...this.subjectOf(fault),
        ...verdictOf(fault),
        file: fault.subject.path,
        line: this.examination.lines.of(fault),
        reason: reasons.join(" "),
        ...(reasons.length > 1 && { reasons }),
      };
    });
    const spreading = faults.filter(
      ({ category, path = [] }) => category === "refused" || !OUTSIDE_THE_QUERY.includes(path[0]),
    );
    const further = [...this.builtOn(spreading)].filter(([identity]) => !bySubject.has(identity));
    const inOrder = (items: Broken[]): Broken[] => sortedBy(items, ({ model, name, id }) => `${model}\0${name}\0${id}`);
    return inOrder([...direct, ...further.map(([, broken]) => broken)]);
  }

  private readonly formerFiles = lazy(() =>
    groupBy(this.examination.since?.earlier.outline.summaries ?? [], ({ path }) => path),
  );

  private named(identity: Identity): Named {
    const { project, since } = this.examination;
    const { model, id, name, noun } = toNode(
      project.outline.get(identity) ? project : (since?.earlier ?? project),
      identity,
    );
    return { model, id, name, noun };
  }

  private *builtOn(faults: Fault[]): Generator<[Identity, Broken]> {
    const { project } = this.examination;
    /** For each node reached: the fault that it was reached from, and the last entity on the way. */
    const reached = new Map<Identity, { fault: Fault; last: Identity }>();
    for (const fault of faults) {
      const identity = this.identityOf(fault);
      if (identity && !reached.get(identity)?.fault.fails) reached.set(identity, { fault, last: identity });
    }
    for (const [identity, { fault, last }] of reached) {
      for (const [user] of project.graph().neighbours(identity, "downstream", ["uses"])) {
        const summary = project.outline.get(user);
        if (reached.has(user) || summary?.archived) continue;
        // The way from a transform to its readers leads through a table.
        const isEntity = summary && !isOneOf(modelOf(user), "Table", "Field");
        reached.set(user, { fault, last: isEntity ? user : last });
        if (!isEntity) continue;
        const builtOn = this.named(last);
        const line = this.examination.lines.holding(summary.path, `${[idOf(identity)].flat().at(-1)}`);
        const reason = `It is built on the ${describe(builtOn)}, which breaks.`;
        yield [user, { ...this.named(user), ...verdictOf(fault), file: summary.path, line, reason, builtOn }];
      }
    }
  }
}

function verdictOf({ rule, category, severity, fails }: Fault): Verdict & { rule: RuleId } {
  return { rule, category, severity, fails };
}
