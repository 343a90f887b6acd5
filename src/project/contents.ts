import { mapsIn } from "../base/data.js";
import { type FieldKey, isKey } from "../base/keys.js";
import { type Entity, nounOf } from "../content/entity.js";
import { type Identity, identityOf, keyIdentity } from "../content/identity.js";
import { Outline, type Summary } from "../content/outline.js";
import type { Reference } from "../content/references/walk.js";
import { type Wire, wiresOf } from "../content/wiring.js";
import type { Source } from "../files/source.js";
import type { Naming } from "../query/columns.js";
import { type NativeQuery, nativeQueriesOf, stagedQueries } from "../query/mbql/read.js";
import { tagType } from "../query/parameter-types.js";
import { Snippets, toSnippet } from "../query/sql/template.js";
import { Warehouse } from "../warehouse/warehouse.js";
import { sensitiveIn } from "./tables.js";

/** A tile, a tab or anything else that has an id, but is stored in another entity's file. */
export interface Inlined {
  identity: Identity;
  owner: Summary;
  path: Reference["path"];
}

/** What is kept of an entity's query. */
export interface Queries {
  /** The query and its path, as JSON: far smaller than its objects, and most are needed only once. */
  json: string;
  native: NativeQuery[];
  isOnlySql: boolean;
  display: unknown;
  /** How the release that wrote it names columns, as far as the file tells. */
  naming: Naming;
  /** The column names in its `result_metadata`, one on each line. */
  recorded?: string;
  /** For a SQL model: the field that a user has mapped each column to. */
  mapped?: Map<string, FieldKey>;
}

function namingOf({ metabase_version, card_schema }: Entity["data"], isMbql5: boolean): Naming {
  const major = Number(/^v?[01]\.(\d+)/.exec(`${metabase_version}`)?.[1]);
  if (isMbql5 || major >= 56) return "new";
  // `metabase_version` is the release that created the card. A `card_schema` shows that a later release exported it.
  return major <= 53 && card_schema == null ? "old" : "either";
}

function queriesIn(entity: Entity): Queries | undefined {
  const [query] = stagedQueries(entity);
  if (!query) return undefined;
  const { display, result_metadata } = entity.data;
  const native = nativeQueriesOf(entity);
  const columns = native.length > 0 && nounOf(entity) === "model" ? mapsIn(result_metadata) : undefined;
  const mapped = columns?.flatMap(({ name, id }) => (isKey(id) ? [[`${name}`, id as FieldKey] as const] : []));
  return {
    json: JSON.stringify({ value: query.value, path: query.path }),
    native,
    isOnlySql: native.length > 0 && query.stages.length === 1,
    display,
    naming: namingOf(entity.data, query.isMbql5),
    recorded:
      mapsIn(result_metadata)
        .map(({ name }) => name)
        .join("\n") || undefined,
    mapped: mapped && new Map(mapped),
  };
}

/** The type of each dashboard parameter by id, or of each SQL variable by name. Undefined for other entities. */
function inputsOf({ model, data }: Entity, queries: Queries | undefined): Map<string, string> | undefined {
  if (model.name === "Dashboard") {
    return new Map(mapsIn(data.parameters).map(({ id, type }) => [`${id}`, `${type}`]));
  }
  const [query] = queries?.native ?? [];
  return (
    query &&
    new Map(
      [...query.tags].flatMap(([key, tag]) => [key, `${tag.name ?? key}`].map((name) => [name, tagType(tag)] as const)),
    )
  );
}

/** What one pass over a content tree keeps of it. Every answer of a project comes from this. */
export class Contents {
  readonly outline = new Outline();
  /** The databases, tables and fields that the tree has files for. */
  readonly dataModel = new Warehouse();
  readonly inactive = new Set<Identity>();
  /** The fields that are marked as sensitive or retired, in the data model or in user settings. */
  readonly sensitive = new Set<Identity>();
  readonly queries = new Map<Summary, Queries>();
  readonly snippets = new Snippets();
  readonly wires = new Map<Summary, Wire[]>();
  /** The parameters of each dashboard and the variables of each native card. */
  readonly inputs = new Map<Identity, Map<string, string>>();
  readonly inlined: Inlined[] = [];

  constructor(private readonly source: Source) {}

  /**
   * `observe` is called for each reference, so that the caller need not walk the entity again. `twin` belongs to
   * another tree that has an identical file, and gets the same data.
   */
  add(entity: Entity, observe?: (reference: Reference) => void, twin?: Contents): Summary {
    const inlined: Omit<Inlined, "owner">[] = [];
    const summary = this.outline.add(entity, (reference) => {
      observe?.(reference);
      const { model, id, path } = reference;
      if (path.length > 1 && path.at(-1) === "entity_id") {
        inlined.push({ identity: identityOf(model, id), path: [...path] });
      }
    });
    twin?.outline.include(summary);
    const all = twin ? [this, twin] : [this];
    for (const contents of all) {
      for (const { identity, path } of inlined) contents.inlined.push({ identity, path, owner: summary });
      if (entity.data.active === false) contents.inactive.add(summary.identity);
      if (entity.model.identifiedBy === "key") contents.addToDataModel(entity);
    }
    if (entity.model.identifiedBy !== "key") addContent(all, entity, summary);
    return summary;
  }

  private addToDataModel(entity: Entity): void {
    this.dataModel.addEntity(entity, this.source);
    for (const key of sensitiveIn(entity)) this.sensitive.add(keyIdentity(key));
  }
}

function addContent(all: Contents[], entity: Entity, summary: Summary): void {
  const queries = queriesIn(entity);
  const inputs = inputsOf(entity, queries);
  const wires = wiresOf(entity);
  for (const contents of all) {
    if (queries) contents.queries.set(summary, queries);
    if (inputs) contents.inputs.set(summary.identity, inputs);
    if (wires.length > 0) contents.wires.set(summary, wires);
    for (const snippet of toSnippet(entity)) contents.snippets.add(snippet);
  }
}
