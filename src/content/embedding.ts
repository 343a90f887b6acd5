import { asMap, mapsIn, type Path } from "../base/data.js";
import { type Entity, tilesOf } from "./entity.js";
import { cardsOn } from "./wiring.js";

// A locked parameter is what keeps one tenant of an embedded dashboard from seeing another's rows.

export interface Leak {
  slug: string;
  tile: unknown;
  card: string;
  path: Path;
}

export function lockedSlugs({ data }: Pick<Entity, "data">): string[] {
  const settings = data.enable_embedding === true ? asMap(data.embedding_params) : {};
  return Object.keys(settings).filter((slug) => settings[slug] === "locked");
}

/** The cards of an embedded dashboard that a locked parameter does not reach. */
export function leaksOf(entity: Entity): Leak[] {
  const locked = lockedSlugs(entity);
  const parameters = mapsIn(entity.data.parameters).filter(({ slug }) => locked.includes(`${slug}`));
  return parameters.flatMap(({ id, slug }) =>
    tilesOf(entity).flatMap(({ tile, path }) => {
      const wired = mapsIn(tile.parameter_mappings).filter(({ parameter_id, target }) => parameter_id === id && target);
      // An action's button names its model, and shows none of its rows.
      const open = tile.action_id ? [] : cardsOn(tile).filter((card) => !wired.some(({ card_id }) => card_id === card));
      return open.map((card) => ({ slug: `${slug}`, tile: tile.entity_id, card, path }));
    }),
  );
}
