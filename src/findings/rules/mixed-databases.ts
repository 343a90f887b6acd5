import { ensure } from "../../base/data.js";
import { dotted, type Key } from "../../base/keys.js";
import { idOf } from "../../content/identity.js";
import { describe, type Link, type Summary } from "../../content/outline.js";
import { defineRules } from "../rule.js";

export default defineRules({
  rules: {
    "mixed-databases": {
      severity: "warning",
      category: "broken",
      summary: "A query uses something that is on another database",
      reason:
        "A query runs on one database. If it uses a table, a card or a segment from another database, it imports and then fails. This often happens when only part of the content is moved to another database",
      fix: "Put the query and everything that it uses on the same database. If you move content with `mbtree remap`, move the cards that it is built on too",
    },
  },
  // A query's tables, cards and segments must all be on the database that it runs on.
  *project({ outline, known }) {
    const names = new Map<Link, string>();
    const databaseOf = (link: Link): string => ensure(names, link, () => `${idOf(link.target)[0]}`);
    const queryDatabaseOf = (summary: Summary | undefined): string | undefined => {
      const link = summary?.links.find(({ model, inQuery }) => model === "Database" && inQuery);
      return link && databaseOf(link);
    };
    for (const summary of outline.summaries) {
      const queryDatabase = summary.archived ? undefined : queryDatabaseOf(summary);
      for (const link of queryDatabase === undefined ? [] : summary.links) {
        if (!link.inQuery) continue;
        const source = link.model === "Table" ? undefined : outline.get(link.target);
        const other = link.model === "Table" ? databaseOf(link) : queryDatabaseOf(source);
        if (other === undefined || other === queryDatabase) continue;
        // A missing database is reported as missing-reference.
        if ([queryDatabase, other].some((name) => known().missing([`${name}`], false))) continue;
        const what = source ? describe(source) : `table ${dotted((idOf(link.target) as Key).slice(1))}`;
        const message = `The query runs on ${queryDatabase}, but the ${what} that it uses is on ${other}. Put both on one database.`;
        yield { subject: summary, link, message, about: `${queryDatabase} ${other}` };
        break;
      }
    }
  },
});
