import { ensure } from "../../base/data.js";
import { findCycles, reachable } from "../../base/graph.js";
import { dotted, isTableKey, type Key, type TableKey } from "../../base/keys.js";
import { foldName, someOf } from "../../base/text.js";
import { idOf, keyIdentity, keysOf } from "../../content/identity.js";
import { describe, type Summary } from "../../content/outline.js";
import type { Project } from "../../project/project.js";
import { defineRules } from "../rule.js";

const LINKS_SHOWN = 12;

/** The tables that a transform reads, directly or through the cards that it is built on. */
function tablesRead(project: Project, transform: Summary): TableKey[] {
  const { outline, contents } = project;
  const readers = reachable([transform], (summary) =>
    outline.targets(summary, ({ inQuery, model }) => inQuery && model === "Card"),
  );
  return [...readers].flatMap((reader) => {
    const linked = keysOf(reader.links.filter(({ inQuery }) => inQuery).map(({ target }) => target));
    const uses = contents.queries.get(reader)?.native.flatMap((query) => project.columns().analysis(query).uses) ?? [];
    const named = uses.filter(({ isCertain, keys }) => isCertain || keys.length === 1).flatMap(({ keys }) => keys);
    return [...linked, ...named].filter(isTableKey);
  });
}

export default defineRules({
  rules: {
    "transform-cycle": {
      severity: "warning",
      category: "broken",
      summary: "A transform reads its own table, directly or through others",
      reason:
        "A transform must run after the transforms that write the tables it reads. If it reads the table that it writes, directly or through other transforms, there is no order in which to run them. They import, but cannot run",
      fix: "Change one transform in the cycle, so that it reads from another table or writes to another table",
    },
    "shared-target": {
      severity: "warning",
      category: "broken",
      summary: "Two transforms write to the same table",
      reason:
        "Each run of one transform replaces what the other transform wrote. The table's content then depends on which of them ran last",
      fix: "Set the `target` of one of the transforms to another table",
    },
  },
  needs: "shape",
  *project(project) {
    const writers = new Map<string, Summary>();
    const transforms = project.outline.summaries.filter(
      (summary) => summary.model.name === "Transform" && project.outline.get(summary.identity) === summary,
    );
    for (const subject of transforms) {
      const link = subject.links.find(({ role, model }) => role === "output" && model === "Table");
      const other = link && ensure(writers, foldName(link.target), () => subject);
      if (other && other !== subject) {
        const message = `The ${describe(other)} writes ${dotted(idOf(link.target) as Key)} too. Give one of them another target.`;
        yield { rule: "shared-target", subject, link, message, partners: [subject, other] };
      }
    }
    const feeders = (transform: Summary): Summary[] => [
      ...new Set(tablesRead(project, transform).flatMap((table) => writers.get(foldName(keyIdentity(table))) ?? [])),
    ];
    for (const cycle of findCycles(transforms, feeders)) {
      const [subject, ...others] = cycle as [Summary, ...Summary[]];
      const chain = someOf(
        [...cycle, subject].map(({ name }) => `"${name}"`),
        LINKS_SHOWN,
        " → ",
      );
      const what = others.length > 0 ? `is fed by itself: ${chain}` : "writes a table that it reads";
      const message = `This transform ${what}. Read from, or write to, another table.`;
      yield { subject, path: ["target"], message, partners: cycle };
    }
  },
});
