import { groupBy, memoized } from "../../base/data.js";
import type { Key } from "../../base/keys.js";
import { identityOf, keyIdentity } from "../../content/identity.js";
import { readTable } from "../../project/tables.js";
import { templateFault } from "../../query/sql/template-syntax.js";
import type { Warehouse, WarehouseTable } from "../../warehouse/warehouse.js";
import { defineRules } from "../rule.js";
import { sqlLines } from "../sql-lines.js";

/** How many tables of a database are read to see whether its metadata marks primary keys at all. */
const TABLES_SAMPLED = 100;

/** Gives a test of whether a field may be in its table's primary key. */
function keyTest(warehouse: () => Warehouse): (field: Key) => boolean {
  const rowsOf = memoized((table: WarehouseTable) => readTable(table, false).fields.map(({ row }) => row));
  const keysOf = (table: WarehouseTable): unknown[] =>
    rowsOf(table).flatMap((row) => (row.database_is_pk === true || row.semantic_type === "type/PK" ? row.name : []));
  const marksKeys = memoized((database: string) =>
    [...warehouse().database(database).tables.values()]
      .slice(0, TABLES_SAMPLED)
      .some((table) => keysOf(table).length > 0),
  );
  return (field) => {
    const table = warehouse().table(field);
    const row = table && rowsOf(table).find(({ name }) => name === field[3]);
    if (!table || !row) return true;
    if (keysOf(table).length > 0) return keysOf(table).includes(row.name);
    // A primary key that is also a foreign key is marked only as a foreign key.
    return row.semantic_type === "type/FK" || /^id$/i.test(`${row.name}`) || !marksKeys(`${field[0]}`);
  };
}

export default defineRules({
  rules: {
    "invalid-sql": {
      severity: "warning",
      category: "broken",
      summary: "The database refuses the SQL",
      reason:
        "Metabase imports SQL without checking it, so the mistake shows only when the database runs the query. Examples are a syntax error, an ambiguous column, a column that is missing from `GROUP BY`, and a column of the wrong type",
      fix: "Correct the SQL at the reported line. The manual's page on native SQL says what is checked on each engine",
    },
  },
  *project(project) {
    const { contents, columns, warehouse } = project;
    const lineOf = sqlLines(project);
    const mayBeKey = keyTest(warehouse);
    for (const [subject, { native }] of contents.queries) {
      for (const query of native) {
        // Without an engine nothing can be said, and no parser is loaded.
        if (!warehouse().databases.get(`${query.database}`)?.engine) continue;
        // Broken brackets are reported as template-syntax.
        if (query.tags.size > 0 && templateFault(query.sql, true)) continue;
        const analysis = columns().analysis(query);
        const syntax = columns().analyser.syntaxFault(query, analysis);
        const faults = syntax ? [syntax] : analysis.faults;
        const certain = faults.filter(({ unlessKey = [] }) => !unlessKey.some(mayBeKey));
        for (const [about, [fault]] of groupBy(certain, ({ kind, about }) => `${kind} ${about}`)) {
          if (!fault) continue;
          const { text, origin, field } = fault;
          const snippet = contents.snippets.byId.get(origin?.snippet);
          yield {
            subject,
            path: query.path,
            line: lineOf(subject, query, origin),
            about,
            message: `The ${snippet ? `snippet "${snippet.name}"` : "SQL"} ${text}`,
            target: snippet && identityOf("NativeQuerySnippet", snippet.id),
            suspects: field && [keyIdentity(field)],
          };
        }
      }
    }
  },
});
