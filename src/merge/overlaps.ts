import { asMap, asText, type Data } from "../base/data.js";
import { shorten } from "../base/text.js";
import type { Entity } from "../content/entity.js";
import { tilesOf } from "../content/views.js";

function crosses(a: Data, b: Data, start: string, size: string): boolean {
  return Number(a[start]) < Number(b[start]) + Number(b[size]) && Number(b[start]) < Number(a[start]) + Number(a[size]);
}

function label({ entity_id, row, col, visualization_settings }: Data): string {
  const title = asText(asMap(visualization_settings)["card.title"] ?? asMap(visualization_settings).text);
  return `${title ? `"${shorten(title, 30)}"` : entity_id} (row ${row}, column ${col})`;
}

/** The pairs of tiles that cover each other, in words, by their ids. */
export function overlapsIn(dashboard: Pick<Entity, "model" | "data">): Map<string, string> {
  const tiles = tilesOf(dashboard).map(({ data }) => data);
  const tabOf = ({ dashboard_tab_id }: Data): unknown => [dashboard_tab_id ?? null].flat().at(-1);
  const pairs = tiles.flatMap((a, index) =>
    tiles
      .slice(index + 1)
      .filter((b) => tabOf(a) === tabOf(b) && crosses(a, b, "row", "size_y") && crosses(a, b, "col", "size_x"))
      .map((b) => [`${[a.entity_id, b.entity_id].sort()}`, `${label(a)} and ${label(b)}`] as const),
  );
  return new Map(pairs);
}
