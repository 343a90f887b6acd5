import { asMap, type Data, groupBy, isMap, mapsIn } from "../base/data.js";
import { fingerprint } from "../compare/compare.js";
import type { Entity } from "../content/entity.js";
import { tabsOf, tilesOf } from "../content/views.js";
import { allStages, joinStages, queriesOf } from "../query/mbql/read.js";
import type { Detail } from "./changes.js";

// A renamed part, such as a join, would show as removed and added, and so would everything that refers to it. So the
// earlier version is given the new names before the two are compared.

/** Pairs an item of `before` with an item of `after` if they are the only two that have their key. */
export function uniquePairs<T>(before: T[], after: T[], keyOf: (item: T) => string): [T, T][] {
  const later = groupBy(after, keyOf);
  return [...groupBy(before, keyOf)].flatMap(([key, [old, another]]) => {
    const [current, second] = later.get(key) ?? [];
    return old && current && !another && !second ? [[old, current] as [T, T]] : [];
  });
}

/** Changes every text in a value, keys included. `key` is the one that the text stands under. */
function mapTexts(value: unknown, change: (text: string, key: string) => string, key = ""): unknown {
  if (typeof value === "string") return change(value, key);
  if (Array.isArray(value)) return value.map((item) => mapTexts(item, change, key));
  if (!isMap(value)) return value;
  return Object.fromEntries(
    Object.entries(value).map(([name, item]) => [change(name, ""), mapTexts(item, change, name)]),
  );
}

function joinsOf(entity: Entity): Data[] {
  return queriesOf(entity)
    .flatMap(allStages)
    .flatMap(({ value }) => mapsIn(value.joins));
}

function sourceOf(join: Data): string {
  const stage = joinStages({ value: join, path: [] })[0]?.value;
  return fingerprint(stage?.["source-card"] ?? stage?.["source-table"]);
}

export function withRenamedJoins(before: Entity, after: Entity): { entity: Entity; details: Detail[] } {
  const [old = [], current = []] = [before, after].map(joinsOf);
  const unmatched = (joins: Data[], others: Data[]): Data[] =>
    joins.filter(({ alias }) => !others.some((other) => other.alias === alias));
  const pairs = uniquePairs(unmatched(old, current), unmatched(current, old), sourceOf).map(
    (pair) => pair.map(({ alias }) => `${alias}`) as [string, string],
  );
  let { data } = before;
  for (const [from, to] of pairs) {
    data = mapTexts(data, (text, key) => {
      if (text === from) return /^(?:(?:source-field-)?join-)?alias$/.test(key) ? to : text;
      if (text.startsWith(`${from}__`)) return to + text.slice(from.length);
      return text.replaceAll(`"join-alias":${JSON.stringify(from)}`, () => `"join-alias":${JSON.stringify(to)}`);
    }) as Data;
  }
  const details = pairs.map(
    ([from, to]): Detail => ({
      path: `joins[${from}].alias`,
      before: from,
      after: to,
      text: `join ${JSON.stringify(from)} renamed to ${JSON.stringify(to)}`,
      weight: "wording",
    }),
  );
  return { entity: { ...before, data }, details };
}

/** `name` for the keys `["name","name_2"]` and `["ref",["field",["Shop",null,"people","name"],null]]`. */
function columnIn(key: string): string {
  return /"([^"]*?)(?:_\d+)?"\]*(?:,null|,\{.*\})?\]*$/.exec(key)?.[1] ?? key;
}

/** Older releases key a column's settings by its field, and newer ones by its name. */
function withColumnKeysOf(before: Data, after: Data = {}): Data {
  const settings = asMap(before.visualization_settings);
  const old = asMap(settings.column_settings);
  const current = asMap(asMap(after.visualization_settings).column_settings);
  const unmatched = (map: Data, other: Data, start: string): string[] =>
    Object.keys(map).filter((key) => key.startsWith(start) && !(key in other));
  const byField = unmatched(old, current, '["ref"');
  const byName = unmatched(current, old, '["name"');
  const keys = new Map([
    ...uniquePairs(byField, byName, columnIn),
    ...uniquePairs(byField, byName, (key) => columnIn(key) + fingerprint(old[key] ?? current[key])),
  ]);
  if (keys.size === 0) return before;
  const entries = Object.entries(old).map(([key, value]) => [keys.get(key) ?? key, value]);
  return { ...before, visualization_settings: { ...settings, column_settings: Object.fromEntries(entries) } };
}

export function withNewColumnKeys(before: Entity, after: Entity): Entity {
  const data = withColumnKeysOf(before.data, after.data);
  if (!Array.isArray(data.dashcards)) return { ...before, data };
  const tiles = new Map(mapsIn(after.data.dashcards).map((tile) => [tile.entity_id, tile]));
  const dashcards = data.dashcards.map((tile) =>
    isMap(tile) ? withColumnKeysOf(tile, tiles.get(tile.entity_id)) : tile,
  );
  return { ...before, data: { ...data, dashcards } };
}

/**
 * For an entity that was recreated: gives the old version the new ids of the entity and of its tiles, tabs and filters.
 */
export function withNewIds(before: Entity, after: Entity, nameOf: (card: string) => string): Entity {
  const partsOf = (entity: Entity): { id: unknown; what: string }[] => [
    { id: entity.id, what: "itself" },
    ...tabsOf(entity).map(({ id, name }) => ({ id, what: `tab ${name}` })),
    ...mapsIn(entity.data.parameters).map(({ id, name }) => ({ id, what: `filter ${name}` })),
    ...tilesOf(entity).flatMap(({ id, cards, settings, row, col }) => [
      { id, what: `tile ${cards.map(nameOf)} ${settings.text} ${asMap(settings.virtual_card).display}` },
      { id, what: `tile ${cards.map(nameOf)} at ${row} ${col}` },
      ...cards.map((card) => ({ id: card, what: `card ${nameOf(card)}` })),
    ]),
  ];
  const ids = new Map(
    uniquePairs(partsOf(before), partsOf(after), ({ what }) => what).map(([old, current]) => [old.id, `${current.id}`]),
  );
  return { ...before, id: after.id, data: mapTexts(before.data, (text) => ids.get(text) ?? text) as Data };
}
