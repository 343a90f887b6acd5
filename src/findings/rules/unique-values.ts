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
      summary: "Two items have a value that must be unique",
      reason:
        "Each public link must belong to one item, and an instance can have only one Library. A second item with the same `public_uuid`, or a second Library, stops the import",
      fix: "Remove `public_uuid` from one of the items, or leave all public links out with `mbtree pack --no-public-links`. If there are two Libraries, remove one or give both the same entity id",
    },
    "snippet-name": {
      severity: "warning",
      category: "advice",
      summary: "Two snippets have the same name",
      reason:
        'Snippet names must be unique, so the importer adds " (copy)" to the name of the second snippet. SQL that was written for that snippet still has the old name, which now belongs to the other snippet',
      fix: "Rename one of the snippets. If they are meant to be the same snippet, give both the same entity id",
    },
  },
  needs: "identity",
  *project({ outline, around }) {
    const owners = new Map<string, Summary>();
    // An entity that the import overwrites gives up its unique values, so only the target's other entities can clash.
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
