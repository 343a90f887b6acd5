import { type Identity, idOf } from "../../content/identity.js";
import type { Summary } from "../../content/outline.js";
import { defineRules } from "../rule.js";

export default defineRules({
  rules: {
    "duplicate-identity": {
      severity: "error",
      category: "refused",
      summary: "Two files, tiles or tabs have the same id",
      reason:
        "The importer recognizes an item by its id, not by its file name. If two files have the same id, it keeps either one and gives no warning. Two tiles with the same id overwrite each other too",
      fix: "If one file is left over from a move or a rename, remove it. To copy an item, use `mbtree duplicate`, which gives the copy new ids",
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
      const message = `This has the same identity as ${first.path}, and the importer keeps either one without a warning. Remove the stale file, or give one a new id.`;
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
