import { identityOf } from "../../content/identity.js";
import { snippetNameOf } from "../../query/sql/template.js";
import { defineRules } from "../rule.js";

export default defineRules({
  rules: {
    "snippet-tag": {
      severity: "warning",
      category: "broken",
      summary: "A snippet tag has another snippet's id",
      reason: "The SQL reads as one snippet and runs the other, until someone edits the query",
      fix: "Make `snippet-id` and the name agree",
    },
    "renamed-snippet": {
      severity: "warning",
      category: "broken",
      summary: "SQL calls a snippet by the name that it had before this change",
      reason:
        "The tag keeps the snippet only until someone edits the query, since the editor looks snippets up by name",
      fix: "Write the new name in the SQL and in its template tag",
    },
  },
  *project({ contents }, { since }) {
    const { byName, byId } = contents.snippets;
    for (const [subject, { native }] of contents.queries) {
      for (const { tags, path } of native) {
        for (const [name, tag] of tags) {
          // A renamed snippet leaves its old name in tags, which is harmless while no other takes it.
          const meant = byName.get(snippetNameOf(name) ?? "");
          const used = byId.get(tag["snippet-id"]);
          if (meant && used && meant.name !== used.name) {
            const message = `The tag {{${name}}} has the id of the snippet "${used.name}". That of "${meant.name}" is ${meant.id}.`;
            yield { subject, path, message, about: name, suspects: [identityOf("NativeQuerySnippet", used.id)] };
          }
          const formerName = since?.earlier.contents.snippets.byId.get(tag["snippet-id"])?.name;
          if (!meant && used && formerName !== undefined && formerName === snippetNameOf(name)) {
            const message = `The SQL uses {{${name}}}, but that snippet is now called "${used.name}". Write the new name.`;
            const suspects = [identityOf("NativeQuerySnippet", used.id)];
            yield { rule: "renamed-snippet", subject, path, message, about: name, suspects };
          }
        }
      }
    }
  },
});
