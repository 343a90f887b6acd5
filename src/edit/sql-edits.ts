import { asText, ensure, type Path } from "../base/data.js";
import { applySplices, type Splice } from "../base/splice.js";
import { type Identity, identityOf } from "../content/identity.js";
import type { Summary } from "../content/outline.js";
import type { Project } from "../project/project.js";
import type { NativeQuery } from "../query/mbql/read.js";
import { type Renaming, renameIn } from "../query/sql/rename.js";
import type { Mapping } from "./mapping.js";

export interface SqlEdits {
  /** The new text at each place, by the identity of the entity that holds it. */
  texts: Map<Identity, { path: Path; text: string }[]>;
  /** Queries that were left as they are, with the reason. */
  doubts: Map<Summary, string>;
}

interface Planned extends Renaming {
  summary: Summary;
  query: NativeQuery;
  snippets: string[];
}

function hasWord(text: string, word: string): boolean {
  return new RegExp(`(?<!\\w)${word.replace(/\W/g, ".")}(?!\\w)`, "i").test(text);
}

function mentionsMappedName(text: string, { database }: NativeQuery, mapping: Mapping, shortest = 2): boolean {
  const entries = mapping.entries.filter(({ from }) => from.length >= shortest && from[0] === (database ?? from[0]));
  const mentioned = entries.filter(({ from }) => from.length === 2 || hasWord(text, `${from.at(-1)}`));
  for (const { from } of mentioned) mapping.apply(from);
  return mentioned.length > 0;
}

/** A snippet is one text for all its users, so it can change only if they all need the same of it. */
function contestedSnippet({ snippets, splices }: Planned, users: Map<string, Planned[]>): string | undefined {
  const wish = (planned: Renaming, id: string): string => JSON.stringify(planned.splices.get(id) ?? []);
  return snippets.find(
    (id) => splices.has(id) && users.get(id)?.some((other) => wish(other, id) !== wish({ splices }, id)),
  );
}

/** Plans the renaming of identifiers in the native queries of the entities in scope. */
export function planSqlEdits(
  project: Project,
  mapping: Mapping,
  isInScope: (summary: Summary) => boolean,
  mayEditSnippets: boolean,
): SqlEdits {
  const { contents } = project;
  const tracer = project.columns();
  const plans = [...contents.queries].flatMap(([summary, { native }]) =>
    native.map((query): Planned => {
      const analysis = tracer.analysis(query);
      const snippets = analysis.problem
        ? contents.snippets.filter(({ name }) => query.sql.includes(name))
        : analysis.snippets;
      const untouched = {
        summary,
        query,
        snippets: snippets.map(({ id }) => id),
        splices: new Map<string | undefined, Splice[]>(),
      };
      if (!isInScope(summary)) return untouched;
      const alias = [...query.tags.values()]
        .map((tag) => asText(tag.alias))
        .find((text) => text && mentionsMappedName(text, query, mapping, 3));
      if (alias) return { ...untouched, doubt: `a field filter has the alias ${alias}` };
      if (!analysis.problem) {
        return { ...untouched, ...renameIn(analysis, tracer.analyser.engineOf(`${query.database}`), mapping) };
      }
      const text = [query.sql, query.collection, ...snippets.map(({ content }) => content)].join("\n");
      return { ...untouched, doubt: mentionsMappedName(text, query, mapping) ? analysis.problem : undefined };
    }),
  );

  const users = new Map<string, Planned[]>();
  for (const plan of plans) for (const id of plan.snippets) ensure(users, id, () => []).push(plan);
  // Giving up on one query may put another's snippet in dispute.
  for (let isSettled = false; !isSettled; ) {
    isSettled = true;
    for (const plan of plans) {
      const id = mayEditSnippets
        ? contestedSnippet(plan, users)
        : plan.snippets.find((snippet) => plan.splices.has(snippet));
      if (id === undefined) continue;
      const name = contents.snippets.find((snippet) => snippet.id === id)?.name;
      Object.assign(plan, {
        splices: new Map(),
        doubt: `a name to change is in the snippet "${name}", which other queries use too`,
      });
      isSettled = false;
    }
  }

  const edits: SqlEdits = { texts: new Map(), doubts: new Map() };
  for (const { summary, query, splices, doubt } of plans) {
    if (doubt) edits.doubts.set(summary, doubt);
    for (const [id, list] of splices) {
      const snippet = contents.snippets.find((known) => known.id === id);
      if (snippet) {
        edits.texts.set(identityOf("NativeQuerySnippet", snippet.id), [
          { path: ["content"], text: applySplices(snippet.content, list) },
        ]);
      } else {
        ensure(edits.texts, summary.identity, () => []).push({ path: query.path, text: applySplices(query.sql, list) });
      }
    }
  }
  return edits;
}
