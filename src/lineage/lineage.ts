import { dotted, type Key, sortedBy } from "../base/data.js";
import { UsageError } from "../base/errors.js";
import type { ProgressOptions } from "../base/progress.js";
import { idOf, keyIdentity, modelOf } from "../content/identity.js";
import { candidateText, entitiesNamed, keysNamed, splitDotted, tailsOf, theOnly } from "../content/lookup.js";
import { modelNamed } from "../content/models.js";
import type { Id } from "../content/references/walk.js";
import { openContent } from "../content/tree.js";
import { type Direction, type EdgeKind, Graph } from "../project/graph.js";
import { takeInventory } from "../project/inventory.js";
import { openWarehouse } from "../project/open-tree.js";

export interface LineageOptions extends ProgressOptions {
  source: string;
  /** An entity id, file or name, or the end of `db.schema.table.field`. Without one, the whole graph. */
  target?: string;
  metadata?: string;
  /** What the target uses, and what uses it. Both, unless one is given. */
  upstream?: boolean;
  downstream?: boolean;
  depth?: number;
  /** Only the tables, snippets and models that nothing uses. */
  unused?: boolean;
}

export interface LineageNode {
  model: string;
  id: Id;
  name: string;
  noun: string;
  /** The names of the collections around it, outermost first. */
  collection: string[];
  /** Absent for what the source only mentions. */
  file?: string;
  archived?: boolean;
}

export interface LineageResult {
  /** An index into `nodes`. */
  target?: number;
  nodes: LineageNode[];
  /** From the user to what it uses, by index into `nodes`. */
  edges: { from: number; to: number; kind: EdgeKind }[];
  /** Queries that may use more than the graph shows. */
  unanalysed: (LineageNode & { reason: string })[];
}

const DATA_FLOW: EdgeKind[] = ["uses", "shows"];
/** A link leads to the target itself, not to what the target is made of. */
const DIRECT: EdgeKind[] = [...DATA_FLOW, "links"];

export function toNode({ inventory: { outline } }: Graph, identity: string): LineageNode {
  const model = modelOf(identity);
  const id = idOf(identity);
  const summary = outline.get(identity);
  const name = typeof id === "string" ? (summary?.name ?? id) : (id.at(-1) ?? "");
  const known = summary && { file: summary.path, ...(summary.archived && { archived: true }) };
  return {
    model: summary?.model.name ?? model,
    id,
    name,
    noun: summary?.noun ?? modelNamed(model).noun,
    collection: summary ? outline.collectionPath(summary) : [],
    ...known,
  };
}

function findTarget(graph: Graph, text: string, folder: string | undefined): string {
  const { outline, warehouse } = graph.inventory;
  const summaries = outline.summaries.filter(({ model }) => model.name !== "Collection");
  const entities = entitiesNamed(text, outline, folder, summaries);
  // Reading every table's fields is slow, so it waits until the tables named in the text have been tried.
  const parts = splitDotted(text).map((part) => part.toLowerCase());
  const keys = [
    ...graph.keys,
    ...warehouse.keys(({ key }) => parts.length === 1 || parts.includes(`${key[2]}`.toLowerCase())),
  ];
  const isExact = (name: string | null | undefined): boolean => name === splitDotted(text).at(-1) || name === text;
  const matches = [
    ...entities.map((summary) => ({
      identity: summary.identity,
      label: candidateText(summary, outline),
      isExact: summary.name.toLowerCase() !== text.toLowerCase() || isExact(summary.name),
    })),
    ...keysNamed(text, keys).map((key) => ({
      identity: keyIdentity(key),
      label: dotted(key),
      isExact: isExact(key.at(-1)),
    })),
  ];
  const best = matches.some((match) => match.isExact) ? matches.filter((match) => match.isExact) : matches;
  const { identity } = theOnly(
    text,
    "entity, table or column",
    best,
    ({ label }) => label,
    () => [...summaries.map(({ name }) => name), ...tailsOf(keys)],
  );
  const id = idOf(identity);
  return typeof id === "string" ? identity : graph.addKey(id as Key);
}

function unusedIn(graph: Graph): string[] {
  const { outline, warehouse } = graph.inventory;
  const tables = warehouse
    .keys(() => false)
    .filter((key) => key.length === 3)
    .map(keyIdentity);
  const parts = outline.summaries
    .filter(({ noun, archived }) => (noun === "model" || noun === "snippet") && !archived)
    .map(({ identity }) => identity);
  const isUser = (identity: string): boolean => typeof idOf(identity) === "string" && !outline.get(identity)?.archived;
  return [...new Set([...tables, ...parts])].filter(
    (identity) => ![...graph.reach(identity, "downstream", DIRECT, DATA_FLOW, 3)].slice(1).some(isUser),
  );
}

function chosen(graph: Graph, target: string | undefined, options: LineageOptions): string[] {
  if (options.unused) return unusedIn(graph);
  if (target === undefined) {
    const items = graph.inventory.outline.summaries.filter(({ model }) =>
      ["Card", "Dashboard", "Document", "NativeQuerySnippet"].includes(model.name),
    );
    const connected = graph.identities.filter((identity) =>
      (["upstream", "downstream"] as const).some((way) => graph.neighbours(identity, way, DIRECT).length > 0),
    );
    return [...connected, ...items.map(({ identity }) => identity)];
  }
  const directions = (["upstream", "downstream"] as Direction[]).filter(
    (direction) => options[direction] || !(options.upstream || options.downstream),
  );
  return directions.flatMap((direction) => [...graph.reach(target, direction, DIRECT, DATA_FLOW, options.depth)]);
}

/** What uses something and what it uses, from columns to dashboards, native SQL included. */
export async function lineage(options: LineageOptions): Promise<LineageResult> {
  if (options.target === undefined ? options.upstream || options.downstream || options.depth : options.unused) {
    throw new UsageError("--upstream, --downstream and --depth need a target, and --unused takes none.");
  }
  const tree = await openContent(options.source, options);
  const metadata = await openWarehouse(options.metadata, options);
  const graph = await Graph.of(await takeInventory(tree, metadata, options));
  const target = options.target === undefined ? undefined : findTarget(graph, options.target, tree.folder);

  const entries = Array.from(new Set(chosen(graph, target, options)), (identity) => ({
    identity,
    node: toNode(graph, identity),
  }));
  const sorted = sortedBy(entries, ({ identity, node: { id, noun, name } }) =>
    typeof id === "string" ? `1${noun}\0${name}\0${identity}` : `0${id.join("\0")}`,
  );
  const indexes = new Map(sorted.map(({ identity }, index) => [identity, index]));
  const edges = sorted.flatMap(({ identity }, from) =>
    graph
      .neighbours(identity, "upstream", DIRECT)
      .flatMap(([used, kind]) => (indexes.has(used) ? [{ from, to: indexes.get(used) as number, kind }] : [])),
  );
  // Looking only upstream, a query that is not there cannot matter. Downstream, any may be a user.
  const matters = (identity: string): boolean =>
    indexes.has(identity) || !options.upstream || Boolean(options.downstream);
  const unanalysed = [...graph.unanalysed]
    .filter(([{ identity }]) => matters(identity))
    .map(([{ identity }, reason]) => ({ ...toNode(graph, identity), reason }));
  return {
    target: indexes.get(target ?? ""),
    nodes: sorted.map(({ node }) => node),
    edges: edges.sort((a, b) => a.from - b.from || a.to - b.to),
    unanalysed,
  };
}
