import { dotted, ensure, groupBy, keyText } from "../../base/data.js";
import { didYouMean, NameIndex, nearest } from "../../base/suggest.js";
import { someOf } from "../../base/text.js";
import { AUDIT_DATABASE, isBuiltIn } from "../../content/built-in.js";
import { type Identity, identityOf, idOf, keyIdentity } from "../../content/identity.js";
import { isEntityId } from "../../content/ids.js";
import { MODEL_NAMES, modelNamed } from "../../content/models.js";
import { describe, type Link, type Summary } from "../../content/outline.js";
import { modelOfKey } from "../../content/references/targets.js";
import type { Project } from "../../project/project.js";
import type { Missing } from "../../warehouse/warehouse.js";
import { check, type SharedProblem } from "../rule.js";

type Fault = Pick<SharedProblem, "rule" | "message" | "cause" | "about"> & { isDatabase?: boolean };

const AUDIT = keyIdentity([AUDIT_DATABASE]);

function describeMissing({ key, level, alternatives }: Missing): string {
  const noun = modelNamed(modelOfKey(key)).noun;
  const hint = didYouMean(key[level] ?? "null", alternatives);
  const otherwise =
    level === 0
      ? ` Add it in Metabase, or use one that exists: ${someOf([...alternatives]) || "none does"}.`
      : " Correct the name, or refresh the metadata.";
  return `The ${noun} ${dotted(key)} does not exist.${hint || otherwise}`;
}

/** Says what is wrong with a link. Each distinct one is looked up once. */
class Resolver {
  private readonly candidates = new Map<string, { ids: NameIndex; byName: Map<string, Summary[]> }>();
  private readonly faults = { content: new Map<Link, Fault | null>(), dataModel: new Map<Link, Fault | null>() };
  private readonly inlined: Set<Identity>;

  constructor(private readonly project: Project) {
    this.inlined = new Set(project.contents.inlined.map(({ identity }) => identity));
  }

  faultOf({ model, links }: Summary, link: Link): Fault | undefined {
    const fromDataModel = model.identifiedBy === "key";
    const fault = ensure(
      this.faults[fromDataModel ? "dataModel" : "content"],
      link,
      () => this.lookUp(link, fromDataModel) ?? null,
    );
    if (!fault) return undefined;
    // Usage analytics gains cards with each release.
    const isAnalytics = link.model === "Card" && !fault.rule && links.some(({ target }) => target === AUDIT);
    // A tab of a dashboard that is elsewhere cannot be looked up.
    const isElsewhere =
      link.model === "DashboardTab" &&
      (this.project.around.against ||
        links.some((other) => other.model === "Dashboard" && !this.project.outline.get(other.target)));
    return isAnalytics || (isElsewhere && !fault.rule) ? undefined : fault;
  }

  private lookUp(link: Link, fromDataModel: boolean): Fault | undefined {
    const id = idOf(link.target);
    if (isBuiltIn(id)) return undefined;
    if (typeof id === "string") return this.entityFault(link, id);
    const missing = this.project.known().missing(link.role === "output" ? id.slice(0, 1) : id, fromDataModel);
    if (!missing) return undefined;
    const about = keyText(missing.key);
    return { cause: about, about, message: describeMissing(missing), isDatabase: missing.level === 0 };
  }

  private entityFault(link: Link, id: string): Fault | undefined {
    const { model, target, cardType } = link;
    const found = this.project.find(target);
    if (this.inlined.has(target) || (found && (!cardType || found.noun === cardType))) return undefined;
    const noun = cardType ?? (model === "Card" ? "card" : modelNamed(model).noun);
    const other = found ?? MODEL_NAMES.map((name) => this.project.find(identityOf(name, id))).find(Boolean);
    if (other) {
      const message = `A ${noun} belongs here, but ${id} is the ${describe(other)}. Use the id of a ${noun}.`;
      return { cause: `${target} as ${noun}`, about: id, rule: "wrong-reference-kind", message };
    }
    const message =
      model === "DashboardTab"
        ? `A click leads to the tab ${id}, which its dashboard does not have. Choose another tab.`
        : `There is no ${noun} with the id ${id}. ${this.remedy(link, id)}`;
    return { cause: target, about: id, message };
  }

  private remedy({ model, target }: Link, id: string): string {
    const skipped = this.project.contents.skipped.get(target);
    if (skipped) return `It is in ${skipped}, which the importer skips.`;
    const meant = this.probablyMeant(model, id);
    if (meant) return `Did you mean ${idOf(meant.identity)}, the ${describe(meant)}?`;
    return isEntityId(id)
      ? "Add its file, or name a source that has it with --against."
      : "That is not a well-formed entity id either.";
  }

  /** The entity whose id is close to this one, or whose name it is. */
  private probablyMeant(model: string, id: string): Summary | undefined {
    const { ids, byName } = ensure(this.candidates, model, () => {
      const summaries = this.project.outline.summaries.filter((summary) => summary.model.name === model);
      return {
        ids: new NameIndex(summaries.map(({ identity }) => `${idOf(identity)}`)),
        byName: groupBy(summaries, ({ name }) => name),
      };
    });
    const close = nearest(id, ids);
    return close === undefined ? byName.get(id)?.[0] : this.project.find(identityOf(model, close));
  }
}

export default check({
  rules: {
    "missing-reference": {
      severity: "error",
      summary: "A reference points at nothing",
      reason:
        "A missing entity or database stops the import. A missing table or field becomes an inactive placeholder, and the query breaks when run",
      fix: "Correct the name, add the file, or give `--against`",
    },
    "wrong-reference-kind": {
      severity: "error",
      summary: "A reference points at the wrong kind of thing",
      reason: "The id exists, but as something else",
      fix: "Use the id of the right thing",
    },
    "stale-column": {
      severity: "warning",
      summary: "Cached result columns name something that is gone",
      reason: "Only a card's cached result columns name something that is gone",
      fix: "Run the card and export it again",
    },
    "outside-foreign-key": {
      severity: "warning",
      summary: "A foreign key leads to a table that the metadata tree does not hold",
      reason: "A metadata tree lacks the table that a foreign key leads to, as a filtered one does",
      fix: "Nothing, or extract without filters",
    },
  },
  *project(project, note) {
    const resolver = new Resolver(project);
    const cached: SharedProblem[] = [];
    for (const subject of project.outline.summaries) {
      for (const link of subject.links) {
        const fault = resolver.faultOf(subject, link);
        if (fault && link.role === "cache") {
          const message = `In the cached result columns: ${fault.message}`;
          // The importer makes placeholders for tables and fields, but not for a database.
          cached.push({ ...fault, subject, link, rule: fault.isDatabase ? undefined : "stale-column", message });
        } else if (fault) {
          yield { ...fault, subject, link };
        }
      }
    }
    // Last, so that a real use of the same thing leads the finding.
    yield* cached;
    const unchecked = [...project.known().unchecked].sort().map((name) => dotted([name]));
    if (unchecked.length > 0) {
      note(
        `Tables and fields were not checked for ${someOf(unchecked, 5)}: no source here lists them all. Name one with --metadata.`,
      );
    }
  },
  *metadataTree(links) {
    for (const { subject, path, key } of links.doubtful()) {
      const warehouse = links.warehouse();
      const found =
        key.length === 1 && !warehouse.databases.get(key[0] ?? "")?.engine ? undefined : warehouse.find(key);
      if (found === "found") continue;
      const table = warehouse.table(key);
      const missing = found ?? { key: table ? key : key.slice(0, 3), level: 2, alternatives: [] };
      const problem = { subject, path, about: keyText(key.slice(0, 3)), cause: keyText(missing.key) };
      // A filtered extraction keeps its foreign keys into the tables it left out.
      if (path.at(-1) === "fk_target_field_id" && !table && !nearest(key[missing.level] ?? "", missing.alternatives)) {
        const message = `The table ${dotted(missing.key)} is not in this tree. That is fine if the tree was filtered; otherwise extract it again.`;
        yield { ...problem, rule: "outside-foreign-key", message };
      } else if (key.length === 1) {
        yield {
          ...problem,
          message: `The file of the database ${dotted(key)} is missing. Extract the metadata again.`,
        };
      } else {
        yield { ...problem, message: describeMissing(missing) };
      }
    }
  },
});
