import { groupBy } from "../base/data.js";
import type { LineageResult } from "../lineage/lineage.js";
import type { Direction } from "../project/graph.js";

type Edge = LineageResult["edges"][number];

/** Returns the line of text for a node. */
export type Line = (index: number, note?: string) => string;

const EDGE_NOTES: Partial<Record<Edge["kind"], string>> = { shows: "through *", links: "link" };

/** A deeper branch starts again at the margin, or the indentation of a chain would grow with its square. */
const MAX_DEPTH = 25;

/** Draws a graph as trees of text, in which each node is expanded once. */
export class Trees {
  private readonly next: Map<number, Edge[]>;
  private readonly lines: string[] = [];
  private readonly roots = new Set<number>();
  private readonly shown = new Set<number>();

  constructor(
    private readonly graph: LineageResult,
    private readonly direction: Direction,
    private readonly line: Line,
  ) {
    this.next = groupBy(graph.edges, (edge) => (direction === "upstream" ? edge.from : edge.to));
  }

  /** The branches of one node, without the node itself. */
  below(root: number): string[] {
    this.addRoot(root);
    this.draw(root);
    return this.lines;
  }

  /** Draws every node, starting from the nodes that use nothing. */
  all(): string[] {
    const { nodes, edges } = this.graph;
    const users = new Set(edges.filter(({ kind }) => kind !== "links").map((edge) => edge.from));
    const drawTree = (root: number): void => {
      this.lines.push(this.line(root));
      this.draw(root);
    };
    for (const index of nodes.keys()) if (!users.has(index)) this.addRoot(index);
    for (const root of this.roots) drawTree(root);
    // Cards in a cycle may not be reachable from any root.
    for (const index of nodes.keys()) {
      if (this.shown.has(index)) continue;
      this.addRoot(index);
      drawTree(index);
    }
    return this.lines;
  }

  private addRoot(index: number): void {
    this.roots.add(index);
    this.shown.add(index);
  }

  private end(edge: Edge): number {
    return this.direction === "upstream" ? edge.to : edge.from;
  }

  private draw(root: number): void {
    const starts = [root];
    for (const start of starts) {
      if (start !== root) this.lines.push(this.line(start, "continued"));
      this.branches(start, [], starts);
    }
  }

  private branches(index: number, indent: string[], postponed: number[]): void {
    // A column's table needs no second mention.
    const skipsRepeats = this.direction === "upstream" && typeof this.graph.nodes[index]?.id !== "string";
    const isNew = (edge: Edge): boolean => !this.shown.has(this.end(edge));
    const children = (this.next.get(index) ?? []).filter((edge) => isNew(edge) || !skipsRepeats);
    const fresh = new Set(children.filter((edge) => isNew(edge) && (edge.kind !== "links" || this.roots.has(index))));
    for (const edge of fresh) this.shown.add(this.end(edge));
    for (const edge of children) {
      const child = this.end(edge);
      const isLast = edge === children.at(-1);
      const isPostponed = fresh.has(edge) && this.next.has(child) && indent.length + 1 >= MAX_DEPTH;
      const isRepeat = !fresh.has(edge) && edge.kind !== "links" && this.next.has(child);
      const notes = [isRepeat ? "expanded elsewhere" : EDGE_NOTES[edge.kind], isPostponed && "continued below"];
      this.lines.push(
        `${indent.join("")}${isLast ? "└─" : "├─"} ${this.line(child, notes.filter(Boolean).join(", "))}`,
      );
      if (isPostponed) {
        postponed.push(child);
      } else if (fresh.has(edge)) {
        this.branches(child, [...indent, isLast ? "   " : "│  "], postponed);
      }
    }
  }
}
