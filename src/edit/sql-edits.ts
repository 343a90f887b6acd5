import { asMap, asText, type Data, ensure, type Path, valueAt } from "../base/data.js";
import { isTableKey, type Key, keyText, type TableKey } from "../base/keys.js";
import { applySplices, type Splice } from "../base/splice.js";
import { type Identity, identityOf } from "../content/identity.js";
import type { Summary } from "../content/outline.js";
import type { Project } from "../project/project.js";
import type { NativeQuery } from "../query/mbql/read.js";
import { stored } from "../query/sql/engines.js";
import type { NewNames } from "../query/sql/rename/new-names.js";
import { type Renaming, renameIn } from "../query/sql/rename/rename.js";
import type { Mapping } from "./mapping.js";

export interface SqlEdits {
  /** The new text at each place, by the identity of the entity that holds it. */
  texts: Map<Identity, { path: Path; text: string }[]>;
  /** Queries that were left as they are, with the reason. */
  unsafeReasons: Map<Summary, string>;
}

interface Planned extends Renaming {
  summary: Summary;
  query: NativeQuery;
  snippets: string[];
}

function hasWord(text: string, word: string): boolean {
  return new RegExp(`(?<!\\w)${word.replace(/\W/g, ".")}(?!\\w)`, "i").test(text);
}

function mentionsMappedName(text: string, { database }: NativeQuery, mapping: Mapping): boolean {
  const entries = mapping.entries.filter(({ from }) => from.length > 1 && from[0] === (database ?? from[0]));
  const mentioned = entries.filter(({ from }) => from.length === 2 || hasWord(text, `${from.at(-1)}`));
  for (const { from } of mentioned) mapping.apply(from);
  return mentioned.length > 0;
}

/** The id of a snippet that this query must change, but for which another query needs a different text. */
function contestedSnippet({ snippets, splices }: Planned, users: Map<string, Planned[]>): string | undefined {
  const wish = (planned: Renaming, id: string): string => JSON.stringify(planned.splices.get(id) ?? []);
  return snippets.find(
    (id) => splices.has(id) && users.get(id)?.some((other) => wish(other, id) !== wish({ splices }, id)),
  );
}

/** Every key that SQL might refer to: the known uses, all columns of the tables used, and unresolved column names. */
export function possibleInSql(project: Project): Key[] {
  const queries = [...project.contents.queries.values()].flatMap(({ native }) => native);
  return queries.flatMap((query) => {
    const { uses, missing } = project.columns().analysis(query);
    const keys = uses.flatMap((use) => use.keys);
    const tables = new Map(keys.filter(isTableKey).map((key) => [keyText(key), key]));
    const names = missing.filter(({ level }) => level === 3).map(({ name }) => name);
    const { columns: rule } = project.columns().analyser.engineOf(`${query.database}`);
    const columnsOf = (table: TableKey): Key[] =>
      [...(project.warehouse().table(table)?.columns ?? []), ...names.map((name) => stored(name, rule))].map((name) => [
        ...table,
        name,
      ]);
    return [...keys, ...[...tables.values()].flatMap(columnsOf)];
  });
}

/** The path of a tag's `alias`. The tags are next to the SQL, as a map or as a list. */
function aliasPath(data: Data, { path }: NativeQuery, name: string): Path {
  const holder = path.slice(0, -1);
  const section = "template-tags" in asMap(valueAt(data, holder)) ? "template-tags" : "template_tags";
  const tags = valueAt(data, [...holder, section]);
  return [...holder, section, Array.isArray(tags) ? tags.findIndex((tag) => asMap(tag).name === name) : name, "alias"];
}

/** For SQL that could not be analysed: the old name of a renamed card column, if that name occurs in the text. */
function mentionedColumn(
  project: Project,
  query: NativeQuery,
  text: string,
  { columnOf }: NewNames,
): string | undefined {
  if (!columnOf) return undefined;
  const { analyser } = project.columns();
  const { offerOf } = analyser.tablesOf(`${query.database}`);
  return analyser
    .cardsIn(query)
    .flatMap((card) => offerOf(card)?.names.filter((name) => columnOf({ card, name }) !== name) ?? [])
    .find((name) => hasWord(text, name));
}

/** Plans the renaming of identifiers in the native queries of the entities in scope. */
export function planSqlEdits(
  project: Project,
  mapping: Mapping,
  isInScope: (summary: Summary) => boolean,
  mayEditSnippets: boolean,
  columnOf?: NewNames["columnOf"],
): SqlEdits {
  const inside: NewNames = { entries: mapping.entries, apply: mapping.apply, peek: mapping.peek, columnOf };
  // A query outside the scope keeps its tables, and still has to follow the cards that it reads.
  const outside: NewNames = { entries: [], apply: (key) => key, peek: (key) => key, columnOf };
  const { contents } = project;
  const tracer = project.columns();
  const plans = [...contents.queries].flatMap(([summary, { native }]) =>
    native.map((query): Planned => {
      const analysis = tracer.analyser.analyse(query);
      const snippets = analysis.isFollowed
        ? analysis.snippets
        : contents.snippets.all.filter(({ name }) => query.sql.includes(name));
      const untouched = {
        summary,
        query,
        snippets: snippets.map(({ id }) => id),
        splices: new Map<string | undefined, Splice[]>(),
      };
      const names = isInScope(summary) ? inside : outside;
      const mayFollow = mayEditSnippets && columnOf && tracer.analyser.cardsIn(query).length > 0;
      if (names === outside && !mayFollow) return untouched;
      if (analysis.isFollowed) {
        const renaming = renameIn(analysis, tracer.analyser.engineOf(`${query.database}`), names);
        const foreign = [...(renaming.aliases?.keys() ?? [])].find((name) => !query.tags.has(name));
        if (foreign) return { ...untouched, unsafeReason: `the alias of the field filter ${foreign} is in a snippet` };
        return { ...untouched, ...renaming };
      }
      const aliases = [...query.tags.values()].map((tag) => asText(tag.alias));
      const text = [query.sql, query.collection, ...aliases, ...snippets.map(({ content }) => content)].join("\n");
      const isConcerned =
        (names === inside && mentionsMappedName(text, query, mapping)) || mentionedColumn(project, query, text, names);
      return { ...untouched, unsafeReason: isConcerned ? analysis.problem : undefined };
    }),
  );

  const users = new Map<string, Planned[]>();
  for (const plan of plans) for (const id of plan.snippets) ensure(users, id, () => []).push(plan);
  // A query that is left unchanged needs its snippets unchanged, which may in turn block other queries.
  for (let isSettled = false; !isSettled; ) {
    isSettled = true;
    for (const plan of plans) {
      const id = mayEditSnippets
        ? contestedSnippet(plan, users)
        : plan.snippets.find((snippet) => plan.splices.has(snippet));
      if (id === undefined) continue;
      const name = contents.snippets.byId.get(id)?.name;
      Object.assign(plan, {
        splices: new Map(),
        aliases: undefined,
        unsafeReason: `a name to change is in the snippet "${name}", which other queries use too`,
      });
      isSettled = false;
    }
  }

  const edits: SqlEdits = { texts: new Map(), unsafeReasons: new Map() };
  for (const { summary, query, splices, aliases, unsafeReason } of plans) {
    if (unsafeReason) edits.unsafeReasons.set(summary, unsafeReason);
    for (const [name, list] of aliases ?? []) {
      const path = aliasPath(project.entity(summary).data, query, name);
      const text = applySplices(`${query.tags.get(name)?.alias}`, list);
      ensure(edits.texts, summary.identity, () => []).push({ path, text });
    }
    for (const [id, list] of splices) {
      const snippet = contents.snippets.byId.get(id);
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
