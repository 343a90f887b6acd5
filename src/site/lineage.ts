import { ensure } from "../base/data.js";
import { reachable } from "../base/graph.js";
import { isTableKey } from "../base/keys.js";
import { type Identity, idOf, keyIdentity, modelOf } from "../content/identity.js";
import type { Summary } from "../content/outline.js";
import { DATA_FLOW, decidingColumns } from "../lineage/flow.js";
import type { Project } from "../project/project.js";
import type { Column } from "../query/columns.js";
import type { Direction, Neighbour, Ref } from "./data.js";
import { resultOf, withoutField } from "./item-page.js";
import { Pieces, piecesFor } from "./pieces.js";
import { byKindAndName, columnRef, type Refs } from "./refs.js";
import type { Hide } from "./secrets.js";

type Node = { ref: Ref } & Record<Direction, Set<Node>>;

/** The project's graph, as single steps from each item and each column, so that the browser can open it step by step. */
class Steps {
  readonly nodes = new Map<string, Node>();

  constructor(
    private readonly project: Project,
    private readonly refs: Refs,
  ) {
    for (const summary of refs.items) {
      this.addItem(summary);
      this.addColumns(summary);
    }
  }

  private node(ref: Ref): Node {
    return ensure(this.nodes, ref.address, () => ({ ref, upstream: new Set(), downstream: new Set() }));
  }

  /** An item's own lineage is of items, so a step from a column to an item is not seen from the item. */
  private connect(source: Ref, user: Ref): void {
    if (source.address === user.address) return;
    this.node(source).downstream.add(this.node(user));
    if (source.noun !== "column" || user.noun === "column") this.node(user).upstream.add(this.node(source));
  }

  private neighbours(identity: Identity, direction: Direction): Identity[] {
    return this.project
      .graph()
      .neighbours(identity, direction, DATA_FLOW)
      .map(([next]) => next);
  }

  private addItem({ identity, model }: Summary): void {
    const { refs, project } = this;
    const upstream = this.neighbours(identity, "upstream");
    // A field that arrives through a model is a step further away, behind that model.
    const cards = upstream.flatMap((used) => (modelOf(used) === "Card" && project.outline.get(used)) || []);
    const offered = cards.flatMap((card) => project.columns().offeredBy(card).columns);
    const indirect = new Set(offered.flatMap(({ fields }) => fields.map(keyIdentity)));
    for (const used of upstream.filter((other) => !indirect.has(other))) {
      // A dashboard names fields in its filters, but its data comes through its cards.
      const isFilter = model.name === "Dashboard" && typeof idOf(used) !== "string";
      if (!isFilter && modelOf(used) !== "Database") this.connect(refs.of(withoutField(used)), refs.of(identity));
    }
    for (const written of this.neighbours(identity, "downstream")) {
      const key = idOf(written);
      if (typeof key === "string" || !isTableKey(key)) continue;
      this.connect(refs.of(identity), refs.of(written));
      for (const { alias, inputs } of project.columns().table(key).columns) {
        for (const source of this.sourcesOf(inputs)) this.connect(source, columnRef(refs.of(written), alias));
      }
    }
  }

  private addColumns(summary: Summary): void {
    const { project, refs } = this;
    const item = refs.of(summary.identity);
    const result = resultOf(project, summary);
    // A dashboard or a document shows every column of a card.
    const showing = this.neighbours(summary.identity, "downstream").filter((user) => {
      const other = project.outline.get(user);
      return typeof idOf(user) === "string" && other && !project.contents.queries.has(other);
    });
    for (const column of result?.columns ?? []) {
      const own = columnRef(item, column.name);
      for (const source of this.sourcesOf([column])) this.connect(source, own);
      for (const user of showing) this.connect(own, refs.of(user));
    }
    // All of an item depends on a column that decides its rows, and on one that it uses in any other way.
    const deciding = project.contents.queries.has(summary) ? decidingColumns(project, summary) : [];
    for (const source of this.sourcesOf(deciding)) this.connect(source, item);
    const accounted = new Set(
      [...deciding, ...(result?.columns ?? [])].flatMap(({ fields }) => fields.map(keyIdentity)),
    );
    for (const used of this.neighbours(summary.identity, "upstream")) {
      if (modelOf(used) === "Field" && !accounted.has(used)) this.connect(refs.of(used), item);
      const card = project.outline.get(used);
      // What cannot be looked into may use any column of the cards that it reads.
      if (!card || !result || result.coverage === "all" || !project.contents.queries.has(card)) continue;
      for (const { name } of project.columns().evaluation(card).result.columns) {
        this.connect(columnRef(refs.of(used), name), item);
      }
    }
  }

  /** The column as one of a table or of another card's result, unless it only exists inside a query. */
  private refOf({ owner, field, fields, inputs: [input] }: Column): Ref | undefined {
    const card = this.project.outline.get(owner);
    // A metric also offers columns that it does not return.
    if (card && input && this.project.columns().evaluation(card).result.columns.includes(input)) {
      return columnRef(this.refs.of(card.identity), input.name);
    }
    const isField = input ? input.owner && modelOf(input.owner) === "Transform" : fields.length > 0;
    return field && isField ? this.refs.of(keyIdentity(field)) : undefined;
  }

  /** The nearest columns of tables and cards that these are made from. */
  private sourcesOf(columns: Column[]): Ref[] {
    const sources: Ref[] = [];
    reachable(columns, (column) => {
      const ref = this.refOf(column);
      if (ref) sources.push(ref);
      return ref ? [] : column.inputs;
    });
    return sources;
  }
}

export function lineagePieces(project: Project, refs: Refs, hide: Hide): Pieces<"lineage"> {
  const { nodes } = new Steps(project, refs);
  for (const node of nodes.values()) node.ref = hide(node.ref);
  const pieces = new Pieces("lineage", piecesFor("lineage", nodes.size, 200));
  // What anyone can see comes first, so that it is not among those that a hub leaves closed.
  const isShared = ({ flags = [] }: Ref): number => Number(flags.includes("public") || flags.includes("embedded"));
  for (const [address, node] of nodes) {
    const toward = (direction: Direction): Neighbour[] =>
      Array.from(node[direction], (next) => ({ ...next.ref, further: next[direction].size })).sort(
        (a, b) => isShared(b) - isShared(a) || byKindAndName(a, b),
      );
    pieces.add(address, { upstream: toward("upstream"), downstream: toward("downstream") });
  }
  return pieces;
}
