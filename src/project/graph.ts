import { ensure } from "../base/data.js";
import { reachable } from "../base/graph.js";
import { type FieldKey, isTableKey, type Key, keyText } from "../base/keys.js";
import { type Identity, identityOf, idOf, keyIdentity, keysOf, modelOf } from "../content/identity.js";
import { isOneOf } from "../content/model-name.js";
import type { Link, Summary } from "../content/outline.js";
import type { Use } from "../query/sql/relation.js";
import { foldedColumn, type Warehouse } from "../warehouse/warehouse.js";
import type { ColumnTracer } from "./columns.js";
import type { Contents } from "./contents.js";
import type { Needs } from "./needs.js";

/** From strongest to weakest: of two edges between the same nodes, the stronger stays. */
const KINDS = ["uses", "shows", "links", "inside"] as const;

/** `shows` is a column passed on by `*`; `links` is a click or a link; `inside` is a collection or an owner. */
export type EdgeKind = (typeof KINDS)[number];

export type Direction = "upstream" | "downstream";

/** Who uses what, by identity. */
export class Graph {
  /** The queries that could not be followed in full, with the reason. */
  readonly unanalysed = new Map<Summary, string>();
  private readonly edges = {
    upstream: new Map<Identity, Map<Identity, EdgeKind>>(),
    downstream: new Map<Identity, Map<Identity, EdgeKind>>(),
  };

  /** By snippet id, the tables and fields that it names in every query so far. */
  private readonly inSnippets = new Map<string, Set<Identity>>();

  constructor(
    private readonly contents: Contents,
    private readonly warehouse: Warehouse,
    private readonly tracer: ColumnTracer,
    private readonly needs: Needs,
  ) {
    for (const summary of contents.outline.summaries) {
      if (summary.model.identifiedBy !== "key") this.addEntity(summary);
    }
    for (const [id, used] of this.inSnippets) {
      for (const identity of used) this.connect(identityOf("NativeQuerySnippet", id), identity, "uses");
    }
  }

  /** Everything that uses or is used. */
  get identities(): Identity[] {
    return [...new Set([...this.edges.upstream.keys(), ...this.edges.downstream.keys()])];
  }

  /** The databases, tables and fields among them. */
  get keys(): Key[] {
    return keysOf(this.identities);
  }

  neighbours(identity: Identity, direction: Direction, kinds: readonly EdgeKind[]): [Identity, EdgeKind][] {
    return [...(this.edges[direction].get(identity) ?? [])].filter(([, kind]) => kinds.includes(kind));
  }

  /**
   * The nodes that can be reached from `start`. The first edge must be of a kind in `first`, and later ones in `then`.
   */
  reach(
    start: Identity,
    direction: Direction,
    first: readonly EdgeKind[],
    then: readonly EdgeKind[],
    depth?: number,
  ): Set<Identity> {
    return reachable(
      [start],
      (identity) => this.neighbours(identity, direction, identity === start ? first : then).map(([next]) => next),
      depth,
    );
  }

  /** Adds a key to the graph, with edges from a field to its table and from a table to its database. */
  addKey(key: Key): Identity {
    const identity = keyIdentity(key);
    if (key.length > 1) {
      const column = foldedColumn(key);
      const parent =
        column && this.warehouse.find(column) === "found" ? column : key.slice(0, isTableKey(key) ? 1 : -1);
      if (!this.edges.upstream.get(identity)?.has(keyIdentity(parent))) {
        this.connect(identity, this.addKey(parent), "uses");
      }
    }
    return identity;
  }

  private connect(from: Identity, to: Identity, kind: EdgeKind): void {
    const old = this.edges.upstream.get(from)?.get(to);
    if (from === to || (old && KINDS.indexOf(old) <= KINDS.indexOf(kind))) return;
    ensure(this.edges.upstream, from, () => new Map()).set(to, kind);
    ensure(this.edges.downstream, to, () => new Map()).set(from, kind);
  }

  private addLink({ identity, model }: Summary, { target, role }: Link): void {
    const id = idOf(target);
    if (role === "cache") return;
    if (typeof id !== "string") this.addKey(id);
    if (role === "output") {
      this.connect(target, identity, "uses");
    }
    // An action lives on its model and cannot work without it.
    else if (role === "container") {
      this.connect(identity, target, modelOf(target) === "Card" && model.name === "Action" ? "uses" : "inside");
    } else {
      this.connect(identity, target, role === "link" ? "links" : "uses");
    }
  }

  /**
   * A name in a snippet can mean a different column in each query that includes it. So the snippet gets edges only to
   * the tables and fields that it names in all of those queries.
   */
  private addSnippetUse(user: Identity, id: string, uses: Use[]): void {
    this.connect(user, identityOf("NativeQuerySnippet", id), "uses");
    const named = uses.filter(({ name, isQualifier }) => name.origin?.snippet === id && !isQualifier);
    const earlier = this.inSnippets.get(id);
    const identities = named.flatMap(({ keys }) => keys.map(keyIdentity));
    this.inSnippets.set(id, new Set(identities.filter((identity) => earlier?.has(identity) ?? true)));
  }

  private addEntity(summary: Summary): void {
    const { identity, links } = summary;
    const { native = [], isOnlySql = true } = this.contents.queries.get(summary) ?? {};
    const use = (keys: Key[], kind: EdgeKind = "uses"): void => {
      for (const key of keys) this.connect(identity, this.addKey(key), kind);
    };
    for (const link of links) if (link.model !== "Database") this.addLink(summary, link);
    use(this.needs.of(summary).flatMap(({ column }) => column?.fields ?? []));
    if (!isOnlySql && summary.model.schema !== "definition") {
      const { result, tables } = this.tracer.peek(summary);
      const directTables = result.tables.filter((table) => tables.some((other) => keyText(other) === keyText(table)));
      use(
        directTables.flatMap((table) => this.tracer.table(table).columns.map(({ field }) => field as FieldKey)),
        "shows",
      );
    }
    for (const query of native) {
      const { uses, passedOn, snippets, problem } = this.tracer.analysis(query);
      // An ambiguous table name counts as a use of each candidate. A column counts only if its table is certain.
      const isFollowed = ({ isCertain, keys }: Use): boolean => isCertain || isTableKey(keys[0] ?? []);
      use(uses.filter(isFollowed).flatMap(({ keys }) => keys));
      use(passedOn, "shows");
      for (const { id } of snippets) this.addSnippetUse(identity, id, uses.filter(isFollowed));
      const unplaced = uses.find((found) => !isFollowed(found) && found.keys.length > 1);
      const reason =
        problem ?? (unplaced && `without metadata, it is unclear which table has the column ${unplaced.name.value}`);
      if (reason) this.unanalysed.set(summary, reason);
    }
    // Whatever uses a table or a card reaches the database through it.
    const usesTableOrCard = this.neighbours(identity, "upstream", ["uses"]).some(([used]) =>
      isOneOf(modelOf(used), "Table", "Card"),
    );
    for (const link of links) {
      if (link.model === "Database" && (!usesTableOrCard || link.role === "link")) this.addLink(summary, link);
    }
  }
}
