import { identityOf } from "../../content/identity.js";
import { snippetNameOf } from "../../query/sql/template.js";
import { defineRules } from "../rule.js";

export default defineRules({
  rules: {
    "snippet-tag": {
      severity: "warning",
      category: "broken",
      summary: "A snippet tag has another snippet's id",
      reason:
        "SQL names a snippet, as in `{{snippet: Paid orders}}`, and the template tag stores that snippet's id. Here the name and the id belong to different snippets. Metabase runs the snippet with that id until someone edits the query, and then switches to the snippet with that name",
      fix: "Set the tag's `snippet-id` to the entity id of the snippet that the SQL names. If the id is the right one, correct the name in the SQL and in the tag",
    },
    "renamed-snippet": {
      severity: "warning",
      category: "broken",
      summary: "SQL calls a snippet by the name that it had before this change",
      reason:
        "After a snippet is renamed, a query that uses the old name still runs, because its template tag stores the snippet's id. But the SQL editor looks snippets up by name, so the query loses the snippet as soon as someone edits it",
      fix: "Write the snippet's new name in the SQL and in its template tag",
    },
  },
  *project({ contents }, { since }) {
    const { byName, byId } = contents.snippets;
    for (const [subject, { native }] of contents.queries) {
      for (const { tags, path } of native) {
        for (const [name, tag] of tags) {
          // Tags keep a renamed snippet's old name. They still run the right snippet, unless another has taken that
          // name.
          const meant = byName.get(snippetNameOf(name) ?? "");
          const used = byId.get(tag["snippet-id"]);
          if (meant && used && meant.name !== used.name) {
            const message = `The tag {{${name}}} has the id of the snippet "${used.name}". The id of "${meant.name}" is ${meant.id}.`;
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
