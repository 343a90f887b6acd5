import { detach, detached, ensure, mapsIn } from "../base/data.js";
import type { Entity } from "../content/entity.js";
import { type Identity, identityOf } from "../content/identity.js";
import { Outline, type Summary } from "../content/outline.js";
import type { Reference } from "../content/references/walk.js";
import { type Wire, wiresOf } from "../content/wiring.js";
import { type Queries, queriesIn } from "../query/mbql/outline.js";
import { type Snippet, toSnippet } from "../query/sql/template.js";
import { Warehouse } from "../warehouse/warehouse.js";

/** A tile, a tab or anything else with an id of its own that stands in another entity's file. */
export interface Inlined {
  identity: Identity;
  owner: Summary;
  path: Reference["path"];
}

/** Undefined for what has no inputs by nature, such as a card that is not native. */
function inputsOf({ model, data }: Entity, queries: Queries | undefined): string[] | undefined {
  if (model.name === "Dashboard") return mapsIn(data.parameters).map(({ id }) => `${id}`);
  const [query] = queries?.native ?? [];
  return query && [...query.tags].flatMap(([key, { name }]) => [key, `${name ?? key}`]);
}

/** What one pass over a content tree keeps of it. Every answer of a project comes from this. */
export class Contents {
  readonly outline = new Outline();
  /** What the tree's own data model says. */
  readonly dataModel = new Warehouse();
  readonly inactive = new Set<Identity>();
  readonly queries = new Map<Summary, Queries>();
  readonly snippets: Snippet[] = [];
  readonly wires = new Map<Summary, Wire[]>();
  /** The parameters of each dashboard and the variables of each native card. */
  readonly inputs = new Map<Identity, string[]>();
  readonly inlined: Inlined[] = [];
  /** For a field, the entities that reach another table through its foreign key. */
  readonly implicitJoins = new Map<Identity, Identity[]>();
  /** The file of each entity that the importer would skip. */
  readonly skipped = new Map<Identity, string>();

  /** `observe` is shown each reference, so that a caller needs no walk of its own. */
  add(entity: Entity, observe?: (reference: Reference) => void): Summary {
    const inlined: Omit<Inlined, "owner">[] = [];
    const summary = this.outline.add(entity, (reference) => {
      observe?.(reference);
      const { model, id, role, path } = reference;
      if (role === "use" && path.at(-1) === "source-field") {
        ensure(this.implicitJoins, identityOf(model, id), () => []).push(detach(entity.identity));
      } else if (path.length > 1 && path.at(-1) === "entity_id") {
        inlined.push({ identity: detach(identityOf(model, id)), path: [...path] });
      }
    });
    for (const { identity, path } of inlined) this.inlined.push({ identity, path, owner: summary });
    if (entity.data.active === false) this.inactive.add(summary.identity);
    if (entity.model.identifiedBy === "key") {
      this.dataModel.addEntity(entity);
    } else {
      this.addContent(entity, summary);
    }
    return summary;
  }

  private addContent(entity: Entity, summary: Summary): void {
    const queries = queriesIn(entity);
    const inputs = inputsOf(entity, queries);
    const wires = wiresOf(entity);
    if (queries) this.queries.set(summary, detached(queries));
    if (inputs) this.inputs.set(summary.identity, inputs.map(detach));
    if (wires.length > 0) this.wires.set(summary, detached(wires));
    this.snippets.push(...toSnippet(entity));
  }
}
