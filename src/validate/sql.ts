import { dotted, type Key } from "../base/data.js";
import { didYouMean } from "../base/suggest.js";
import { count, someOf } from "../base/text.js";
import { isBuiltIn } from "../content/built-in.js";
import type { KnownData } from "../project/known.js";
import type { NativeQuery } from "../query/mbql/read.js";
import { SqlAnalyser } from "../query/sql/analyse.js";
import type { Snippet } from "../query/sql/template.js";
import type { MissingName } from "../query/sql/trace.js";
import { loadParser } from "../query/sql/wasm.js";
import type { Warehouse } from "../warehouse/warehouse.js";
import type { Findings, Subject } from "./findings.js";

export interface SqlInFile {
  subject: Subject;
  query: NativeQuery;
}

function describe({ key, level, alternatives, name: { origin } }: MissingName, snippets: Snippet[]): string {
  const snippet = snippets.find(({ id }) => id === origin?.snippet);
  const name = `${key[level]}`;
  const what = level === 2 ? `the table ${dotted(key.slice(1))}` : `the column ${name}${key[2] ? ` of ${key[2]}` : ""}`;
  const lacking = key[2] ? "the metadata does not have" : "none of its tables or subqueries has";
  return `The ${snippet ? `snippet "${snippet.name}"` : "SQL"} uses ${what}, which ${lacking}.${didYouMean(name, alternatives) || " Correct it, or refresh the metadata."}`;
}

/** Warns of tables and columns in native SQL that do not exist. Returns notes on what could not be checked. */
export async function checkSql(
  findings: Findings,
  queries: SqlInFile[],
  snippets: Snippet[],
  data: KnownData,
): Promise<string[]> {
  const parser = await loadParser();
  const analysers = new Map<Warehouse, SqlAnalyser>();
  const unanalysed: string[] = [];
  for (const { subject, query } of queries) {
    const warehouse = data.authority(`${query.database}`);
    const analyser = analysers.get(warehouse) ?? new SqlAnalyser(parser, warehouse, snippets);
    analysers.set(warehouse, analyser);
    if (isBuiltIn([`${query.database}`]) || analyser.engineOf(`${query.database}`).dialects.length === 0) continue;
    const { missing, problem } = analyser.analyse(query);
    if (problem) unanalysed.push(`"${subject.name}"`);
    const isCreated = (key: Key): boolean => key[2] !== null && data.isCreated(key, true);
    for (const message of new Set(
      missing.filter(({ key }) => !isCreated(key)).map((name) => describe(name, snippets)),
    )) {
      findings.add(subject, { rule: "unknown-sql-name", path: query.path, message });
    }
  }
  if (unanalysed.length === 0) return [];
  return [
    `The SQL of ${count(unanalysed.length, "query", "queries")} could not be analysed: ${someOf(unanalysed)}. mbtree lineage says why.`,
  ];
}
