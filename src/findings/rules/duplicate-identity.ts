import { type Identity, idOf } from "../../content/identity.js";
import type { Summary } from "../../content/outline.js";
import { defineRules } from "../rule.js";

export default defineRules({
  rules: {
    "duplicate-identity": {
      severity: "error",
      category: "refused",
      summary: "Two things have one identity",
      reason: "Of two files with one identity, either may win. Two tiles with one id take each other's place",
      fix: "Remove the stale file, or use `mbtree duplicate` to copy",
    },
  },
  *project({ outline, contents }) {
    const reported = new Set<Summary>();
    const copies = new Map<Identity, number>();
    for (const subject of outline.summaries) {
      const first = outline.get(subject.identity) as Summary;
      if (first === subject) continue;
      reported.add(subject);
      copies.set(subject.identity, (copies.get(subject.identity) ?? 1) + 1);
      const message = `This has the same identity as ${first.path}, and the importer keeps either one without a word. Remove the stale file, or give one a new id.`;
      yield { subject, path: ["serdes/meta"], message, about: `copy ${copies.get(subject.identity)}` };
    }
    const owners = new Map<Identity, Summary>();
    for (const { identity, owner, path } of contents.inlined) {
      const other = owners.get(identity);
      if (reported.has(owner)) continue;
      if (!other) {
        owners.set(identity, owner);
        continue;
      }
      reported.add(owner);
      const message = `The id ${idOf(identity)} is also used in ${other.path}. Give one of them a new id from mbtree generate-entity-id.`;
      yield { subject: owner, path, message, about: identity, target: other.identity };
    }
  },
});
