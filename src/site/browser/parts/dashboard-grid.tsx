import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { Grid, GridTile, TileMark } from "../../data.js";
import { Icon } from "./icon.js";
import { Markdown } from "./markdown.js";

export interface Marked {
  mark: TileMark;
  /** Shown on the tile, in place of the mark's name. */
  note?: string;
}

interface Props {
  grid: Grid;
  /** By tile id. With marks, even none, the other tiles fade. */
  marks?: Map<string, Marked>;
  /** The address of a card's page, if it has one. */
  hrefOf?: (card: string) => string | undefined;
  /** The id of the open tab, for a caller that keeps it. Otherwise the grid does. */
  tab?: string;
  onTab?: (tab: string) => void;
}

const DISPLAY_NAMES = new Map([
  ["scalar", "number"],
  ["smartscalar", "trend"],
  ["object", "detail"],
  ["unknown", "not in the source"],
]);

export function displayName(display: string): string {
  return DISPLAY_NAMES.get(display) ?? display;
}

function Tile({ tile, marked, hrefOf }: { tile: GridTile; marked?: Marked } & Pick<Props, "hrefOf">): JSX.Element {
  const [card, ...series] = tile.cards;
  const linked = (id: string | undefined, name: string): JSX.Element | string => {
    const href = id && hrefOf?.(id);
    return href ? <a href={href}>{name}</a> : name;
  };
  const place = {
    "--column": `${tile.col + 1} / span ${tile.width}`,
    "--row": `${tile.row + 1} / span ${tile.height}`,
  };
  const isText = tile.display === "text" || tile.display === "heading";
  return (
    <li class="tile" data-display={tile.display} data-mark={marked?.mark} style={place} title={tile.title}>
      {isText ? (
        <Markdown text={tile.text} />
      ) : (
        <>
          <strong>{linked(card?.id, tile.title)}</strong>
          {series.map(({ id, name }) => (
            <small key={id}>+ {linked(id, name)}</small>
          ))}
          <span class="tile-chart">
            <Icon name={tile.display} />
            <small>{displayName(tile.display)}</small>
          </span>
        </>
      )}
      {marked && <span class="tile-mark">{marked.note ?? marked.mark}</span>}
    </li>
  );
}

/** A dashboard's tabs, and the tiles of the open one on Metabase's grid of 24 columns. */
export function DashboardGrid({ grid, marks, hrefOf, tab, onTab }: Props): JSX.Element {
  const [chosen, choose] = useState<string>();
  const markedOn = (id: string): number => grid.tiles.filter((tile) => tile.tab === id && marks?.has(tile.id)).length;
  const open =
    grid.tabs.find(({ id }) => id === (tab ?? chosen)) ?? grid.tabs.find(({ id }) => markedOn(id) > 0) ?? grid.tabs[0];
  const tiles = grid.tiles.filter((tile) => tile.tab === open?.id);
  return (
    <div class="dashboard">
      {grid.tabs.length > 1 && (
        <nav class="tabs" aria-label="Tabs of the dashboard">
          {grid.tabs.map(({ id, name }) => (
            <button key={id} type="button" aria-pressed={id === open?.id} onClick={() => (onTab ?? choose)(id)}>
              {name}
              {markedOn(id) > 0 && <span class="count">{markedOn(id)}</span>}
            </button>
          ))}
        </nav>
      )}
      {tiles.length === 0 && <p class="empty">There are no tiles here.</p>}
      <ul class={marks ? "grid has-marks" : "grid"}>
        {tiles.map((tile) => (
          <Tile key={tile.id} tile={tile} marked={marks?.get(tile.id)} hrefOf={hrefOf} />
        ))}
      </ul>
    </div>
  );
}
