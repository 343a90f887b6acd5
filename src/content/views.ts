import { asMap, asText, type Data, mapsIn, memoized, type Path } from "../base/data.js";
import { type Entity, listKey, nounOf } from "./entity.js";

// What a card, a dashboard and a tile are, whichever release wrote them. For reading only: edits patch `data`.

type Document = Pick<Entity, "model" | "data">;

export interface Card {
  readonly type: "question" | "model" | "metric";
  readonly display: string;
  readonly settings: Data;
}

export interface Tab {
  readonly id: string;
  readonly name: string;
}

export interface Tile {
  readonly id: string | undefined;
  /** The id of its tab. */
  readonly tab: string | undefined;
  /** The ids of its card and of any added series. */
  readonly cards: string[];
  readonly row: number;
  readonly col: number;
  readonly width: number;
  readonly height: number;
  readonly settings: Data;
  /** How the dashboard's filters are wired to it. */
  readonly mappings: Data[];
  readonly data: Data;
  readonly path: Path;
}

export function cardOf(entity: Document): Card | undefined {
  if (entity.model.name !== "Card") return undefined;
  const { display, visualization_settings } = entity.data;
  return { type: nounOf(entity) as Card["type"], display: `${display}`, settings: asMap(visualization_settings) };
}

/** An export names a tile's tab by the dashboard's id and the tab's, or by the tab's alone. */
export function tabOf(tile: Data): string | undefined {
  const id = tile.dashboard_tab_id;
  return asText(Array.isArray(id) ? id.at(-1) : id);
}

/** In the order in which the dashboard shows them. */
export function tabsOf({ data }: Pick<Entity, "data">): Tab[] {
  return mapsIn(data[listKey(data, "tabs")])
    .sort((a, b) => Number(a.position) - Number(b.position))
    .map((tab) => ({ id: `${tab.entity_id ?? mapsIn(tab["serdes/meta"]).at(-1)?.id}`, name: `${tab.name ?? ""}` }));
}

/** In the order of the file. Anything but a dashboard has none. */
export const tilesOf = memoized(({ model, data: dashboard }: Document): readonly Tile[] => {
  const key = listKey(dashboard, "dashcards");
  return mapsIn(model.name === "Dashboard" && dashboard[key]).map((data, index) => ({
    id: asText(data.entity_id),
    tab: tabOf(data),
    cards: [data, ...mapsIn(data.series)].flatMap(({ card_id }) => asText(card_id) ?? []),
    row: Number(data.row),
    col: Number(data.col),
    width: Number(data.size_x),
    height: Number(data.size_y),
    settings: asMap(data.visualization_settings),
    mappings: mapsIn(data.parameter_mappings),
    data,
    path: [key, index],
  }));
});

/** The filters of a dashboard, which its file calls parameters. Anything but a dashboard has none. */
export function filtersOf({ model, data }: Document): Data[] {
  return mapsIn(model.name === "Dashboard" && data.parameters);
}
