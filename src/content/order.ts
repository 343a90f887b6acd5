import { compareText, type Data, isMap, mapsIn, sortKeys, Verbatim } from "../base/data.js";
import { VERBATIM_KEY } from "../yaml/schema.js";
import { listKey } from "./entity.js";
import type { Model } from "./models.js";
import { tabOf } from "./views.js";

// The order in which Metabase writes keys, and one fixed order for the lists whose order means nothing.

const NESTED_KEY_ORDER = new Map([
  ["dashcards", ["entity_id", "card_id", "created_at", "row", "col", "size_x", "size_y"]],
  ["dbms_version", ["flavor", "version"]],
]);

/** Clojure sorts keywords without a namespace first, then by namespace and name. */
function keywordRank(key: string): string {
  const [, namespace, name] = /^([\w.?!-]+)\/([^\s"]+)$/.exec(key) ?? [];
  return namespace === undefined ? `0${key.replace(VERBATIM_KEY, "")}` : `1${namespace}\0${name}`;
}

export function orderedKeys(map: Data, first: readonly string[] = []): string[] {
  const rest = Object.keys(map).filter((key) => !first.includes(key));
  return [
    ...first.filter((key) => Object.hasOwn(map, key)),
    ...rest.sort((a, b) => compareText(keywordRank(a), keywordRank(b))),
  ];
}

/** The document with its maps as `Map`s in Metabase's order. */
export function inKeyOrder(value: unknown, first?: readonly string[]): unknown {
  // Metabase does not look into a list that starts with something other than a map, such as an MBQL clause.
  if (Array.isArray(value)) return isMap(value[0]) ? value.map((item) => inKeyOrder(item, first)) : value;
  if (!isMap(value)) return value;
  return new Map(
    orderedKeys(value, first).map((key) => [key, inKeyOrder(value[key], first && NESTED_KEY_ORDER.get(key))]),
  );
}

/** Reading with `exact` keeps numbers and null as text. This turns them back into values. */
function plain(value: unknown): unknown {
  if (!(value instanceof Verbatim)) return value;
  return value.text === "null" ? null : Number(value.text);
}

type Rank = (item: Data) => unknown[];

function compareRanks(a: unknown[], b: unknown[]): number {
  for (const [index, first] of a.map(plain).entries()) {
    const second = plain(b[index]);
    const order =
      typeof first === "number" && typeof second === "number" ? first - second : compareText(`${first}`, `${second}`);
    if (order) return order;
  }
  return 0;
}

/**
 * Sorts the list at `key`, but only if every item has the `required` key. Otherwise the order in the file may matter.
 */
function sortList(owner: Data, key: string, required: string, rank: Rank): Data {
  const list = owner[key];
  if (!Array.isArray(list) || !list.every((item) => isMap(item) && (plain(item[required]) ?? null) !== null)) {
    return owner;
  }
  return { ...owner, [key]: list.toSorted((a, b) => compareRanks(rank(a), rank(b))) };
}

const byPosition: Rank = ({ position }) => [position];
const byContent: Rank = (item) => [JSON.stringify(sortKeys(item))];

function sortWiring(owner: Data): Data {
  const positions = mapsIn(owner.parameters).map(({ position }) => plain(position));
  const areDistinct = new Set(positions).size === positions.length;
  const sorted = areDistinct ? sortList(owner, "parameters", "position", ({ id }) => [id]) : owner;
  // The sort is stable because Metabase also keeps the mappings of one parameter in their existing order.
  return sortList(sorted, "parameter_mappings", "parameter_id", ({ parameter_id }) => [parameter_id]);
}

function sortDashboard(dashboard: Data): Data {
  const tabsKey = listKey(dashboard, "tabs");
  const tilesKey = listKey(dashboard, "dashcards");
  const data = sortList(dashboard, tabsKey, "position", byPosition);
  const tabs = mapsIn(data[tabsKey]).map(({ entity_id }) => entity_id);
  const tiles = data[tilesKey];
  if (!Array.isArray(tiles)) return data;
  const sortTile = (tile: unknown): unknown =>
    isMap(tile) ? sortList(sortWiring(tile), "series", "position", byPosition) : tile;
  return sortList({ ...data, [tilesKey]: tiles.map(sortTile) }, tilesKey, "entity_id", (tile) => [
    tabs.indexOf(tabOf(tile) ?? tile.dashboard_tab_id),
    tile.row,
    tile.col,
    tile.entity_id,
  ]);
}

export function sortUnorderedLists(model: Model, data: Data): Data {
  let sorted = sortWiring(model.name === "Dashboard" ? sortDashboard(data) : data);
  for (const key of ["tags", "job_tags"]) sorted = sortList(sorted, key, "position", byPosition);
  return sortList(sorted, "events", "name", (event) => [event.name, event.created_at, ...byContent(event)]);
}
