import { asText } from "../base/data.js";
import { shorten } from "../base/text.js";
import type { Entity } from "../content/entity.js";
import { type Tile, tilesOf } from "../content/views.js";

function crosses(a: Tile, b: Tile, start: "row" | "col", size: "height" | "width"): boolean {
  return a[start] < b[start] + b[size] && b[start] < a[start] + a[size];
}

function label({ id, row, col, settings }: Tile): string {
  const title = asText(settings["card.title"] ?? settings.text);
  return `${title ? `"${shorten(title, 30)}"` : id} (row ${row}, column ${col})`;
}

/** The pairs of tiles that cover each other, in words, by their ids. */
export function overlapsIn(dashboard: Pick<Entity, "model" | "data">): Map<string, string> {
  const tiles = tilesOf(dashboard);
  const pairs = tiles.flatMap((a, index) =>
    tiles
      .slice(index + 1)
      .filter((b) => a.tab === b.tab && crosses(a, b, "row", "height") && crosses(a, b, "col", "width"))
      .map((b) => [`${[a.id, b.id].sort()}`, `${label(a)} and ${label(b)}`] as const),
  );
  return new Map(pairs);
}
