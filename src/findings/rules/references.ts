import { asMap, ensure, groupBy, lazy } from "../../base/data.js";
import { databaseOf, dotted, keyText, tableOf } from "../../base/keys.js";
import { didYouMean, NameIndex, nearest } from "../../base/suggest.js";
import { someOf } from "../../base/text.js";
import { AUDIT_DATABASE, isBuiltIn } from "../../content/built-in.js";
import { type Identity, identityOf, idOf, keyIdentity } from "../../content/identity.js";
import { isEntityId } from "../../content/ids.js";
import type { ModelName } from "../../content/model-name.js";
import { MODEL_NAMES, modelNamed } from "../../content/models.js";
import { describe, type Link, type Summary } from "../../content/outline.js";
import { modelOfKey } from "../../content/references/targets.js";
import type { Project } from "../../project/project.js";
import type { Missing } from "../../warehouse/warehouse.js";
import { tryYaml } from "../../yaml/read.js";
import { defineRules, type ProjectProblem } from "../rule.js";
import { describeDropped, type Since } from "../since.js";

type Found = ProjectProblem<"missing-reference" | "wrong-reference-kind" | "stale-column">;
type Fault = Pick<Found, "rule" | "category" | "message" | "cause" | "target">;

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

/** Without its database and schema, so that an old finding stays old when those are remapped. */
function shortName(identity: Identity): string {
  const id = idOf(identity);
  return typeof id === "string" || id.length === 1 ? identity : dotted(id.slice(2));
}

/** Says what is wrong with a link. Each distinct link is looked up once. */
class Resolver {
  private readonly candidates = new Map<string, { ids: NameIndex; byName: Map<string, Summary[]> }>();
  private readonly faults = { content: new Map<Link, Fault | null>(), dataModel: new Map<Link, Fault | null>() };
  private readonly inlined: Set<Identity>;

  constructor(
    private readonly project: Project,
    private readonly since: Since | undefined,
  ) {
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
    // Each release adds cards to usage analytics, so a card that we do not know may be built in.
    const isAnalytics =
      link.model === "Card" && !fault.rule && !this.wasThere(link) && links.some(({ target }) => target === AUDIT);
    // A tab cannot be looked up if its dashboard is outside the tree.
    const isElsewhere =
      link.model === "DashboardTab" &&
      (this.project.around.against ||
        links.some((other) => other.model === "Dashboard" && !this.project.outline.get(other.target)));
    return isAnalytics || (isElsewhere && !fault.rule) ? undefined : fault;
  }

  private wasThere({ target }: Link): boolean {
    return this.since?.earlier.outline.get(target) !== undefined;
  }

  private lookUp(link: Link, fromDataModel: boolean): Fault | undefined {
    const id = idOf(link.target);
    if (typeof id === "string") return isBuiltIn(id) && !this.wasThere(link) ? undefined : this.entityFault(link, id);
    const key = link.role === "output" ? databaseOf(id) : id;
    const missing = isBuiltIn(id) ? undefined : this.project.known().missing(key, fromDataModel);
    const dropped = missing || fromDataModel || link.role === "cache" ? undefined : this.since?.dropped(key);
    // An inactive table or field is reported as deleted-reference.
    const gone = missing ?? (dropped?.how === "inactive" ? undefined : dropped);
    if (!gone) return undefined;
    const target = keyIdentity(gone.key);
    // The importer makes placeholders for tables and fields, but not for a database.
    const withPlaceholder = fromDataModel ? "advice" : "broken";
    const category = gone.key.length === 1 || link.role === "container" ? "refused" : withPlaceholder;
    const message = "how" in gone ? `This uses ${describeDropped(gone)}.` : describeMissing(gone);
    return { cause: target, target, category, message };
  }

  private entityFault(link: Link, id: string): Fault | undefined {
    const { model, target, cardType } = link;
    const found = this.project.find(target);
    if (this.inlined.has(target) || (found && (!cardType || found.noun === cardType))) return undefined;
    const noun = cardType ?? (model === "Card" ? "card" : modelNamed(model).noun);
    const other = found ?? MODEL_NAMES.map((name) => this.project.find(identityOf(name, id))).find(Boolean);
    if (other) {
      const message = `A ${noun} belongs here, but ${id} is the ${describe(other)}. Use the id of a ${noun}.`;
      // A card of the wrong type imports like any other.
      const category = found ? "broken" : "refused";
      return { cause: `${target} as ${noun}`, target, rule: "wrong-reference-kind", category, message };
    }
    const message =
      model === "DashboardTab"
        ? `A click leads to the tab ${id}, which its dashboard does not have. Choose another tab.`
        : `There is no ${noun} with the id ${id}. ${this.remedy(link, id)}`;
    return { cause: target, target, message };
  }

  private remedy({ model }: Link, id: string): string {
    const skipped = this.skippedFiles().get(id);
    if (skipped) return `It is in ${skipped}, which the importer skips.`;
    const removed = this.since?.earlier.outline.get(identityOf(model, id));
    if (removed) return `It was the ${describe(removed)}. Restore it, or point its users at another.`;
    const meant = this.probablyMeant(model, id);
    if (meant) return `Did you mean ${idOf(meant.identity)}, the ${describe(meant)}?`;
    return isEntityId(id)
      ? "Add its file. If the target has it already, validate with --against."
      : "That is not a well-formed entity id either.";
  }

  /** By entity id, the files that the importer takes no entity from. */
  private readonly skippedFiles = lazy(() => {
    const { source, outline } = this.project;
    const read = new Set(outline.summaries.map(({ path }) => path));
    const others = source.paths.filter((path) => !read.has(path) && /^[^.].*\.ya?ml$/i.test(path));
    return new Map(others.map((path) => [asMap(tryYaml(source.read(path))).entity_id, path]));
  });

  /** The entity whose id is close to this one, or whose name it is. */
  private probablyMeant(model: ModelName, id: string): Summary | undefined {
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

export default defineRules({
  rules: {
    "missing-reference": {
      severity: "error",
      category: "refused",
      summary: "A reference points at something that does not exist",
      reason:
        "If a file refers to a database or an item, such as a card or a collection, that does not exist, the import stops. If it refers to a missing table or field, the importer creates an inactive placeholder, and the query fails when it runs",
      fix: "Correct the name or the id, or add the missing file. If the instance that you import into already has the item, pass an export of that instance with `--against`",
    },
    "wrong-reference-kind": {
      severity: "error",
      category: "refused",
      summary: "A reference points at the wrong kind of thing",
      reason:
        "The id exists, but it belongs to another kind of item, such as a dashboard where a card is expected. The importer does not find it, and stops. If it is a card of the wrong type, such as a question where a metric is expected, the query imports and then fails",
      fix: "Replace the id with the entity id of an item of the expected kind",
    },
    "stale-column": {
      severity: "warning",
      category: "advice",
      summary: "Cached result columns name something that is gone",
      reason:
        "A card keeps a description of its last result's columns in `result_metadata`. That description names a table, a field or a card that no longer exists. This does not stop the import, and the query may still work",
      fix: "Run the card in Metabase, which refreshes its cached columns, and then export it again",
    },
    "outside-foreign-key": {
      severity: "warning",
      category: "advice",
      summary: "A foreign key leads to a table that the metadata tree does not hold",
      reason:
        "Nothing fails in Metabase. A column in the metadata tree is a foreign key to a table that the tree does not include. That is expected if the metadata was extracted for only some schemas or tables",
      fix: "If you left the table out on purpose, nothing needs to change. Otherwise extract the metadata again, and include that table",
    },
  },
  *project(project, { since }) {
    const resolver = new Resolver(project, since);
    const cached: Found[] = [];
    for (const subject of project.outline.summaries) {
      for (const link of subject.links) {
        const fault = resolver.faultOf(subject, link);
        if (!fault) continue;
        const found = {
          ...fault,
          subject,
          link,
          about: fault.target && shortName(fault.target),
          suspects: fault.target && [fault.target],
        };
        if (link.role !== "cache") {
          yield found;
          continue;
        }
        const stale = fault.category !== "refused" && ({ rule: "stale-column", category: "advice" } as const);
        cached.push({ ...found, ...stale, message: `In the cached result columns: ${fault.message}` });
      }
    }
    // These come last, so that a finding points at a real use of the missing thing if there is one.
    yield* cached;
  },
  *metadataTree(links) {
    for (const { subject, path, key } of links.suspectUses()) {
      const warehouse = links.warehouse();
      const found =
        key.length === 1 && !warehouse.databases.get(key[0] ?? "")?.engine ? undefined : warehouse.find(key);
      if (found === "found") continue;
      const table = warehouse.table(key);
      const missing = found ?? { key: table ? key : tableOf(key), level: 2, alternatives: [] };
      const about = keyText(missing.key);
      // Metabase never imports a metadata tree, so this is only advice.
      const problem = {
        subject,
        path,
        about,
        cause: about,
        target: keyIdentity(tableOf(key)),
        category: "advice",
      } as const;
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
