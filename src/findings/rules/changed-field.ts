import { asList, type Path, valueAt } from "../../base/data.js";
import { dotted, isFieldKey, isKey, tableText } from "../../base/keys.js";
import { referencesOf } from "../../content/entity.js";
import { identityOf, keyIdentity } from "../../content/identity.js";
import { readClause } from "../../query/mbql/read.js";
import { defineRules } from "../rule.js";

export default defineRules({
  rules: {
    "lost-foreign-key": {
      severity: "warning",
      category: "broken",
      summary: "A query follows a foreign key that this change removes",
      reason:
        "A query can use a column of a related table without a join, because Metabase joins that table through a foreign key. When the foreign key is removed or points to another table, the query fails",
      fix: "Restore the foreign key, or add an explicit join to the query",
    },
  },
  needs: "shape",
  *project(project, { since, mayBreak }) {
    const { graph, outline, contents } = project;
    for (const field of since?.mayHaveWarehouseChanges() ? graph().keys.filter(isFieldKey) : []) {
      const target = keyIdentity(field);
      const name = dotted(field.slice(2));
      const users = graph()
        .neighbours(target, "downstream", ["uses"])
        .flatMap(([user]) => outline.get(user) ?? []);
      // Other rules check every type in a query-builder query, but only simple uses in SQL, so SQL gets a warning.
      for (const user of since?.hasChangedKind(field) ? users : []) {
        if (contents.queries.get(user)?.native.length && !user.archived) {
          mayBreak(user, `its SQL uses ${name}, which has another type now`);
        }
      }
      const moved = since
        ?.versionsOf(field)
        .find(([before, after]) => before.foreignTable && before.foreignTable !== after.foreignTable);
      for (const subject of moved ? users : []) {
        const entity = project.entity(subject);
        // If the key's target table was renamed and the query uses the new name, nothing is lost.
        const isLost = (path: Path): boolean => {
          const [joined] = readClause(asList(valueAt(entity.data, path.slice(0, -2)))).args;
          return path.at(-1) === "source-field" && !(isKey(joined) && tableText(joined) === moved?.[1].foreignTable);
        };
        const join = referencesOf(entity).find(
          ({ model, id, role, path }) => role === "use" && identityOf(model, id) === target && isLost(path),
        );
        const message = `This reaches another table through ${name}, which is no longer a foreign key to it.`;
        if (join) yield { subject, path: join.path, about: target, cause: target, suspects: [target], message };
      }
    }
  },
});
