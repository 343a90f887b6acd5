import type { Data } from "../base/data.js";
import { type Claim, claimsOf } from "./claims.js";
import { type Entity, nounOf, rewriteReferences } from "./entity.js";
import { type Identity, identityOf } from "./identity.js";
import type { ModelName } from "./model-name.js";
import type { Model } from "./models.js";
import type { Reference, Role } from "./references/walk.js";
import { sideFilesOf } from "./side-files.js";

/** A reference without its path in the file. To save memory, entities share one object for equal links. */
export interface Link {
  model: ModelName;
  target: Identity;
  role: Role;
  /** Whether it is part of the entity's own query. */
  inQuery: boolean;
  cardType?: string;
}

/** What is kept of an entity once its file has been read. */
export interface Summary {
  model: Model;
  identity: Identity;
  name: string;
  noun: string;
  path: string;
  archived: boolean;
  isLeftOutOfExports: boolean;
  links: Link[];
  /** `sideFiles` and `claims` are absent when empty, as they are for most entities. */
  sideFiles?: string[];
  claims?: Claim[];
}

const QUERY_KEYS: unknown[] = ["dataset_query", "source_card_id", "definition", "source", "template_tags"];

/** Whether a full export leaves it out: a personal collection, usage analytics, or an H2, sample or routed database. */
export function isLeftOutOfExports(data: Data): boolean {
  if ("engine" in data) {
    return data.engine === "h2" || Boolean(data.is_audit || data.is_sample || data.router_database_id);
  }
  return Boolean(data.personal_owner_id) || data.namespace === "analytics" || data.type === "instance-analytics";
}

export function describe({ noun, name }: Pick<Summary, "noun" | "name">): string {
  return `${noun} "${name}"`;
}

/** An entity's YAML file and its side files. */
export function filesOf({ path, sideFiles = [] }: Summary): string[] {
  return [path, ...sideFiles];
}

/** The identities and references of a tree, without its documents. */
export class Outline {
  /** Every file's entity. Two may have one identity. */
  readonly summaries: Summary[] = [];
  private readonly byIdentity = new Map<string, Summary>();
  private readonly linksByTarget = new Map<string, Link[]>();

  /** Each distinct link once. */
  get links(): Link[] {
    const links = new Set<Link>();
    for (const summary of this.summaries) for (const link of summary.links) links.add(link);
    return [...links];
  }

  get(identity: Identity | undefined): Summary | undefined {
    return this.byIdentity.get(identity ?? "");
  }

  /** `observe` is called with each reference, which saves the caller a second walk over the entity. */
  add(entity: Entity, observe?: (reference: Reference) => void): Summary {
    const links = new Set<Link>();
    rewriteReferences(entity, (reference) => {
      observe?.(reference);
      const { model, id, role, path, cardType } = reference;
      if (role === "self" || role === "idle" || typeof id === "number") return undefined;
      links.add(
        this.link(identityOf(model, id), model, role, role === "use" && QUERY_KEYS.includes(path[0]), cardType),
      );
      return undefined;
    });
    const sideFiles = sideFilesOf(entity).flatMap(({ path }) => path ?? []);
    const claims = claimsOf(entity);
    const summary: Summary = {
      model: entity.model,
      identity: entity.identity,
      name: entity.name,
      noun: nounOf(entity),
      path: entity.path,
      archived: entity.data.archived === true,
      isLeftOutOfExports: isLeftOutOfExports(entity.data),
      links: [...links],
    };
    if (sideFiles.length > 0) summary.sideFiles = sideFiles;
    if (claims.length > 0) summary.claims = claims;
    this.include(summary);
    return summary;
  }

  /** Adds a finished summary, which may come from another outline. */
  include(summary: Summary): void {
    this.summaries.push(summary);
    if (!this.byIdentity.has(summary.identity)) this.byIdentity.set(summary.identity, summary);
  }

  private link(target: Identity, model: ModelName, role: Role, inQuery: boolean, cardType: string | undefined): Link {
    const known = this.linksByTarget.get(target) ?? [];
    const same = known.find((link) => link.role === role && link.inQuery === inQuery && link.cardType === cardType);
    if (same) return same;
    const link = { model, target: known[0]?.target ?? target, role, inQuery, cardType };
    this.linksByTarget.set(link.target, [...known, link]);
    return link;
  }

  /** The entities that the accepted links point at, leaving out any that are not in the tree. */
  targets({ links }: Summary, accepts: (link: Link) => boolean): Summary[] {
    return links.filter(accepts).flatMap(({ target }) => this.get(target) ?? []);
  }

  containers(summary: Summary): Summary[] {
    return this.targets(summary, ({ role }) => role === "container");
  }

  /** The names of the collections around an entity, outermost first. */
  collectionPath(summary: Summary): string[] {
    const chain = new Set<Summary>();
    for (let at = this.get(collectionOf(summary)); at && !chain.has(at); at = this.get(collectionOf(at))) chain.add(at);
    return Array.from(chain, ({ name }) => name).reverse();
  }
}

/** The identity of the collection that an entity is in. */
export function collectionOf({ links }: Summary): Identity | undefined {
  return links.find(({ role, model }) => role === "container" && model === "Collection")?.target;
}
