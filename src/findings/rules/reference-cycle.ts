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
      summary: "Things contain or are built on each other",
      reason:
        "Collections inside each other, or cards built on each other, cannot be loaded. Dashboards may link to each other",
      fix: "Break one link",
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
