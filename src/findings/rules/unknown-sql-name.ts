import { dotted, isTableKey } from "../../base/keys.js";
import { didYouMean, NameIndex } from "../../base/suggest.js";
import { count, someOf } from "../../base/text.js";
import { isBuiltIn } from "../../content/built-in.js";
import { identityOf, keyIdentity } from "../../content/identity.js";
import { describe } from "../../content/outline.js";
import type { Project } from "../../project/project.js";
import type { NativeQuery } from "../../query/mbql/read.js";
import { type Engine, type Identifier, refersTo } from "../../query/sql/engines.js";
import type { Use } from "../../query/sql/relation.js";
import { quoted } from "../../query/sql/spell.js";
import type { Snippets } from "../../query/sql/template.js";
import type { MissingName } from "../../query/sql/trace.js";
import { defineRules } from "../rule.js";
import { type Dropped, describeDropped, type Since } from "../since.js";
import { sqlLines } from "../sql-lines.js";

/** The advice for a name that is spelled right, but needs quotes or another case. */
function quotingAdvice({ name, level, alternatives }: MissingName, engine: Engine): string | undefined {
  const rule = level === 2 ? engine.tables : engine.columns;
  if (rule !== "lower" && rule !== "upper") return undefined;
  const names = alternatives instanceof NameIndex ? alternatives.around(name.value) : [...alternatives];
  const meant = names.find((other) => other.toLowerCase() === name.value.toLowerCase());
  if (meant === undefined || refersTo(name, meant, rule)) return undefined;
  const spelled = quoted(meant, engine.quote);
  return name.isQuoted
    ? ` In quotes its case counts, so write ${spelled}.`
    : ` Without quotes it is read in ${rule} case, so quote it: ${spelled}.`;
}

function qualifierComplaint(missing: MissingName, engine: Engine): string | undefined {
  if (!missing.qualifier) return undefined;
  const { written, meant, column } = missing.qualifier;
  const start = `uses ${written.source}.${column.source}, but`;
  const advice = quotingAdvice({ ...missing, name: written, alternatives: [meant] }, engine);
  if (advice) return `${start} that does not match the name ${quoted(meant, engine.quote)} in its FROM.${advice}`;
  const isPlain = /^\w+$/.test(meant) && refersTo({ ...written, value: meant, isQuoted: false }, meant, engine.columns);
  const alias = isPlain ? meant : quoted(meant, engine.quote ?? '"');
  return `${start} the table has the alias ${alias} there. Write ${alias}.${column.source}.`;
}

function complaint(missing: MissingName, snippets: Snippets, engine: Engine): string {
  const { key, level, alternatives, isUnwritten, name: written } = missing;
  const snippet = snippets.byId.get(written.origin?.snippet);
  const subject = `The ${snippet ? `snippet "${snippet.name}"` : "SQL"}`;
  const ofQualifier = qualifierComplaint(missing, engine);
  if (ofQualifier) return `${subject} ${ofQualifier}`;
  if (missing.isAlias) {
    return `${subject} uses ${written.source}, an alias from its select list, where this database does not know it yet. Repeat the expression, or use a subquery.`;
  }
  const name = level > 3 ? key.slice(3).join(".") : `${key[level]}`;
  const mayBeText = level === 3 && written.source.startsWith('"');
  const advice =
    quotingAdvice(missing, engine) ??
    (didYouMean(`${key[level]}`, alternatives) ||
      ` Correct it, or refresh the metadata.${mayBeText ? " If it is text, put it in single quotes." : ""}`);
  const what = level === 2 ? `the table ${dotted(key.slice(1))}` : `the column ${name}${key[2] ? ` of ${key[2]}` : ""}`;
  const owner = isUnwritten ? "its transform does not write" : "the metadata does not have";
  const lacking = key[2] ? owner : "none of its tables or subqueries has";
  return `${subject} uses ${what}, which ${lacking}.${advice}`;
}

/** What a query names that was in the earlier warehouse and is gone, by the offset of the name. */
function droppedNames(query: NativeQuery, project: Project, since: Since): Map<number, [Identifier, Dropped]> {
  const found = new Map<number, [Identifier, Dropped]>();
  const isFound = ({ isCertain, keys }: Use): boolean =>
    isCertain &&
    keys.length > 0 &&
    keys.every((key) => !since.dropped(key) && project.warehouse().find(key) === "found");
  for (const { name, keys, isCertain } of since.withEarlierWarehouse().analysis(query).uses) {
    const [dropped] = isCertain || keys.every(isTableKey) ? keys.flatMap((key) => since.dropped(key) ?? []) : [];
    // The name may mean something else now, as when a table has moved to another schema on the search path.
    const uses = dropped
      ? project
          .columns()
          .analysis(query)
          .uses.filter((use) => use.name.start === name.start)
      : [];
    if (dropped && dropped.key.length > 1 && !uses.some(isFound)) found.set(name.start, [name, dropped]);
  }
  return found;
}

export default defineRules({
  rules: {
    "unknown-sql-name": {
      severity: "warning",
      category: "broken",
      summary: "SQL uses a table or column that the metadata lacks",
      reason:
        "The SQL names a table or a column that is not in the metadata, perhaps because it was renamed or dropped. Metabase imports SQL without checking it, so the query fails only when it runs",
      fix: "Correct the name in the SQL. If the warehouse does have the table or the column, extract the metadata again",
    },
  },
  *project(project, { since, note }) {
    const { contents, warehouse, columns, known, around } = project;
    const lineOf = sqlLines(project);
    const unanalysed: string[] = [];
    for (const [subject, { native }] of contents.queries) {
      for (const query of native) {
        const { path } = query;
        const dropped = since?.mayHaveWarehouseChanges() ? droppedNames(query, project, since) : undefined;
        for (const [{ origin }, gone] of dropped?.values() ?? []) {
          const target = keyIdentity(gone.key);
          const problem = { about: target, cause: target, suspects: [target] };
          const snippet = project.outline.get(identityOf("NativeQuerySnippet", origin?.snippet ?? ""));
          const message = `The ${snippet ? describe(snippet) : "SQL"} uses ${describeDropped(gone)}.`;
          yield { ...problem, subject, path, line: lineOf(subject, query, origin), message };
          if (snippet) yield { ...problem, subject: snippet, path: ["content"], message };
        }
        const database = `${query.database}`;
        const isDescribed =
          warehouse().coverageOf([database]) === "all" || around.metadata?.coverageOf([database]) === "some";
        if (!isDescribed || isBuiltIn([database]) || columns().analyser.engineOf(database).dialects.length === 0) {
          continue;
        }
        const analysis = columns().analysis(query);
        const { missing, problem } = analysis;
        // After a syntax error, which is another rule's finding, the names may have been misread.
        if ((problem || missing.length > 0) && columns().analyser.syntaxFault(query, analysis)) continue;
        if (problem) unanalysed.push(`"${subject.name}"`);
        for (const lacking of missing) {
          const { card, name, key, isUnwritten } = lacking;
          // Other rules report the columns of cards, and the aliases of field filters.
          if (card !== undefined || name.origin?.tag !== undefined || dropped?.has(name.start)) continue;
          if (key[2] !== null && !isUnwritten && known().isCreated(key, true)) continue;
          const about = `${lacking.level} ${name.value.toLowerCase()}`;
          const target = name.origin?.snippet ? identityOf("NativeQuerySnippet", name.origin.snippet) : undefined;
          const message = complaint(lacking, contents.snippets, columns().analyser.engineOf(database));
          yield { subject, path, line: lineOf(subject, query, name.origin), about, target, message };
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
