import { UsageError } from "../base/errors.js";
import { dotted, isTableKey, type Key, type TableKey } from "../base/keys.js";
import { type Identity, idOf, keyIdentity, modelOf } from "../content/identity.js";
import { candidateText, entitiesNamed, keysNamed, splitDotted, tailsOf, theOnly } from "../content/lookup.js";
import { modelNamed } from "../content/models.js";
import type { Id } from "../content/references/walk.js";
import type { Column } from "../query/columns.js";
import { columnNamed } from "../query/mbql/scope.js";
import type { WarehouseTable } from "../warehouse/warehouse.js";
import type { Project } from "./project.js";

// Converts an identity to the name that people use, and finds the identity for a name that a user typed.

/** With more tables than this, a bare column name must match exactly, so that most table files need no parsing. */
const MANY_TABLES = 2000;

export interface Node {
  model: string;
  id: Id;
  name: string;
  noun: string;
  /** The names of the collections around it, outermost first. */
  collection: string[];
  /** Absent if the source refers to the item but has no file for it. */
  file?: string;
  archived?: boolean;
}

export function toNode({ outline }: Project, identity: Identity): Node {
  const model = modelOf(identity);
  const id = idOf(identity);
  const summary = outline.get(identity);
  const name = typeof id === "string" ? (summary?.name ?? id) : (id.at(-1) ?? "");
  const known = summary && { file: summary.path, ...(summary.archived && { archived: true }) };
  return {
    model: summary?.model.name ?? model,
    id,
    name,
    noun: summary?.noun ?? modelNamed(model).noun,
    collection: summary ? outline.collectionPath(summary) : [],
    ...known,
  };
}

export interface Target {
  identity: Identity;
  /** Set if the target is a column of the card or transform that `identity` names. */
  column?: Column;
}

/**
 * Finds the columns that `card.column` may mean, where `card` is anything that names a card, such as its title or id.
 */
function cardColumnsNamed(project: Project, text: string): (Target & { label: string })[] {
  const { outline, contents, source } = project;
  const parts = splitDotted(text);
  const name = parts.pop() ?? "";
  const owners =
    parts.length > 0 ? entitiesNamed(parts.join("."), outline, source.folder, [...contents.queries.keys()]) : [];
  return owners.flatMap((owner) => {
    const { columns } = project.columns().evaluation(owner).result;
    const column = columns.find((candidate) => candidate.name === name) ?? columnNamed(columns, name);
    return column ? [{ identity: owner.identity, column, label: `${idOf(owner.identity)}.${name}` }] : [];
  });
}

export function findTarget(project: Project, text: string, withCollections = false): Target {
  const { outline } = project;
  const graph = project.graph();
  const summaries = outline.summaries.filter(({ model }) => withCollections || model.name !== "Collection");
  const entities = entitiesNamed(text, outline, project.source.folder, summaries);
  // Reading every table's fields is slow, so it waits until the tables named in the text have been tried.
  const parts = splitDotted(text).map((part) => part.toLowerCase());
  const isLarge = [...project.warehouse().databases.values()].some(({ tables }) => tables.size > MANY_TABLES);
  const mentions = ({ origin }: WarehouseTable): boolean =>
    !isLarge || (origin?.paths ?? []).some((path) => origin?.source.read(path).includes(`name: ${text}\n`));
  const mayHold = (table: WarehouseTable): boolean =>
    parts.length === 1 ? mentions(table) : parts.includes(`${table.key[2]}`.toLowerCase());
  const keys = [...graph.keys, ...project.warehouse().keys(mayHold)];
  const isExact = (name: string | null | undefined): boolean => name === splitDotted(text).at(-1) || name === text;
  const matches = [
    ...entities.map((summary) => ({
      identity: summary.identity,
      label: candidateText(summary, outline),
      isExact: summary.name.toLowerCase() !== text.toLowerCase() || isExact(summary.name),
    })),
    ...keysNamed(text, keys).map((key) => ({
      identity: keyIdentity(key),
      label: dotted(key),
      isExact: isExact(key.at(-1)),
    })),
  ];
  const ofCards = cardColumnsNamed(project, text);
  if (
    matches.length + ofCards.length === 0 &&
    entitiesNamed(text, outline, project.source.folder, outline.summaries)[0]
  ) {
    throw new UsageError(`"${text}" is a collection. Name something in it; mbtree show lists what it holds.`);
  }
  const best = matches.some((match) => match.isExact) ? matches.filter((match) => match.isExact) : matches;
  const { identity, column } = theOnly<Target & { label: string }>(
    text,
    "entity, table or column",
    best.some((match) => match.isExact) || ofCards.length === 0 ? best : ofCards,
    ({ label }) => label,
    () => [...summaries.map(({ name }) => name), ...tailsOf(keys)],
  );
  const id = idOf(identity);
  return { identity: typeof id === "string" ? identity : graph.addKey(id as Key), column };
}

export function findTable(project: Project, text: string): Target {
  const keys = project
    .warehouse()
    .keys(() => false)
    .filter(isTableKey);
  const key = theOnly(text, "table", keysNamed(text, keys), dotted, () => tailsOf(keys));
  return { identity: project.graph().addKey(key) };
}

/** A dot in the column's name may belong to it, or lead into a nested field. */
export function findColumn(project: Project, table: string, column: string): Target {
  const key = idOf(findTable(project, table).identity) as TableKey;
  const isOneName = project
    .warehouse()
    .table(key)
    ?.has([...key, column]);
  return findTarget(project, `${dotted(key)}.${isOneName ? dotted([column]) : column}`);
}

export function findMetric({ outline, source }: Project, text: string): Target {
  const metrics = outline.summaries.filter(({ noun }) => noun === "metric" || noun === "measure");
  const matches = entitiesNamed(text, outline, source.folder, metrics);
  const { identity } = theOnly(
    text,
    "metric",
    matches,
    (match) => candidateText(match, outline),
    () => metrics.map(({ name }) => name),
  );
  return { identity };
}
