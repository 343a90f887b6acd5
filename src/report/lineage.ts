import { dotted, groupBy } from "../base/data.js";
import type { LineageNode, LineageResult } from "../lineage/lineage.js";
import { asJson, type Colors } from "./style.js";
import { printable } from "./text.js";

type Edge = LineageResult["edges"][number];

const EDGE_NOTES: Partial<Record<Edge["kind"], string>> = { shows: "through *", links: "link" };

function nameOf({ id, name }: LineageNode): string {
  return typeof id === "string" ? name : dotted(id.length > 3 ? id.slice(2) : id);
}

function placeOf({ collection, archived, file, id }: LineageNode): string {
  const state = archived ? "archived" : typeof id === "string" && !file ? "not in this source" : "";
  return [collection.length > 0 ? `in ${collection.join(" / ")}` : "", state && `(${state})`].filter(Boolean).join(" ");
}

function asText({ target, nodes, edges }: LineageResult, colors: Colors): string {
  const line = (index: number, note = ""): string => {
    const node = nodes[index] as LineageNode;
    const name = printable(typeof node.id === "string" ? `"${node.name}"` : nameOf(node));
    const aside = printable(`${placeOf(node)} ${note && `(${note})`}`.trim());
    return `${printable(node.noun)} ${colors.bold(name)}${aside && ` ${colors.dim(aside)}`}`;
  };
  const tree = (roots: number[], from: "from" | "to", to: "from" | "to", withRoots: boolean): string[] => {
    const next = groupBy(edges, (edge) => edge[from]);
    const shown = new Set(roots);
    const branches = (index: number, indent: string): string[] => {
      // A column's table needs no second mention.
      const children = (next.get(index) ?? []).filter(
        (edge) => !(shown.has(edge[to]) && from === "from" && typeof nodes[index]?.id !== "string"),
      );
      const fresh = new Set(
        children.filter((edge) => !shown.has(edge[to]) && (edge.kind !== "links" || roots.includes(index))),
      );
      for (const edge of fresh) shown.add(edge[to]);
      return children.flatMap((edge, place) => {
        const isLast = place === children.length - 1;
        const isRepeat = !fresh.has(edge) && edge.kind !== "links" && next.has(edge[to]);
        const own = `${indent}${isLast ? "└─" : "├─"} ${line(edge[to], isRepeat ? "expanded elsewhere" : EDGE_NOTES[edge.kind])}`;
        return [own, ...(fresh.has(edge) ? branches(edge[to], indent + (isLast ? "   " : "│  ")) : [])];
      });
    };
    return roots.flatMap((root) => [...(withRoots ? [line(root)] : []), ...branches(root, "")]);
  };
  if (target === undefined) {
    const users = new Set(edges.filter(({ kind }) => kind !== "links").map((edge) => edge.from));
    return (
      tree(
        [...nodes.keys()].filter((index) => !users.has(index)),
        "to",
        "from",
        true,
      ).join("\n") || "Nothing found"
    );
  }
  const sections = Object.entries({
    Uses: tree([target], "from", "to", false),
    "Used by": tree([target], "to", "from", false),
  });
  const found = sections.filter(([, lines]) => lines.length > 0).map(([title, lines]) => [title, ...lines].join("\n"));
  return [line(target), ...(found.length > 0 ? found : ["Nothing found"])].join("\n\n");
}

function labelLines(node: LineageNode): string[] {
  return [nameOf(node), `${node.noun} ${placeOf(node)}`.trim()].map(printable);
}

/** In the diagrams, arrows follow the data: from what is used to its user. */
function asMermaid({ target, nodes, edges }: LineageResult): string {
  const escapeText = (text: string): string =>
    text.replace(/[^\p{L}\p{N} .,/-]/gu, (character) => `#${character.codePointAt(0)};`);
  const boxes = nodes.map((node, index) => {
    const label = `"${labelLines(node).map(escapeText).join("<br>")}"`;
    return `  n${index}${typeof node.id === "string" ? `[${label}]` : `([${label}])`}`;
  });
  const arrows = edges.map(({ from, to, kind }) => `  n${to} ${kind === "uses" ? "-->" : "-.->"} n${from}`);
  return [
    "flowchart LR",
    ...boxes,
    ...arrows,
    ...(target === undefined ? [] : [`  style n${target} stroke-width:4px`]),
  ].join("\n");
}

function asDot({ target, nodes, edges }: LineageResult): string {
  const escapeText = (text: string): string => text.replace(/["\\]/g, "\\$&").replaceAll("&", "&amp;");
  const boxes = nodes.map((node, index) => {
    const style = (typeof node.id === "string" ? "" : ", style=rounded") + (index === target ? ", penwidth=3" : "");
    return `  n${index} [label="${labelLines(node).map(escapeText).join("\\n")}"${style}];`;
  });
  const arrows = edges.map(({ from, to, kind }) => `  n${to} -> n${from}${kind === "uses" ? "" : " [style=dashed]"};`);
  return ["digraph lineage {", "  rankdir=LR;", "  node [shape=box];", ...boxes, ...arrows, "}"].join("\n");
}

export const LINEAGE_FORMATS = {
  text: asText,
  json: asJson,
  mermaid: asMermaid,
  dot: asDot,
} satisfies Record<string, (result: LineageResult, colors: Colors) => string>;
