import { asMap, asText, type Data, mapsIn } from "../base/data.js";
import { shorten } from "../base/text.js";
import { type Entity, listKey, tilesOf } from "../content/entity.js";
import { cardsOn } from "../content/wiring.js";
import { canonicalClause } from "../query/mbql/canonical.js";
import type { Speaker } from "../query/mbql/speak.js";

export interface ShownTile {
  /** The name of its card, or the start of its text. */
  title: string;
  /** The entity ids of its card and of any added series. */
  cards: string[];
  tab?: string;
  row: unknown;
  col: unknown;
  width: unknown;
  height: unknown;
}

export interface ShownFilter {
  name: string;
  slug?: string;
  type?: string;
  /** Its setting in an embed: `locked`, `enabled` or `disabled`. */
  embedding?: string;
  wiring: { tile: string; target: string }[];
}

export interface ShownDashboard {
  tabs: string[];
  tiles: ShownTile[];
  filters: ShownFilter[];
}

export function showDashboard(
  entity: Entity,
  speaker: Speaker,
  nameOf: (id: string) => string | undefined,
): ShownDashboard {
  const { data } = entity;
  const tabs = mapsIn(data[listKey(data, "tabs")]).sort((a, b) => Number(a.position) - Number(b.position));
  const tabOf = (tile: Data): number =>
    tabs.findIndex(({ entity_id }) => entity_id === [tile.dashboard_tab_id].flat().at(-1));
  const tiles = tilesOf(entity)
    .map(({ tile }) => tile)
    .sort((a, b) => tabOf(a) - tabOf(b) || Number(a.row) - Number(b.row) || Number(a.col) - Number(b.col));
  const titleOf = (tile: Data): string => {
    const { text, virtual_card } = asMap(tile.visualization_settings);
    const id = asText(tile.action_id ?? tile.card_id);
    return id ? (nameOf(id) ?? id) : shorten(`${text ?? asMap(virtual_card).display ?? "empty"}`, 60);
  };
  const wiringOf = (parameter: unknown): ShownFilter["wiring"] =>
    tiles.flatMap((tile) =>
      mapsIn(tile.parameter_mappings)
        .filter(({ parameter_id }) => parameter_id === parameter)
        .map(({ card_id, target }) => ({
          tile: nameOf(`${card_id}`) ?? titleOf(tile),
          target: speaker.value(canonicalClause(target)),
        })),
    );
  return {
    tabs: tabs.map(({ name }) => `${name}`),
    tiles: tiles.map((tile) => ({
      title: titleOf(tile),
      cards: cardsOn(tile),
      tab: asText(tabs[tabOf(tile)]?.name),
      row: tile.row,
      col: tile.col,
      width: tile.size_x,
      height: tile.size_y,
    })),
    filters: mapsIn(data.parameters).map(({ id, name, slug, type }) => ({
      name: `${name ?? id}`,
      slug: asText(slug),
      type: asText(type),
      embedding: data.enable_embedding ? asText(asMap(data.embedding_params)[`${slug}`]) : undefined,
      wiring: wiringOf(id),
    })),
  };
}
