import { mapsIn } from "../base/data.js";
import { leaksOf, lockedSlugs } from "../content/embedding.js";
import type { Entity } from "../content/entity.js";

/** The ways in which an embedding lock stops holding although `embedding_params` still has it. */
export function lostLocks(before: Entity | undefined, after: Entity, nameOf: (card: string) => string): string[] {
  const isLockedParameter = (entity: Entity | undefined, slug: string): boolean =>
    entity !== undefined && mapsIn(entity.data.parameters).some((parameter) => parameter.slug === slug);
  const orphaned = lockedSlugs(after).filter(
    (slug) => isLockedParameter(before, slug) && !isLockedParameter(after, slug),
  );
  const old = before ? leaksOf(before) : [];
  const fresh = leaksOf(after).filter(
    ({ slug, tile, card }) => !old.some((leak) => leak.slug === slug && leak.tile === tile && leak.card === card),
  );
  return [
    ...orphaned.map((slug) => `the lock on "${slug}" is lost: no parameter has that slug any more`),
    ...fresh.map(({ slug, card }) => `the tile "${nameOf(card)}" is not wired to the locked parameter "${slug}"`),
  ];
}
