import { asText } from "../base/data.js";
import { shorten } from "../base/text.js";
import type { Entity } from "./entity.js";
import { type Tile, tilesOf } from "./views.js";

function crosses(a: Tile, b: Tile, start: "row" | "col", size: "height" | "width"): boolean {
  return a[start] < b[start] + b[size] && b[start] < a[start] + a[size];
}

function label({ id, row, col, settings }: Tile): string {
  const title = asText(settings["card.title"] ?? settings.text);
  return `${title ? `"${shorten(title, 30)}"` : (id ?? "one")} (row ${row}, column ${col})`;
}

export interface Overlap {
  /** The ids of the two tiles, sorted. */
  ids: string;
  /** Both tiles in words. */
  names: string;
  /** The tile with the greater id, so that the choice does not depend on the order in the file. */
  tile: Tile;
}

/** The pairs of tiles that cover each other. */
export function overlapsIn(dashboard: Pick<Entity, "model" | "data">): Overlap[] {
  const tiles = tilesOf(dashboard);
  return tiles.flatMap((a, index) =>
    tiles
      .slice(index + 1)
      .filter((b) => a.tab === b.tab && crosses(a, b, "row", "height") && crosses(a, b, "col", "width"))
      .map((b) => ({
        ids: `${[a.id, b.id].sort()}`,
        names: `${label(a)} and ${label(b)}`,
        tile: `${a.id}` > `${b.id}` ? a : b,
      })),
  );
}
