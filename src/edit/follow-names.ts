import { isDeepStrictEqual } from "node:util";
import { asMap, type Data, valueAt, withValueAt } from "../base/data.js";
import type { Key } from "../base/keys.js";
import { changing, inEach, type Rename, renameInClauses, renameInSettings } from "../content/charts.js";
import { listKey } from "../content/entity.js";
import { idOf } from "../content/identity.js";
import type { Summary } from "../content/outline.js";
import type { ColumnTracer } from "../project/columns.js";
import type { Need } from "../project/needs.js";
import type { Project } from "../project/project.js";
import { type Column, resultColumn } from "../query/columns.js";
import { resolve } from "../query/mbql/scope.js";
import { type ColumnNames, nameChainOf } from "./column-names.js";

/** A column name in some settings. Unless `isInResult` is set, it may mean a column of any stage of the card. */
export interface NameInSettings {
  card: Summary;
  name: string;
  isInResult: boolean;
}

export function columnFor(tracer: ColumnTracer, { card, name, isInResult }: NameInSettings): Column | undefined {
  const { scopes, result } = tracer.evaluation(card);
  const returned = resultColumn(result.columns, name);
  if (returned || isInResult) return returned;
  const after = { source: result, label: "", joins: new Map(), expressions: new Map() };
  return [after, ...scopes.toReversed()].map((scope) => resolve(scope, name).column).find(Boolean);
}

/** Renames an item of `result_metadata`, which also holds the names that the column had in earlier stages. */
function inRecord(record: unknown, own: Rename, card: Summary, project: Project, names: ColumnNames): unknown {
  const name = `${asMap(record)["lib/deduplicated-name"] ?? asMap(record).name}`;
  const column = columnFor(project.columns(), { card, name, isInResult: true });
  const chain = column ? nameChainOf(column) : [];
  const among =
    (columns: Column[]): Rename =>
    (written) => {
      const source = columns.find(({ name, alias }) => written === name || written === alias);
      if (!source) return column ? written : own(written);
      const owner = chain.slice(0, chain.indexOf(source) + 1).findLast(({ owner }) => owner)?.owner;
      return names.respell(written, source, project.outline.get(owner) ?? card);
    };
  const text =
    (rename: Rename) =>
    (value: unknown): unknown =>
      typeof value === "string" ? rename(value) : value;
  const inSource = among([...chain.slice(1), ...chain]);
  return changing(record, {
    name: text((written) => (written === name ? own(written) : inSource(written))),
    "lib/deduplicated-name": text(own),
    "lib/original-name": text(among(chain.toReversed())),
    "lib/source-column-alias": text(inSource),
    "lib/desired-column-alias": text((written) =>
      written === column?.alias ? names.of(column, card).alias : own(written),
    ),
    field_ref: (value) => renameInClauses(value, inSource),
  });
}

function inQueriesAndFilters(project: Project, names: ColumnNames, user: Summary, needs: Need[], data: Data): Data {
  let result = data;
  for (const { id, column, path, of } of needs) {
    // Clicks are rewritten with the other settings, since they repeat a reference in three places.
    if (
      typeof id !== "string" ||
      !column ||
      !path ||
      path.includes("visualization_settings") ||
      valueAt(data, path) !== id
    ) {
      continue;
    }
    result = withValueAt(result, path, names.respell(id, column, project.outline.get(of) ?? user)) as Data;
  }
  return result;
}

/** Updates every place that refers to a column by name. Returns the same object if nothing changes. */
export function followNames(
  project: Project,
  names: ColumnNames,
  user: Summary,
  data: Data,
  observe?: (old: NameInSettings, name: string) => void,
): Data {
  const needs = project.needs().of(user);
  const renamer =
    (id: unknown, isInResult: boolean): Rename =>
    (name) => {
      const card = project.columns().card(`${id}`);
      if (!card) return name;
      const column = columnFor(project.columns(), { card, name, isInResult });
      const isReturned = column === resultColumn(project.columns().evaluation(card).result.columns, name);
      let renamed = name;
      if (column) renamed = isReturned ? names.inResult(name, column, card) : names.respell(name, column, card);
      observe?.({ card, name, isInResult }, renamed);
      if (column || !isInResult) return renamed;
      // Clicks, and the charts of SQL questions, match column names without regard to case.
      const loose = needs.find(
        (need) => need.of === card.identity && need.id === name && need.path?.includes("visualization_settings"),
      )?.column;
      return loose && names.of(loose, card).name !== loose.name ? names.of(loose, card).name : name;
    };
  const inSettings =
    (id: unknown) =>
    (settings: unknown): unknown =>
      renameInSettings(settings, renamer(id, true), (other) => renamer(other, false));
  const id = idOf(user.identity);
  const own = renamer(id, false);
  const text = (value: unknown): unknown => (typeof value === "string" ? own(value) : value);
  const result = changing(inQueriesAndFilters(project, names, user, needs, data), {
    visualization_settings: inSettings(id),
    result_metadata: (columns) => inEach(columns, (column) => inRecord(column, own, user, project, names)),
    dimensions: (dimensions) => inEach(dimensions, (dimension) => changing(dimension, { name: text })),
    [listKey(data, "dashcards")]: (tiles) =>
      inEach(tiles, (tile) => changing(tile, { visualization_settings: inSettings(asMap(tile).card_id) })),
  });
  return isDeepStrictEqual(result, data) ? data : (result as Data);
}

/**
 * The fields that unresolved column names might mean. An old name is unresolved if the metadata already has the new
 * one.
 */
export function possibleByName(project: Project, names: ColumnNames): Key[] {
  const keys: Key[] = [];
  const add = (card: Summary, name: string): void => {
    if (!project.contents.queries.has(card)) return;
    const { scopes, result } = project.columns().evaluation(card);
    const sources = [result, ...scopes.flatMap(({ source, joins }) => [source, ...joins.values()])];
    const spellings = [name, name.replace(/^.*__/, ""), name.replace(/_\d+$/, "")];
    for (const table of sources.flatMap(({ tables }) => tables)) keys.push(...spellings.map((one) => [...table, one]));
  };
  for (const user of project.outline.summaries.filter((summary) => mayNameColumns(project, summary))) {
    for (const { id, of, column, kind } of project.needs().of(user)) {
      if (kind !== "column" || column || typeof id !== "string") continue;
      const card = project.outline.get(of) ?? user;
      for (const source of [card, ...project.outline.targets(card, ({ inQuery }) => inQuery)]) add(source, id);
    }
    followNames(project, names, user, project.entity(user).data, (old) => {
      if (!columnFor(project.columns(), old)) add(old.card, old.name);
    });
  }
  return keys;
}

export function mayNameColumns({ contents }: Project, summary: Summary): boolean {
  return contents.queries.has(summary) || summary.links.some(({ model }) => model === "Card");
}
