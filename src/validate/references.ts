import { dotted, ensure, groupBy, type Key, keyText } from "../base/data.js";
import { didYouMean, NameIndex, nearest } from "../base/suggest.js";
import { count, someOf } from "../base/text.js";
import { AUDIT_DATABASE, isBuiltIn } from "../content/built-in.js";
import { identityOf, idOf } from "../content/identity.js";
import { isEntityId } from "../content/ids.js";
import { MODEL_NAMES, modelNamed } from "../content/models.js";
import { describe, type Link, type Outline, type Summary } from "../content/outline.js";
import { modelOfKey } from "../content/references/targets.js";
import type { KnownData } from "../project/known.js";
import type { Missing } from "../warehouse/warehouse.js";
import type { Findings } from "./findings.js";
import type { RuleId } from "./rules.js";

export interface Surroundings {
  outline: Outline;
  target: Outline | undefined;
  data: KnownData;
  /** The owner of each tile, tab or other inlined thing, by identity. */
  inlined: Map<string, Summary>;
  /** Ids in files that have a finding of their own, which a missing reference would only repeat. */
  excused: Set<string>;
  /** The file of each entity that the importer would skip. */
  skipped: Map<string, string>;
}

/** What is wrong with a link. Links that have the same cause make one finding. */
interface Fault {
  cause: string;
  rule: RuleId;
  message: string;
}

const AUDIT = identityOf("Database", [AUDIT_DATABASE]);

export function describeMissing({ key, level, alternatives }: Missing): string {
  const noun = modelNamed(modelOfKey(key)).noun;
  const hint = didYouMean(key[level] ?? "null", alternatives);
  const otherwise =
    level === 0
      ? ` Add it in Metabase, or use one that exists: ${someOf([...alternatives]) || "none does"}.`
      : " Correct the name, or refresh the metadata.";
  return `The ${noun} ${dotted(key)} does not exist.${hint || otherwise}`;
}

/** Checks that every reference leads to something of the right kind, once all have been read. */
export class ReferenceChecker {
  private readonly candidates = new Map<string, { ids: NameIndex; byName: Map<string, Summary[]> }>();

  constructor(
    private readonly findings: Findings,
    private readonly around: Surroundings,
  ) {}

  check(): void {
    const faults = [new Map<Link, Fault | null>(), new Map<Link, Fault | null>()] as const;
    const causes = new Map<string, { fault: Fault; users: Map<Summary, Link> }>();
    for (const summary of this.around.outline.summaries) {
      const fromDataModel = summary.model.identifiedBy === "key";
      const usesAudit = summary.links.some(({ target }) => target === AUDIT);
      for (const link of summary.links) {
        const fault = ensure(faults[fromDataModel ? 1 : 0], link, () => this.faultOf(link, fromDataModel) ?? null);
        // Usage analytics gains cards with each release.
        if (!fault || (usesAudit && link.model === "Card" && fault.rule === "missing-reference")) continue;
        const lacksDashboard = ({ model, target }: Link): boolean =>
          model === "Dashboard" && !this.around.outline.get(target);
        if (link.model === "DashboardTab" && summary.links.some(lacksDashboard)) continue;
        const { users } = ensure(causes, fault.cause, () => ({ fault, users: new Map() }));
        if (!users.has(summary) || users.get(summary)?.role === "cache") users.set(summary, link);
      }
    }
    for (const { fault, users } of causes.values()) {
      const all = [...users];
      const [summary, link] = (all.find(([, { role }]) => role !== "cache") ?? all[0]) as [Summary, Link];
      const related = all.map(([{ path }]) => path).filter((path) => path !== summary.path);
      const also = related.length > 0 ? ` The same goes for ${count(related.length, "other file")}.` : "";
      const rule = link.role === "cache" ? "stale-column" : fault.rule;
      const message = (link.role === "cache" ? "In the cached result columns: " : "") + fault.message + also;
      this.findings.add(summary, { rule, path: this.findings.pathOf(summary, link), message }, related);
    }
  }

  private faultOf(link: Link, fromDataModel: boolean): Fault | undefined {
    const id = idOf(link.target);
    if (isBuiltIn(id)) return undefined;
    if (typeof id === "string") return this.entityFault(link, id);
    const key: Key = link.role === "output" ? id.slice(0, 1) : id;
    const missing = this.around.data.missing(key, fromDataModel);
    if (!missing || this.around.excused.has(keyText(missing.key))) return undefined;
    const cause = keyText(missing.key);
    return { cause, rule: "missing-reference", message: describeMissing(missing) };
  }

  private find(model: string, id: string): Summary | undefined {
    const identity = identityOf(model, id);
    return this.around.outline.get(identity) ?? this.around.target?.get(identity);
  }

  /** The entity whose id is close to this one, or whose name it is. */
  private probablyMeant(model: string, id: string): Summary | undefined {
    const { ids, byName } = ensure(this.candidates, model, () => {
      const summaries = this.around.outline.summaries.filter((summary) => summary.model.name === model);
      return {
        ids: new NameIndex(summaries.map(({ identity }) => `${idOf(identity)}`)),
        byName: groupBy(summaries, ({ name }) => name),
      };
    });
    const close = nearest(id, ids);
    return close === undefined ? byName.get(id)?.[0] : this.find(model, close);
  }

  private entityFault({ model, target, cardType }: Link, id: string): Fault | undefined {
    const { inlined, excused, skipped } = this.around;
    const found = this.find(model, id);
    if (inlined.has(target) || excused.has(id) || (found && (!cardType || found.noun === cardType))) return undefined;
    const noun = cardType ?? (model === "Card" ? "card" : modelNamed(model).noun);
    const other = found ?? MODEL_NAMES.map((name) => this.find(name, id)).find(Boolean);
    if (other) {
      const message = `A ${noun} belongs here, but ${id} is the ${describe(other)}. Use the id of a ${noun}.`;
      return { cause: `${target} as ${noun}`, rule: "wrong-reference-kind", message };
    }
    // A tab of a dashboard that is elsewhere cannot be looked up.
    if (model === "DashboardTab") {
      const message = `A click leads to the tab ${id}, which its dashboard does not have. Choose another tab.`;
      return this.around.target ? undefined : { cause: target, rule: "missing-reference", message };
    }
    const meant = this.probablyMeant(model, id);
    const remedy = skipped.has(target)
      ? `It is in ${skipped.get(target)}, which the importer skips.`
      : meant
        ? `Did you mean ${idOf(meant.identity)}, the ${describe(meant)}?`
        : isEntityId(id)
          ? "Add its file, or name a source that has it with --against."
          : "That is not a well-formed entity id either.";
    return {
      cause: target,
      rule: "missing-reference",
      message: `There is no ${noun} with the id ${id}. ${remedy}`,
    };
  }
}
