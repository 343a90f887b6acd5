import { asMap, asText } from "../base/data.js";
import { shorten } from "../base/text.js";
import type { Entity } from "../content/entity.js";
import { identityOf } from "../content/identity.js";
import { MODEL_NAMES } from "../content/models.js";
import { filtersOf, type Tile, tabsOf, tilesOf } from "../content/views.js";
import type { Project } from "../project/project.js";
import { canonicalClause } from "../query/mbql/canonical.js";
import { Speaker } from "../query/mbql/speak.js";
import type { Grid, GridTile } from "./data.js";

const COLUMNS = 24;
/** Browsers stop drawing a grid at about ten thousand rows. */
const MAX_ROWS = 5000;

/** A file may hold any number, or none. The tile is still drawn, and a rule reports it. */
function within(value: number, least: number, most: number): number {
  return Math.min(most, Math.max(least, Math.round(value) || 0));
}

/** Gives the name of whichever entity has an id. */
export function namesIn(project: Project): (id: string) => string | undefined {
  return (id) => MODEL_NAMES.map((model) => project.find(identityOf(model, id))).find(Boolean)?.name;
}

/** A dashboard's tabs, tiles and filters. The project gives the names and the displays of its cards. */
export function gridOf(dashboard: Entity, project: Project): Grid {
  const { data } = dashboard;
  const nameOf = namesIn(project);
  const speaker = new Speaker(nameOf);
  const tabs = tabsOf(dashboard);
  const toTile = (tile: Tile, index: number): GridTile => {
    const { text, virtual_card, visualization, link } = tile.settings;
    const id = asText(tile.data.action_id ?? tile.data.card_id);
    const card = project.outline.get(identityOf("Card", `${id}`));
    const chart = asMap(visualization).display ?? (card && project.contents.queries.get(card)?.display);
    const display = tile.data.action_id ? "action" : asText(id ? chart : asMap(virtual_card).display);
    const ownTitle = asText(asMap(asMap(visualization).settings)["card.title"] ?? tile.settings["card.title"]);
    const words = asText(text ?? asMap(link).url ?? asMap(asMap(link).entity).model);
    const col = within(tile.col, 0, COLUMNS - 1);
    return {
      id: tile.id ?? `${index}`,
      tab: (tabs.find((tab) => tab.id === tile.tab) ?? tabs[0])?.id,
      row: within(tile.row, 0, MAX_ROWS),
      col,
      width: within(tile.width, 1, COLUMNS - col),
      height: within(tile.height, 1, MAX_ROWS),
      title: id ? ownTitle || (nameOf(id) ?? id) : shorten(words ?? display ?? "empty", 80),
      display: display ?? (id ? "unknown" : "text"),
      text: id ? undefined : asText(text),
      cards: tile.cards.map((own) => ({ id: own, name: nameOf(own) ?? own })),
      filters: tile.mappings.map(({ parameter_id, target }) => ({
        id: `${parameter_id}`,
        target: speaker.value(canonicalClause(target)),
      })),
    };
  };
  return {
    tabs,
    tiles: tilesOf(dashboard)
      .map(toTile)
      .sort((a, b) => a.row - b.row || a.col - b.col),
    filters: filtersOf(dashboard).map(({ id, name, slug, type }) => ({
      id: `${id}`,
      name: `${name ?? id}`,
      type: asText(type),
      embedding: data.enable_embedding ? asText(asMap(data.embedding_params)[`${slug}`]) : undefined,
    })),
  };
}
