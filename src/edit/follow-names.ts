import { isDeepStrictEqual } from "node:util";
import { asMap, type Data, valueAt, withValueAt } from "../base/data.js";
import { changing, inEach, type Rename, renameInClauses, renameInSettings } from "../content/charts.js";
import { listKey } from "../content/entity.js";
import { idOf } from "../content/identity.js";
import type { Summary } from "../content/outline.js";
import type { Project } from "../project/project.js";
import { resolve } from "../query/mbql/scope.js";
import type { ColumnNames } from "./column-names.js";

const RECORDED_NAMES = [
  "name",
  "lib/deduplicated-name",
  "lib/original-name",
  "lib/source-column-alias",
  "lib/desired-column-alias",
];

/** Renames by any name that a card sees or returns. */
function anywhereIn(project: Project, names: ColumnNames, card: Summary | undefined): Rename {
  const inResult = names.inResult(card);
  return (name) => {
    if (!card) return name;
    const { scopes, result } = project.columns().evaluation(card);
    if (result.columns.some((column) => column.name === name)) return inResult(name);
    const after = { source: result, label: "", joins: new Map(), expressions: new Map() };
    const column = [after, ...scopes.toReversed()].map((scope) => resolve(scope, name).column).find(Boolean);
    return column ? names.respell(name, column, card) : name;
  };
}

function inQueriesAndFilters(project: Project, names: ColumnNames, user: Summary, data: Data): Data {
  let result = data;
  for (const { id, column, path, of } of project.needs().of(user)) {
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

/** Brings every place that knows a column by name up to date. The same object if there is none. */
export function followNames(project: Project, names: ColumnNames, user: Summary, data: Data): Data {
  const id = idOf(user.identity);
  const cardWith = (id: unknown): Summary | undefined => project.columns().card(`${id}`);
  const inCard = (id: unknown): Rename => anywhereIn(project, names, cardWith(id));
  const inSettings =
    (id: unknown) =>
    (settings: unknown): unknown =>
      renameInSettings(settings, names.inResult(cardWith(id)), inCard);
  const own = inCard(id);
  const text = (value: unknown): unknown => (typeof value === "string" ? own(value) : value);
  const recorded = {
    ...Object.fromEntries(RECORDED_NAMES.map((key) => [key, text])),
    field_ref: (value: unknown) => renameInClauses(value, own),
  };
  const result = changing(inQueriesAndFilters(project, names, user, data), {
    visualization_settings: inSettings(id),
    result_metadata: (columns) => inEach(columns, (column) => changing(column, recorded)),
    dimensions: (dimensions) => inEach(dimensions, (dimension) => changing(dimension, { name: text })),
    [listKey(data, "dashcards")]: (tiles) =>
      inEach(tiles, (tile) => changing(tile, { visualization_settings: inSettings(asMap(tile).card_id) })),
  });
  return isDeepStrictEqual(result, data) ? data : (result as Data);
}
