import { dotted, ensure, groupBy, type Key, keyText, type Path } from "../base/data.js";
import { findCycles } from "../base/graph.js";
import { didYouMean, nearest } from "../base/suggest.js";
import { count, someOf } from "../base/text.js";
import { AUDIT_DATABASE, isBuiltIn } from "../content/built-in.js";
import { identityOf, readIdentity, referencesOf } from "../content/entity.js";
import { isEntityId } from "../content/ids.js";
import { MODEL_NAMES, modelNamed } from "../content/models.js";
import { collectionOf, describe, type Link, type Outline, type Summary } from "../content/outline.js";
import { modelOfKey } from "../content/references/walk.js";
import { readEntity } from "../content/tree.js";
import type { Missing } from "../metadata/warehouse.js";
import type { Findings } from "./findings.js";
import type { KnownData } from "./known.js";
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
  /** The identity of what is missing, if that is the fault. */
  missing?: string;
}

const AUDIT = identityOf("Database", [AUDIT_DATABASE]);

export function describeMissing({ key, level, alternatives }: Missing): string {
  const noun = modelNamed(modelOfKey(key)).noun;
  const hint = didYouMean(key[level] ?? "null", alternatives);
  const otherwise =
    level === 0
      ? ` There ${alternatives.length === 1 ? "is" : "are"}: ${someOf(alternatives)}.`
      : " Correct the name, or refresh the metadata.";
  return `The ${noun} ${dotted(key)} does not exist.${hint || otherwise}`;
}

/** Checks what entities say about each other, once all have been read. */
export class ReferenceChecker {
  private idsByModel: Map<string, Summary[]> | undefined;

  constructor(
    private readonly findings: Findings,
    private readonly around: Surroundings,
  ) {}

  check(): void {
    this.checkLinks();
    this.checkCycles();
    for (const summary of this.around.outline.summaries) this.checkCollection(summary);
  }

  private checkLinks(): void {
    const faults = [new Map<Link, Fault | null>(), new Map<Link, Fault | null>()] as const;
    const causes = new Map<string, { fault: Fault; users: Map<Summary, Link> }>();
    for (const summary of this.around.outline.summaries) {
      const fromDataModel = summary.model.identifiedBy === "key";
      const usesAudit = summary.links.some(({ target }) => target === AUDIT);
      for (const link of summary.links) {
        const fault = ensure(faults[fromDataModel ? 1 : 0], link, () => this.faultOf(link, fromDataModel) ?? null);
        // Usage analytics gains cards with each release.
        if (!fault || (usesAudit && link.model === "Card" && fault.missing)) continue;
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
      this.findings.add(summary, { rule, path: this.pathOf(summary, link), message }, related);
    }
  }

  private faultOf(link: Link, fromDataModel: boolean): Fault | undefined {
    const { id } = readIdentity(link.target);
    if (isBuiltIn(id)) return undefined;
    if (typeof id === "string") return this.entityFault(link, id);
    const key: Key = link.role === "output" ? id.slice(0, 1) : id;
    const missing = this.around.data.missing(key, fromDataModel);
    if (!missing || this.around.excused.has(keyText(missing.key))) return undefined;
    const cause = keyText(missing.key);
    return { cause, rule: "missing-reference", message: describeMissing(missing), missing: cause };
  }

  private find(model: string, id: string): Summary | undefined {
    const identity = identityOf(model, id);
    return this.around.outline.get(identity) ?? this.around.target?.get(identity);
  }

  private entityFault({ model, target, cardType }: Link, id: string): Fault | undefined {
    const { inlined, excused, skipped, outline } = this.around;
    const found =
      this.find(model, id) ?? (cardType ? (this.find("Metric", id) ?? this.find("LegacyMetric", id)) : undefined);
    if (inlined.has(target) || excused.has(id) || (found && (!cardType || found.noun === cardType))) return undefined;
    const noun = cardType ?? (model === "Card" ? "card" : modelNamed(model).noun);
    const other = found ?? MODEL_NAMES.map((name) => this.find(name, id)).find(Boolean);
    if (other) {
      const message = `A ${noun} belongs here, but ${id} is the ${describe(other)}. Use the id of a ${noun}.`;
      return { cause: `${target} as ${noun}`, rule: "wrong-reference-kind", message };
    }
    // A tab of a dashboard that is elsewhere cannot be looked up.
    if (model === "DashboardTab" && this.around.target) return undefined;
    this.idsByModel ??= groupBy(outline.summaries, (summary) => summary.model.name);
    const candidates = this.idsByModel.get(model) ?? [];
    const close = nearest(
      id,
      candidates.map(({ identity }) => `${readIdentity(identity).id}`),
    );
    const meant = close === undefined ? candidates.find(({ name }) => name === id) : this.find(model, close);
    const remedy = skipped.has(target)
      ? `It is in ${skipped.get(target)}, which the importer skips.`
      : meant
        ? `Did you mean ${readIdentity(meant.identity).id}, the ${describe(meant)}?`
        : isEntityId(id)
          ? "Add its file, or name a source that has it with --against."
          : "That is not a well-formed entity id either.";
    return {
      cause: target,
      rule: "missing-reference",
      message: `There is no ${noun} with the id ${id}. ${remedy}`,
      missing: target,
    };
  }

  private checkCycles(): void {
    const { outline } = this.around;
    const isCircular = (summary: Summary, link: Link): boolean =>
      link.model === summary.model.name && (link.inQuery || link.role === "container");
    for (const cycle of findCycles(outline.summaries, (summary) =>
      outline.targets(summary, (link) => isCircular(summary, link)),
    )) {
      const [first, second = first] = cycle as [Summary, ...Summary[]];
      const link = first.links.find(
        (candidate) => candidate.target === second.identity && isCircular(first, candidate),
      ) as Link;
      const chain = someOf(
        [...cycle, first].map(({ name }) => `"${name}"`),
        12,
      ).replaceAll('", "', '" → "');
      const message = `This ${first.noun} is ${link.role === "container" ? "inside" : "built on"} itself: ${chain}. Break one of the links.`;
      this.findings.add(
        first,
        { rule: "reference-cycle", path: this.pathOf(first, link), message },
        cycle.slice(1).map(({ path }) => path),
      );
    }
  }

  private checkCollection(card: Summary): void {
    const { outline } = this.around;
    if (card.model.name !== "Card" || card.archived) return;
    const owner = outline.containers(card).find(({ model }) => model.name !== "Collection");
    if (!owner || owner.archived || collectionOf(owner) === collectionOf(card)) return;
    const [own, expected] = [card, owner].map(collectionOf);
    // A collection that is not there has a finding of its own.
    if ([own, expected].some((identity) => identity && !outline.get(identity) && !this.around.target?.get(identity)))
      return;
    const id = expected ? readIdentity(expected).id : "null";
    const message = `This belongs to the ${describe(owner)}, so it must be in the same collection. Set collection_id to ${id}.`;
    this.findings.add(card, { rule: "collection-mismatch", path: ["collection_id"], message });
  }

  /** Summaries keep no places, so the file is read again. */
  private pathOf({ path }: Summary, { target, role }: Link): Path | undefined {
    const entity = readEntity(this.findings.source, path);
    const references = entity ? referencesOf(entity).filter((reference) => reference.role === role) : [];
    const matches = references.filter(({ model, id }) => identityOf(model, id) === target);
    return (matches.find((reference) => reference.path.length > 1) ?? matches[0])?.path;
  }
}
