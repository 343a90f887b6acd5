import { asMap, asText, type Data, detach, ensure, mapsIn, Verbatim } from "../../base/data.js";
import type { Key } from "../../base/keys.js";
import { rewriteReferences } from "../../content/entity.js";
import { type ByModel, isOneOf, type ModelName } from "../../content/model-name.js";
import { modelNamed } from "../../content/models.js";
import { isLeftOutOfExports } from "../../content/outline.js";
import type { Id, Reference } from "../../content/references/walk.js";
import { PackedFiles } from "../../files/packed.js";
import { Documents, entityIdOf, parentOf } from "./documents.js";

/** What stays in memory of a row. */
export interface Entry {
  name: string;
  /** Absent for a database, table or field. */
  entityId?: string;
  /** The id of its collection. For a table, a field or a tab, the id of its database, table or dashboard. */
  home?: number;
  /** Of a table. */
  schema?: string;
  /** Of a nested field. */
  parent?: number;
  /** Whether exports leave it out by default, as they do personal collections and the sample database. */
  isLeftOutOfExports?: boolean;
  isArchived?: boolean;
}

const HOMES: ByModel<string> = { Table: "db_id", Field: "table_id", DashboardTab: "dashboard_id" };
const INTERNAL_USER = [13371338, "internal@metabase.com"] as const;
/** The last release known to leave some references as numbers in its exports. */
const LAST_WITH_NUMBERS = 63;
const MARK = "\0exact";

function entryOf(model: ModelName, row: Data): Entry {
  const home = model === "Collection" ? parentOf(row) : Number(row[HOMES[model] ?? "collection_id"]) || undefined;
  const name = detach(`${row.name}`);
  if (model === "Field") return { name, home, parent: Number(row.parent_id) || undefined };
  if (model === "Table") return { name, home, schema: detach(asText(row.schema) ?? "") };
  if (model === "Database") return { name, isLeftOutOfExports: isLeftOutOfExports(row) };
  const entityId = detach(entityIdOf(model, row));
  return { name, home, entityId, isLeftOutOfExports: isLeftOutOfExports(row), isArchived: row.archived === true };
}

/** The rows fetched so far. A row may refer to a later one, so documents wait here, compressed, until all are in. */
export class Rows {
  readonly users = new Map<number, string>([INTERNAL_USER]);
  /** For each card's entity id, whether the API leaves the card's tiles out of dashboards. */
  readonly hidesTiles = new Map<string, boolean>();
  /** The models of which the server may have more rows than it returned, because their list is missing or partial. */
  readonly incomplete = new Set<ModelName>();
  private readonly entries = new Map<ModelName, Map<number, Entry>>();
  private readonly kept = new Map<ModelName, Set<number>>();
  private readonly mentions = new Map<ModelName, Set<number>>();
  private readonly waiting = new PackedFiles();
  private readonly documents: Documents;

  constructor(readonly version: number) {
    this.documents = new Documents(version);
  }

  /** Up to Metabase 50, the id in a metric clause refers to a legacy metric, not to a card. */
  get metricModel(): ModelName {
    if (this.version > 50) return "Card";
    return this.version === 50 ? "LegacyMetric" : "Metric";
  }

  all(model: ModelName): Map<number, Entry> {
    return ensure(this.entries, model, () => new Map());
  }

  /** Records a row so that references to its id can be resolved. `keep` also exports it. */
  register(model: ModelName, row: Data): void {
    const { id, email } = asMap(row.creator);
    if (typeof email === "string") this.users.set(Number(id ?? row.creator_id), detach(email));
    const entry = entryOf(model, row);
    this.all(model).set(Number(row.id), entry);
    // Trashing a question that belongs to a dashboard deletes its tiles.
    if (model === "Card") this.hidesTiles.set(`${entry.entityId}`, row.archived === true && !row.dashboard_id);
    for (const tab of mapsIn(row.tabs ?? row.ordered_tabs)) {
      this.register("DashboardTab", { ...tab, dashboard_id: row.id });
    }
  }

  keep(model: ModelName, row: Data): void {
    this.register(model, row);
    const data = this.documents.of(model, row);
    rewriteReferences({ model: modelNamed(model), data }, (reference) => {
      if (typeof reference.id === "number" && !this.staysNumber(model, reference)) {
        this.mentioned(this.modelOf(reference)).add(reference.id);
      }
      return undefined;
    });
    const text = JSON.stringify(data, function (this: Data, key, value) {
      return this[key] instanceof Verbatim ? { [MARK]: value } : value;
    });
    this.waiting.add(`${model}/${row.id}`, text);
    ensure(this.kept, model, () => new Set()).add(Number(row.id));
  }

  /** The ids of the rows to export. They are sorted, so that a new row never takes the file name of an older one. */
  keptOf(model: ModelName): number[] {
    return [...(this.kept.get(model) ?? [])].sort((a, b) => a - b);
  }

  document(model: ModelName, id: number): Data {
    const text = this.waiting.read(`${model}/${id}`).toString();
    const revive = (_: string, value: unknown): unknown => {
      const exact = asText(asMap(value)[MARK]);
      return exact === undefined ? value : new Verbatim(exact);
    };
    return JSON.parse(text, text.includes(JSON.stringify(MARK)) ? revive : undefined);
  }

  mentioned(model: ModelName): Set<number> {
    return ensure(this.mentions, model, () => new Set());
  }

  /** The ids that exported rows refer to, and whose rows have not been fetched. */
  missing(model: ModelName): number[] {
    return [...this.mentioned(model)].filter((id) => !(model === "User" ? this.users : this.all(model)).has(id));
  }

  modelOf({ model, cardType }: Pick<Reference, "model" | "cardType">): ModelName {
    return cardType === "metric" ? this.metricModel : model;
  }

  /** Whether serialization on this server leaves the reference as a numeric id, so that its import expects one. */
  staysNumber(owner: ModelName, { model, role, path }: Reference): boolean {
    const key = path.at(-1);
    if (role === "idle" && (key === "targetId" || key === "tabId")) return true;
    if (this.version > LAST_WITH_NUMBERS) return false;
    return (
      isOneOf(model, "Timeline", "TimelineEvent") ||
      (key === "field-id" && path.includes("source-filters")) ||
      (owner === "Table" && key === "owner_user_id") ||
      (owner === "NativeQuerySnippet" && path[0] === "template_tags")
    );
  }

  /** A collection and its ancestors, innermost first. */
  withAncestors(collection: number | undefined): number[] {
    const chain = new Set<number>();
    for (let at = collection; at !== undefined && !chain.has(at); at = this.all("Collection").get(at)?.home) {
      chain.add(at);
    }
    return [...chain];
  }

  /** The entity id, natural key or email address that an export writes in place of a numeric id. */
  portable(model: ModelName, id: number | undefined): Id | undefined {
    if (model === "User") return this.users.get(id ?? 0);
    const entry = this.all(model).get(id ?? 0);
    if (!entry) return undefined;
    const below = (outer: Id | undefined, ...names: Key): Key | undefined =>
      outer === undefined ? undefined : [...[outer].flat(), ...names];
    switch (model) {
      case "Database":
        return [entry.name];
      case "Table":
        return below(this.portable("Database", entry.home), entry.schema || null, entry.name);
      case "Field":
        return below(
          entry.parent ? this.portable("Field", entry.parent) : this.portable("Table", entry.home),
          entry.name,
        );
      case "DashboardTab":
        return below(this.portable("Dashboard", entry.home), `${entry.entityId}`);
      default:
        return entry.entityId;
    }
  }
}
