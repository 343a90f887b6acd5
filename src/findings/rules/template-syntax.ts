import { nativeQueriesOf } from "../../query/mbql/read.js";
import { templateFault } from "../../query/sql/template-syntax.js";
import { defineRules } from "../rule.js";

export default defineRules({
  rules: {
    "template-syntax": {
      severity: "warning",
      category: "broken",
      summary: "SQL has a broken {{ }} or [[ ]]",
      reason: "SQL with unclosed or empty `{{ }}` or `[[ ]]` imports, and fails when run",
      fix: "Close the brackets, and put a tag in each optional clause",
    },
  },
  *entity(entity) {
    for (const { sql, path, tags, collection } of nativeQueriesOf(entity)) {
      // A query without tags is not parsed at all.
      const fault = tags.size > 0 && templateFault(sql, collection === undefined);
      if (fault) {
        yield {
          path,
          about: "brackets",
          message: `The query fails when run, because ${fault}. Correct the brackets.`,
          explains: path,
        };
      }
    }
  },
});
