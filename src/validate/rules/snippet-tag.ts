import { snippetNameOf } from "../../query/sql/template.js";
import { check } from "../rule.js";

export default check({
  rules: {
    "snippet-tag": {
      severity: "warning",
      summary: "A snippet tag has another snippet's id",
      reason: "The SQL reads as one snippet and runs the other, until someone edits the query",
      fix: "Make `snippet-id` and the name agree",
    },
  },
  *project({ contents }) {
    const { byName, byId } = contents.snippets;
    for (const [subject, { native }] of contents.queries) {
      for (const { tags, path } of native) {
        for (const [name, tag] of tags) {
          // A renamed snippet leaves its old name in tags, which is harmless while no other takes it.
          const meant = byName.get(snippetNameOf(name) ?? "");
          const used = byId.get(tag["snippet-id"]);
          if (meant && used && meant.name !== used.name) {
            const message = `The tag {{${name}}} has the id of the snippet "${used.name}". That of "${meant.name}" is ${meant.id}.`;
            yield { subject, path, message };
          }
        }
      }
    }
  },
});
