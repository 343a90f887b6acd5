import { findCycles } from "../../base/graph.js";
import { someOf } from "../../base/text.js";
import type { Link, Summary } from "../../content/outline.js";
import { defineRules } from "../rule.js";

const LINKS_SHOWN = 12;

function isCircular({ model }: Summary, link: Link): boolean {
  return link.model === model.name && (link.inQuery || link.role === "container");
}

export default defineRules({
  rules: {
    "reference-cycle": {
      severity: "error",
      category: "refused",
      summary: "Items contain each other, or are built on each other",
      reason:
        "Metabase cannot load collections that are inside each other, or cards that are built on each other, because each needs the other to exist first. Dashboards that link to each other are fine",
      fix: "Remove one reference from the cycle. Give one of the collections another `parent_id`, or build one of the cards on another source",
    },
  },
  *project({ outline }) {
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
      yield { subject: first, link, message, partners: cycle };
    }
  },
});
