import type { Data } from "../../base/data.js";
import { didYouMean } from "../../base/suggest.js";
import { nativeQueriesOf } from "../../query/mbql/read.js";
import { findTag, templateTokens } from "../../query/sql/template.js";
import { defineRules } from "../rule.js";

/** When it runs a query, the server looks a card's tag up by its exact name. */
function isDefined(tags: Map<string, Data>, name: string): boolean {
  if (!name.startsWith("#")) return findTag(tags, name) !== undefined;
  return tags.has(name) || [...tags.values()].some((tag) => tag.name === name);
}

export default defineRules({
  rules: {
    "undefined-tag": {
      severity: "warning",
      category: "broken",
      summary: "SQL uses a tag that has no definition",
      reason:
        "Each `{{tag}}` in SQL needs an entry in `template-tags`, which says whether it is a variable, a field filter, a snippet or a card. Without that entry, the query imports and then fails when it runs",
      fix: "Add the tag to `template-tags`, or correct its name in the SQL. If the tag is not needed, remove it from the SQL",
    },
  },
  *entity(entity) {
    for (const { sql, path, tags } of nativeQueriesOf(entity)) {
      for (const { kind, name, inString } of sql.includes("{{") ? templateTokens(sql) : []) {
        // In a string, braces are as likely to be an array or a pattern.
        if (kind !== "tag" || isDefined(tags, name) || (inString && !/^[a-z_]\w*$/i.test(name))) continue;
        const hint = didYouMean(name, tags.keys()) || " Define it, or remove it from the SQL.";
        yield { path, about: name, message: `The SQL uses {{${name}}}, which is not in template-tags.${hint}` };
      }
    }
  },
});
