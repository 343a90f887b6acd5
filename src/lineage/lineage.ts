import { asText, sortedBy } from "../base/data.js";
import { UsageError } from "../base/errors.js";
import { reachable } from "../base/graph.js";
import { isFieldKey, isTableKey, tableOf } from "../base/keys.js";
import type { ProgressOptions } from "../base/progress.js";
import { type Identity, idOf, keyIdentity } from "../content/identity.js";
import { isOneOf } from "../content/model-name.js";
import type { Direction, EdgeKind } from "../project/graph.js";
import { findTarget, type Node, type Target, toNode } from "../project/naming.js";
import { Project } from "../project/project.js";
import { carriesCardColumn, carriesField, DATA_FLOW, DIRECT, downstreamOf } from "./flow.js";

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

type LineageQuestion = Omit<LineageOptions, "source" | "metadata">;

export interface LineageNode extends Node {
  /** The names that a card or a transform returns, as Metabase would record them. Absent where they are unknown. */
  columns?: string[];
  /** With a dbt source as `metadata`: how dbt names a table, and who made a card or a dashboard. */
  dbt?: string;
  creator?: string;
}

export interface LineageResult {
  /** An index into `nodes`. */
  target?: number;
  /** The column's name, if the target is one column of a card. The nodes are then the lineage of that column. */
  column?: string;
  nodes: LineageNode[];
  /** From the user to what it uses, by index into `nodes`. */
  edges: { from: number; to: number; kind: EdgeKind }[];
  /** Queries that may use more than the graph shows. */
  unanalysed: (LineageNode & { reason: string })[];
}

function unusedIn(project: Project): Identity[] {
  const { outline } = project;
  const graph = project.graph();
  const tables = project
    .warehouse()
    .keys(() => false)
    .filter((key) => isTableKey(key))
    .map(keyIdentity);
  const parts = outline.summaries
    .filter(({ noun, archived }) => (noun === "model" || noun === "snippet") && !archived)
    .map(({ identity }) => identity);
  const isUser = (identity: Identity): boolean =>
    typeof idOf(identity) === "string" && !outline.get(identity)?.archived;
  return [...new Set([...tables, ...parts])].filter(
    (identity) => ![...graph.reach(identity, "downstream", DIRECT, DATA_FLOW, 3)].slice(1).some(isUser),
  );
}

function chosen(project: Project, target: Target | undefined, options: LineageQuestion): Identity[] {
  const graph = project.graph();
  if (options.unused) return unusedIn(project);
  if (target === undefined) {
    const items = project.outline.summaries.filter(({ model }) =>
      isOneOf(model.name, "Card", "Dashboard", "Document", "NativeQuerySnippet"),
    );
    const connected = graph.identities.filter((identity) =>
      (["upstream", "downstream"] as const).some((way) => graph.neighbours(identity, way, DIRECT).length > 0),
    );
    return [...connected, ...items.map(({ identity }) => identity)];
  }
  const directions = (["upstream", "downstream"] as Direction[]).filter(
    (direction) => options[direction] || !(options.upstream || options.downstream),
  );
  return directions.flatMap((direction) => [...follow(project, target, direction, options.depth)]);
}

function follow(
  project: Project,
  { identity, column }: Target,
  direction: Direction,
  depth?: number,
): Iterable<Identity> {
  const id = idOf(identity);
  if (column && direction === "upstream") {
    const cards = [...reachable([column], ({ inputs }) => inputs)].flatMap(({ owner }) => owner ?? []);
    return [
      identity,
      ...cards,
      ...column.fields.flatMap((key) => [key, tableOf(key)]).map((key) => project.graph().addKey(key)),
    ];
  }
  if (column) return downstreamOf(project, identity, carriesCardColumn(identity, column.alias), depth);
  if (direction === "downstream" && typeof id !== "string" && isFieldKey(id)) {
    return downstreamOf(project, identity, carriesField(id), depth);
  }
  return project.graph().reach(identity, direction, DIRECT, DATA_FLOW, depth);
}

/** dbt exposures name each table as dbt does, and need an owner for each card and dashboard. */
function forExposures(project: Project, identity: Identity): Pick<LineageNode, "dbt" | "creator"> {
  const { metadata } = project.around;
  const [database] = metadata?.databases.values() ?? [];
  const [table] = database?.tables.values() ?? [];
  if (!table?.builtAs) return {};
  const id = idOf(identity);
  if (typeof id !== "string") return { dbt: isTableKey(id) ? metadata?.table(id)?.builtAs : undefined };
  const summary = project.outline.get(identity);
  return { creator: summary && asText(project.entity(summary).data.creator_id) };
}

function withColumns(project: Project, identity: Identity): LineageNode {
  const summary = project.outline.get(identity);
  const hasResult = summary && isOneOf(summary.model.name, "Card", "Transform");
  const result = hasResult ? project.columns().peek(summary).result : undefined;
  const columns = result && !result.unknown ? result.columns.map(({ name }) => name) : undefined;
  return { ...toNode(project, identity), ...(columns && { columns }), ...forExposures(project, identity) };
}

/** What uses something and what it uses, from columns to dashboards, native SQL included. */
export async function lineage(options: LineageOptions): Promise<LineageResult> {
  return lineageIn(await Project.open(options.source, options), options);
}

export function lineageIn(project: Project, options: LineageQuestion): LineageResult {
  if (options.target === undefined ? options.upstream || options.downstream || options.depth : options.unused) {
    throw new UsageError("--upstream, --downstream and --depth need a target, and --unused takes none.");
  }
  const graph = project.graph();
  const target = options.target === undefined ? undefined : findTarget(project, options.target);

  const entries = Array.from(new Set(chosen(project, target, options)), (identity) => ({
    identity,
    node: withColumns(project, identity),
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
  // Upstream, only the unanalysed queries among the nodes matter. Downstream, any of them may use the target.
  const matters = (identity: Identity): boolean =>
    indexes.has(identity) || !options.upstream || Boolean(options.downstream);
  const unanalysed = [...graph.unanalysed]
    .filter(([{ identity }]) => matters(identity))
    .map(([{ identity }, reason]) => ({ ...toNode(project, identity), reason }));
  return {
    target: target && indexes.get(target.identity),
    ...(target?.column && { column: target.column.name }),
    nodes: sorted.map(({ node }) => node),
    edges: edges.sort((a, b) => a.from - b.from || a.to - b.to),
    unanalysed,
  };
}
