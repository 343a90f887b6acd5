import { dotted, isFieldKey } from "../base/keys.js";
import type { LineageNode, LineageResult } from "../lineage/lineage.js";
import { asExposures } from "./exposures.js";
import { type Line, Trees } from "./lineage-trees.js";
import { asJson, type Colors } from "./style.js";
import { printable } from "./text.js";

function nameOf({ id, name }: LineageNode): string {
  return typeof id === "string" ? name : dotted(isFieldKey(id) ? id.slice(2) : id);
}

function stateOf({ archived, file, id }: LineageNode): string {
  if (archived) return "archived";
  return typeof id === "string" && !file ? "not in this source" : "";
}

function placeOf(node: LineageNode): string {
  const { collection } = node;
  const state = stateOf(node);
  return [collection.length > 0 ? `in ${collection.join(" / ")}` : "", state && `(${state})`].filter(Boolean).join(" ");
}

function asText(result: LineageResult, colors: Colors): string {
  const { target, nodes } = result;
  const line: Line = (index, note = "") => {
    const node = nodes[index] as LineageNode;
    const name = printable(typeof node.id === "string" ? `"${node.name}"` : nameOf(node));
    const aside = printable(`${placeOf(node)} ${note && `(${note})`}`.trim());
    return `${printable(node.noun)} ${colors.bold(name)}${aside && ` ${colors.dim(aside)}`}`;
  };
  if (target === undefined) return new Trees(result, "downstream", line).all().join("\n") || "Nothing found";
  const sections = Object.entries({
    Uses: new Trees(result, "upstream", line).below(target),
    "Used by": new Trees(result, "downstream", line).below(target),
  });
  const found = sections.filter(([, lines]) => lines.length > 0).map(([title, lines]) => [title, ...lines].join("\n"));
  const title =
    result.column === undefined ? line(target) : `column ${colors.bold(printable(result.column))} of ${line(target)}`;
  return [title, ...(found.length > 0 ? found : ["Nothing found"])].join("\n\n");
}

function labelLines(node: LineageNode): string[] {
  return [nameOf(node), `${node.noun} ${placeOf(node)}`.trim()].map(printable);
}

/** A label is read as Markdown too, where `1. `, `- ` and spaces start a block, and `www.` a link. */
const MERMAID_SYNTAX = /[^\p{L}\p{N} .,/-]|^[ -]|(?<=^\d+|www)\./giu;

/** In the diagrams, arrows follow the data: from what is used to its user. */
function asMermaid({ target, nodes, edges }: LineageResult): string {
  const escapeText = (text: string): string =>
    text.replace(MERMAID_SYNTAX, (character) => `#${character.codePointAt(0)};`);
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
  dbt: asExposures,
} satisfies Record<string, (result: LineageResult, colors: Colors) => string>;
