import { nativeQueriesOf } from "../../query/mbql/read.js";
import { templateFault } from "../../query/sql/template-syntax.js";
import { defineRules } from "../rule.js";

export default defineRules({
  rules: {
    "template-syntax": {
      severity: "warning",
      category: "broken",
      summary: "SQL has a broken {{ }} or [[ ]]",
      reason:
        "In a SQL question, `{{ }}` marks a variable and `[[ ]]` marks an optional clause. If these brackets are empty or are not closed, the question imports and then fails when it runs",
      fix: "Close each pair of brackets, and put at least one variable in each optional clause, as in `[[AND total > {{minimum}}]]`",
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
