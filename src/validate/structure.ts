import { findCycles } from "../base/graph.js";
import { someOf } from "../base/text.js";
import { idOf } from "../content/identity.js";
import { collectionOf, describe, type Link, type Outline, type Summary } from "../content/outline.js";
import type { Findings } from "./findings.js";

// Faults in how entities that all exist fit together.

const LINKS_SHOWN = 12;

function isCircular({ model }: Summary, link: Link): boolean {
  return link.model === model.name && (link.inQuery || link.role === "container");
}

export function checkCycles(findings: Findings, outline: Outline): void {
  const candidates = outline.summaries.filter((summary) => summary.links.some((link) => isCircular(summary, link)));
  for (const cycle of findCycles(candidates, (summary) =>
    outline.targets(summary, (link) => isCircular(summary, link)),
  )) {
    const [first, second = first] = cycle as [Summary, ...Summary[]];
    const link = first.links.find(
      (candidate) => candidate.target === second.identity && isCircular(first, candidate),
    ) as Link;
    const chain = someOf(
      [...cycle, first].map(({ name }) => `"${name}"`),
      LINKS_SHOWN,
      " → ",
    );
    const message = `This ${first.noun} is ${link.role === "container" ? "inside" : "built on"} itself: ${chain}. Break one of the links.`;
    findings.add(
      first,
      { rule: "reference-cycle", path: findings.pathOf(first, link), message },
      cycle.slice(1).map(({ path }) => path),
    );
  }
}

export function checkOwnedCards(findings: Findings, outline: Outline, target: Outline | undefined): void {
  for (const card of outline.summaries.filter(({ model, archived }) => model.name === "Card" && !archived)) {
    const owner = outline.containers(card).find(({ model }) => model.name !== "Collection");
    if (!owner || owner.archived) continue;
    const [own, expected] = [card, owner].map(collectionOf);
    // A collection that is not there has a finding of its own.
    if (
      own === expected ||
      [own, expected].some((identity) => identity && !outline.get(identity) && !target?.get(identity))
    ) {
      continue;
    }
    const id = expected ? idOf(expected) : "null";
    const message = `This belongs to the ${describe(owner)}, so it must be in the same collection. Set collection_id to ${id}.`;
    findings.add(card, { rule: "collection-mismatch", path: ["collection_id"], message });
  }
}
