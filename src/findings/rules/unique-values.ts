import { ensure } from "../../base/data.js";
import type { Claim } from "../../content/claims.js";
import { idOf } from "../../content/identity.js";
import { describe, type Summary } from "../../content/outline.js";
import { defineRules } from "../rule.js";

const CLASHES: Record<Claim["key"], string> = {
  public_uuid: "has the same public link, which a server stores once. Remove public_uuid from one of them",
  name: 'has the same name under another id, so the importer adds " (copy)" to one. Rename one, or give both one id',
  type: "is the Library too, and a server has only one. Remove one, or give both one id",
};

export default defineRules({
  rules: {
    "unique-value": {
      severity: "error",
      category: "refused",
      summary: "Two entities share what a server stores once",
      reason: "A public link id and the Library root exist once on a server, so the second stops the import",
      fix: "Remove one, or pack with `--no-public-links`",
    },
    "snippet-name": {
      severity: "warning",
      category: "advice",
      summary: "Two snippets have one name",
      reason:
        'The importer adds " (copy)" to the later name, and the SQL that spells the name then reads as the other snippet',
      fix: "Rename one, or give both one id",
    },
  },
  needs: "identity",
  *project({ outline, around }) {
    const owners = new Map<string, Summary>();
    // What the tree overwrites no longer holds its claim on the target.
    const staying = around.against?.outline.summaries.filter(({ identity }) => !outline.get(identity)) ?? [];
    for (const subject of [...staying, ...outline.summaries]) {
      for (const claim of subject.claims ?? []) {
        const other = ensure(owners, `${subject.model.name} ${claim.key} ${claim.value}`, () => subject);
        if (other.identity === subject.identity || !outline.get(subject.identity)) continue;
        const place = outline.get(other.identity) ? `in ${other.path}` : `on the target (${idOf(other.identity)})`;
        const rule = claim.key === "name" ? "snippet-name" : "unique-value";
        const partners = outline.get(other.identity) && [subject, other];
        const message = `The ${describe(other)} ${place} ${CLASHES[claim.key]}.`;
        yield { rule, subject, path: [claim.key], message, partners };
      }
    }
  },
});
