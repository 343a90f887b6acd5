import { expect, test } from "bun:test";
import { LINEAGE_FORMATS } from "./lineage";

const PLAIN = { bold: String, dim: String };
const node = (name) => ({ model: "Card", id: name, name, noun: "question", collection: [], file: "a.yaml" });

test.each([
  ["1. Sales", "1#46; Sales"],
  ["- Sales", "#45; Sales"],
  ["    Sales", "#32;   Sales"],
  ["www.example.com", "www#46;example.com"],
  ["Sales 1.5 - net", "Sales 1.5 - net"],
])("Mermaid takes %j as text", (name, label) => {
  expect(LINEAGE_FORMATS.mermaid({ nodes: [node(name)], edges: [] })).toContain(`["${label}<br>`);
});

test("a long chain is drawn whole, in lines of bounded length", () => {
  const nodes = Array.from({ length: 20_000 }, (_, index) => node(`c${index}`));
  const edges = nodes.slice(1).map((_, to) => ({ from: to + 1, to, kind: "uses" }));
  for (const target of [undefined, 0, nodes.length - 1]) {
    const text = LINEAGE_FORMATS.text({ nodes, edges, target }, PLAIN);
    expect(new Set(text.match(/"c\d+"/g)).size).toBe(nodes.length);
    expect(text).not.toMatch(/^.{120}/m);
    expect(text).toMatch(/(question "c\d+") \(continued below\)\n\1 \(continued\)\n/);
  }
});

test("cards that are built on each other are drawn too", () => {
  const edges = [0, 1].map((from) => ({ from, to: 1 - from, kind: "uses" }));
  expect(LINEAGE_FORMATS.text({ nodes: [node("a"), node("b")], edges }, PLAIN)).toBe(
    'question "a"\n└─ question "b"\n   └─ question "a" (expanded elsewhere)',
  );
});
