import type { FilterFault } from "../../query/sql/field-filters.js";
import { defineRules } from "../rule.js";

function complaint(fault: FilterFault): string {
  const { name, field = [], alias } = fault.tag;
  const start = `The field filter {{${name}}}`;
  const onTable = `${start} is on the table ${field[2]}`;
  switch (fault.kind) {
    case "aliased":
      return `${onTable}, which the SQL calls ${fault.alias}. Give the tag "alias: ${fault.alias}.${field[3]}".`;
    case "absent":
      return `${onTable}, which the SQL does not read. Choose another field, or give the tag an alias.`;
    case "out-of-reach":
      return `${onTable}, which the SQL reads only in another of its parts. Move the tag, or give it an alias.`;
    case "as-value":
      return `${start} is used as a value, but Metabase writes a whole condition in its place. Remove the column and the operator before it, as in "WHERE {{${name}}}".`;
    case "stale":
      return `${start} has the alias ${alias}, but the SQL has no ${fault.name} there. Correct the alias.`;
  }
}

export default defineRules({
  rules: {
    "field-filter": {
      severity: "warning",
      category: "broken",
      summary: "A field filter does not fit its place in the SQL",
      reason:
        "Metabase replaces a field filter with a complete condition, which names the column by its table. That condition fails if the SQL does not read the table or gives it an alias, or if the tag's `alias` is out of date. It also fails if the tag is used as a value, as in `country = {{country}}`. The error appears only once the filter has a value",
      fix: "Write the tag as a complete condition, as in `WHERE {{country}}`. If the table has an alias, set the tag's `alias` to the column as the SQL names it, such as `c.country`",
    },
  },
  *project({ contents, columns }) {
    for (const [subject, { native }] of contents.queries) {
      for (const query of native) {
        // The parser is loaded only if there is something to check.
        if (![...query.tags.values()].some(({ dimension }) => dimension)) continue;
        for (const fault of columns().analysis(query).filterFaults) {
          yield { subject, path: query.path, message: complaint(fault), about: `${fault.kind} ${fault.tag.name}` };
        }
      }
    }
  },
});
