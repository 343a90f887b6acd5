import { reachable } from "../base/graph.js";
import type { Entity } from "../content/entity.js";
import { identityOf, idOf } from "../content/identity.js";
import { filesOf, type Outline, type Summary } from "../content/outline.js";
import { withContents } from "../content/selection.js";
import type { NewIds } from "./new-ids.js";

/** These entities, the cards that they use directly or indirectly, and the actions of their buttons. */
export function withCards(outline: Outline, summaries: Set<Summary>): Set<Summary> {
  return reachable(summaries, (summary) =>
    outline.targets(summary, ({ role, model }) =>
      role === "use" ? model === "Card" || model === "Action" : role === "container" && model === "Card",
    ),
  );
}

/** The cards that an earlier run with `--deep` copied, except those that other content now uses. */
function deepCopies(earlier: Set<Summary>, outline: Outline, ids: NewIds): Summary[] {
  const derived = new Set(
    outline.summaries.map(({ identity, model }) => identityOf(model.name, ids.derive(idOf(identity)))),
  );
  const own = new Set(
    [...withCards(outline, earlier)].filter((card) => earlier.has(card) || derived.has(card.identity)),
  );
  const needed = withCards(outline, new Set(outline.summaries.filter((summary) => !own.has(summary))));
  return [...own].filter((card) => !needed.has(card));
}

/** The files of an earlier run. These copies overwrite the `replaced` files, and the `stale` ones have no original. */
export function earlierFiles(
  copies: Iterable<Entity>,
  outline: Outline,
  deep?: NewIds,
): { replaced: string[]; stale: string[] } {
  const identities = new Set(Array.from(copies, ({ identity }) => identity));
  const earlier = outline.summaries.filter(({ identity }) => identities.has(identity));
  const inside = withContents(outline, earlier);
  const others = [...new Set([...inside, ...(deep ? deepCopies(inside, outline, deep) : [])])].filter(
    ({ identity, model }) => !identities.has(identity) && model.identifiedBy !== "key",
  );
  return { replaced: earlier.flatMap(filesOf), stale: others.flatMap(filesOf) };
}
