import type { Entity } from "../content/entity.js";
import { identityOf } from "../content/identity.js";
import { tilesOf } from "../content/views.js";
import type { Change } from "../diff/changes.js";
import { type Broken, isBreak } from "../findings/breaks.js";
import type { Examination } from "../findings/examine.js";
import type { Grid, GridTile, TileMark } from "./data.js";
import { gridOf } from "./grid.js";
import type { DrawnDashboard, MarkedGrid } from "./review-data.js";

/** Gives the id of the tile that a detail is about, unless the detail is only its position, size or tab. */
const TILE_PATH = /^dashcards\[([^\]]+)\](?!\.(?:row|col|size_[xy]|dashboard_tab_id)$)/;

function placeOf({ tab, row, col, width, height }: GridTile, { tabs }: Grid): string {
  return [tabs.find(({ id }) => id === tab)?.name, row, col, width, height].join();
}

function marked(grid: Grid | undefined, markOf: (tile: GridTile) => TileMark | undefined): MarkedGrid | undefined {
  const marks = grid?.tiles.flatMap((tile): MarkedGrid["marks"] => {
    const mark = markOf(tile);
    return mark ? [[tile.id, { mark }]] : [];
  });
  return grid && marks && { grid, marks };
}

/** Draws the dashboards of a diff, with a mark on each tile that the diff concerns. */
export class ReviewDashboards {
  private readonly breaks: Broken[];
  private readonly brokenIds: Set<unknown>;
  private readonly editedIds: Set<unknown>;

  constructor(
    private readonly changes: Change[],
    private readonly examination: Examination,
  ) {
    this.breaks = changes.flatMap(({ breaks }) => breaks);
    this.brokenIds = new Set(this.breaks.map(({ id }) => id));
    const isEdited = ({ kind, details }: Change): boolean =>
      kind === "changed" && details.some(({ weight }) => weight !== "upgrade");
    this.editedIds = new Set(changes.filter(isEdited).map(({ id }) => id));
  }

  of(change: Pick<Change, "id" | "name"> & Partial<Change>): DrawnDashboard {
    const { id, name, replaces, details = [] } = change;
    const [old, current] = [replaces?.id ?? id, id].map((dashboardId, side) => {
      const project = side === 0 ? this.examination.since?.earlier : this.examination.project;
      const summary = project?.outline.get(identityOf("Dashboard", dashboardId));
      const entity = summary && project?.entity(summary);
      return project && entity && { entity, grid: gridOf(entity, project) };
    });
    const edited = new Set(
      [...details, ...(replaces?.details ?? [])]
        .filter(({ weight }) => weight !== "upgrade")
        .map(({ path }) => TILE_PATH.exec(path)?.[1]),
    );
    const faulty = current ? this.faultyTiles(current.entity) : [];
    // The tiles of a dashboard that was made again have new ids.
    const twinIn = (grid: Grid | undefined, tile: GridTile): GridTile | undefined =>
      grid?.tiles.find((other) => (replaces ? other.title === tile.title : other.id === tile.id));
    const markOf = (tile: GridTile): TileMark | undefined => {
      if (faulty.includes(tile.id) || tile.cards.some((card) => this.brokenIds.has(card.id))) return "broken";
      const earlier = twinIn(old?.grid, tile);
      if (!old || !current || !earlier) return "added";
      if (edited.has(tile.id) || tile.cards.some((card) => this.editedIds.has(card.id))) return "changed";
      return placeOf(earlier, old.grid) === placeOf(tile, current.grid) ? undefined : "moved";
    };
    const earlierMarkOf = (tile: GridTile): TileMark | undefined =>
      twinIn(current?.grid, tile) ? undefined : "removed";
    return { name, before: marked(old?.grid, earlierMarkOf), after: marked(current?.grid, markOf) };
  }

  /** The ids of the tiles that have a fault of their own, such as a filter that is wired to a lost column. */
  private faultyTiles(dashboard: Entity): unknown[] {
    const places = this.examination.faults
      .flat()
      .filter((fault) => isBreak(fault) && fault.subject.path === dashboard.path)
      .map(({ path = [] }) => `${path.slice(0, 2)}`);
    return tilesOf(dashboard).flatMap(({ id, path }) => (places.includes(`${path}`) ? [id] : []));
  }

  /** The changed dashboards that are not `drawn` yet, and those that break without a change of their own. */
  others(drawn: Set<Change>): DrawnDashboard[] {
    const changed = this.changes.filter(({ model, id }) => model === "Dashboard" && this.editedIds.has(id));
    const ids = new Set([...drawn, ...changed].map(({ id }) => id));
    const broken = this.breaks.filter(({ model, id }) => model === "Dashboard" && !ids.has(id));
    const once = [...new Map(broken.map((one) => [one.id, one])).values()];
    return [
      ...once.map(({ id, name }) => ({ ...this.of({ id, name }), before: undefined })),
      ...changed.filter((change) => !drawn.has(change)).map((change) => this.of(change)),
    ];
  }
}
