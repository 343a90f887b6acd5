import { asList, type Path, valueAt } from "../../base/data.js";
import { dotted, type FieldKey, isFieldKey, isKey, tableText } from "../../base/keys.js";
import { referencesOf } from "../../content/entity.js";
import { identityOf, idOf, keyIdentity } from "../../content/identity.js";
import type { Summary } from "../../content/outline.js";
import type { Project } from "../../project/project.js";
import { readClause } from "../../query/mbql/read.js";
import type { FieldFacts } from "../../warehouse/warehouse.js";
import { defineRules } from "../rule.js";

function typeChange([before, after]: [FieldFacts, FieldFacts]): string[] {
  const differing = (["databaseType", "type", "effectiveType"] as const).find(
    (fact) => before[fact] && after[fact] && before[fact] !== after[fact],
  );
  return differing ? [`from ${before[differing]} to ${after[differing]}`] : [];
}

/** A `*` gets by without a column that is gone, but passes on one that has a new type. */
function usersOf({ graph, outline }: Project, field: FieldKey): Summary[] {
  const users = graph().neighbours(keyIdentity(field), "downstream", ["uses", "shows"]);
  return users.flatMap(([user]) => (typeof idOf(user) === "string" && outline.get(user)) || []);
}

export default defineRules({
  rules: {
    "retyped-column": {
      severity: "warning",
      category: "broken",
      summary: "A column that is in use has another type than before this change",
      reason: "What was written for the old type may fail, or give other results",
      fix: "Check each use of the column",
    },
    "lost-foreign-key": {
      severity: "warning",
      category: "broken",
      summary: "A query follows a foreign key that this change removes",
      reason: "Metabase joins the other table through that key, and fails without it",
      fix: "Restore the foreign key, or write the join out",
    },
  },
  needs: "shape",
  *project(project, { since }) {
    for (const field of since?.mayHaveOtherWarehouse() ? project.graph().keys.filter(isFieldKey) : []) {
      const versions = since?.versionsOf(field) ?? [];
      const [change] = versions.flatMap(typeChange);
      const losesKey = versions.some(
        ([before, after]) => before.foreignTable && before.foreignTable !== after.foreignTable,
      );
      const target = keyIdentity(field);
      const name = dotted(field.slice(2));
      for (const subject of change || losesKey ? usersOf(project, field) : []) {
        const entity = project.entity(subject);
        // If the table at the other end was renamed, the query may have followed.
        const leadsTo = (path: Path): boolean => {
          const [joined] = readClause(asList(valueAt(entity.data, path.slice(0, -2)))).args;
          return isKey(joined) && versions.some(([, after]) => after.foreignTable === tableText(joined));
        };
        const references = referencesOf(entity).filter(({ model, id }) => identityOf(model, id) === target);
        const problem = { subject, about: target, suspects: [target] };
        if (change) {
          const path = references[0]?.path ??
            project.contents.queries.get(subject)?.native[0]?.path ?? ["dataset_query"];
          yield {
            ...problem,
            path,
            cause: `type of ${target}`,
            message: `This uses the column ${name}, whose type changes ${change}.`,
          };
        }
        const join = references.find(
          ({ role, path }) => role === "use" && path.at(-1) === "source-field" && !leadsTo(path),
        );
        if (losesKey && join) {
          const message = `This reaches another table through ${name}, which is no longer a foreign key to it.`;
          yield { ...problem, rule: "lost-foreign-key", path: join.path, cause: `key of ${target}`, message };
        }
      }
    }
  },
});
