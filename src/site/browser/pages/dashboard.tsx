import type { JSX } from "preact";
import { addressOf } from "../../address.js";
import type { Grid, Ref } from "../../data.js";
import { DashboardGrid, type Marked } from "../parts/dashboard-grid.js";
import { Icon } from "../parts/icon.js";
import { hrefTo } from "../parts/refs.js";
import { setParam } from "../route.js";

function reachedBy({ tiles }: Grid, filter: string): Map<string, Marked> {
  const marks = new Map<string, Marked>();
  for (const tile of tiles) {
    const targets = new Set(tile.filters.filter(({ id }) => id === filter).map(({ target }) => target));
    if (targets.size > 0) marks.set(tile.id, { mark: "reached", note: [...targets].join(", ") });
  }
  return marks;
}

/** The chosen filter and the open tab are part of the address. */
export function Dashboard({ grid, uses, params }: { grid: Grid; uses: Ref[]; params: URLSearchParams }): JSX.Element {
  const chosen = grid.filters.find(({ id }) => id === params.get("filter"));
  const marks = chosen && reachedBy(grid, chosen.id);
  const withCards = grid.tiles.filter((tile) => tile.cards.length > 0 || marks?.has(tile.id)).length;
  const hrefOf = (card: string): string | undefined => {
    const ref = uses.find(({ address }) => address === addressOf("card", card));
    return ref && hrefTo(ref);
  };
  return (
    <section aria-label="Layout">
      {grid.filters.length > 0 && (
        <>
          <div class="filters">
            {grid.filters.map(({ id, name, type, embedding }) => (
              <button
                key={id}
                type="button"
                title={type}
                aria-pressed={id === chosen?.id}
                onClick={() => setParam("filter", id === chosen?.id ? undefined : id)}
              >
                <Icon name="filter" /> {name} {embedding && <small class="embedding">{embedding}</small>}
              </button>
            ))}
          </div>
          <p class="hint" role="status">
            {chosen
              ? `${chosen.name} reaches ${marks?.size} of the ${withCards} tiles that it could reach.`
              : "Choose a filter to see which tiles it reaches."}
          </p>
        </>
      )}
      <DashboardGrid
        grid={grid}
        marks={marks}
        hrefOf={hrefOf}
        tab={params.get("tab") ?? undefined}
        onTab={(tab) => setParam("tab", tab)}
      />
    </section>
  );
}
