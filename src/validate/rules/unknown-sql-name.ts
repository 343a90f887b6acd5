import { dotted } from "../../base/data.js";
import { didYouMean } from "../../base/suggest.js";
import { count, someOf } from "../../base/text.js";
import { isBuiltIn } from "../../content/built-in.js";
import type { Snippets } from "../../query/sql/template.js";
import type { MissingName } from "../../query/sql/trace.js";
import { check } from "../rule.js";

function complaint(
  { key, level, alternatives, isUnwritten, name: { origin } }: MissingName,
  snippets: Snippets,
): string {
  const snippet = snippets.byId.get(origin?.snippet);
  const name = `${key[level]}`;
  const what = level === 2 ? `the table ${dotted(key.slice(1))}` : `the column ${name}${key[2] ? ` of ${key[2]}` : ""}`;
  const owner = isUnwritten ? "its transform does not write" : "the metadata does not have";
  const lacking = key[2] ? owner : "none of its tables or subqueries has";
  return `The ${snippet ? `snippet "${snippet.name}"` : "SQL"} uses ${what}, which ${lacking}.${didYouMean(name, alternatives) || " Correct it, or refresh the metadata."}`;
}

export default check({
  rules: {
    "unknown-sql-name": {
      severity: "warning",
      summary: "SQL uses a table or column that the metadata lacks",
      reason: "Native SQL names a table or column that the metadata lacks",
      fix: "Correct the SQL, or refresh the metadata",
    },
  },
  *project({ contents, warehouse, columns, known, around }, note) {
    const unanalysed: string[] = [];
    for (const [subject, { native }] of contents.queries) {
      for (const query of native) {
        const database = `${query.database}`;
        const isInDbt = around.metadata?.dbtTables !== undefined && around.metadata.databases.has(database);
        const isCheckable = (isInDbt || warehouse().isWhole(database)) && !isBuiltIn([database]);
        if (!isCheckable || columns().analyser.engineOf(database).dialects.length === 0) continue;
        const { missing, problem } = columns().analysis(query);
        if (problem) unanalysed.push(`"${subject.name}"`);
        const lacking = missing
          // Other rules report the columns of cards, and the aliases of field filters.
          .filter(({ card, name }) => card === undefined && name.origin?.tag === undefined)
          .filter(({ key, isUnwritten }) => key[2] === null || isUnwritten || !known().isCreated(key, true));
        for (const message of new Set(lacking.map((name) => complaint(name, contents.snippets)))) {
          yield { subject, path: query.path, message };
        }
      }
    }
    if (unanalysed.length > 0) {
      note(
        `The SQL of ${count(unanalysed.length, "query", "queries")} could not be analysed: ${someOf(unanalysed)}. mbtree lineage says why.`,
      );
    }
  },
});
