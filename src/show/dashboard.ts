import { asMap, asText } from "../base/data.js";
import { shorten } from "../base/text.js";
import type { Entity } from "../content/entity.js";
import { filtersOf, type Tile, tabsOf, tilesOf } from "../content/views.js";
import { reachesTile } from "../content/wiring.js";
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
  const tabs = tabsOf(entity);
  const tabOf = ({ tab }: Tile): number => tabs.findIndex(({ id }) => id === tab);
  const tiles = tilesOf(entity).toSorted((a, b) => tabOf(a) - tabOf(b) || a.row - b.row || a.col - b.col);
  const titleOf = (tile: Tile): string => {
    const { text, virtual_card } = tile.settings;
    const id = asText(tile.data.action_id ?? tile.data.card_id);
    return id ? (nameOf(id) ?? id) : shorten(`${text ?? asMap(virtual_card).display ?? "empty"}`, 60);
  };
  const wiringOf = (parameter: unknown): ShownFilter["wiring"] =>
    tiles.flatMap((tile) =>
      tile.mappings
        .filter((mapping) => mapping.parameter_id === parameter && reachesTile(tile, mapping))
        .map(({ card_id, target }) => ({
          tile: nameOf(`${card_id}`) ?? titleOf(tile),
          target: speaker.value(canonicalClause(target)),
        })),
    );
  return {
    tabs: tabs.map(({ name }) => name),
    tiles: tiles.map((tile) => ({
      title: titleOf(tile),
      cards: tile.cards,
      tab: tabs[tabOf(tile)]?.name,
      row: tile.row,
      col: tile.col,
      width: tile.width,
      height: tile.height,
    })),
    filters: filtersOf(entity).map(({ id, name, slug, type }) => ({
      name: `${name ?? id}`,
      slug: asText(slug),
      type: asText(type),
      embedding: data.enable_embedding ? asText(asMap(data.embedding_params)[`${slug}`]) : undefined,
      wiring: wiringOf(id),
    })),
  };
}
