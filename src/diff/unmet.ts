import { ensure } from "../base/data.js";
import { type Identity, identityOf } from "../content/identity.js";
import type { Summary } from "../content/outline.js";
import type { Need } from "../project/needs.js";
import type { Project } from "../project/project.js";
import type { Change } from "./changes.js";

// The general form of a break: something that an entity needed was there before, and is not now.

export interface Loss {
  user: Summary;
  need: Need;
}

const MAY_CHANGE_COLUMNS =
  /^(?:dataset_query|source|target|content|template_tags|definition|type|archived|result_metadata)\b/;
const MAY_CHANGE_WIRING = /^(?:parameters|dashcards)\b/;

export function mayLeaveUnmet({ kind, id, details }: Change): boolean {
  return (
    kind === "changed" &&
    typeof id === "string" &&
    details.some(({ path }) => MAY_CHANGE_COLUMNS.test(path) || MAY_CHANGE_WIRING.test(path))
  );
}

function keyOf({ kind, id, purpose }: Need): string {
  return JSON.stringify([kind, id, purpose]);
}

/** The nearest change on the way to what should have met the need; failing that, the user's own. */
function blame(after: Project, changes: Map<Identity, Change>, { user, need }: Loss): Change | undefined {
  const upstream = after.graph().reach(need.of ?? user.identity, "upstream", ["uses"], ["uses"]);
  const suspects = [...upstream].flatMap((identity) => changes.get(identity) ?? []);
  const own = changes.get(user.identity);
  const culprits = suspects.filter(({ details }) => details.some(({ path }) => MAY_CHANGE_COLUMNS.test(path)));
  return culprits.find((change) => change !== own) ?? own;
}

/** The needs that each change leaves unmet, or leaves in doubt. */
export function lossesBetween(before: Project, after: Project, all: Change[]): Map<Change, Loss[]> {
  const changes = new Map(all.filter(mayLeaveUnmet).map((change) => [identityOf(change.model, change.id), change]));
  const graph = after.graph();
  const exposed = new Set(
    [...changes.keys()].flatMap((identity) => [
      ...graph.reach(identity, "downstream", ["uses", "links", "inside"], ["uses", "links"]),
    ]),
  );
  const losses = new Map<Change, Loss[]>();
  for (const identity of exposed) {
    const user = after.outline.get(identity);
    const former = before.outline.get(identity);
    const unmet =
      user && former && !user.archived
        ? after
            .needs()
            .of(user)
            .filter(({ isMet }) => !isMet)
        : [];
    if (!user || !former || unmet.length === 0) continue;
    const met = new Map(
      before
        .needs()
        .of(former)
        .filter(({ isMet }) => isMet)
        .map((need) => [keyOf(need), need]),
    );
    for (const candidate of unmet.filter((need) => met.has(keyOf(need)))) {
      // A table may have any column, but not one that a query used to make up.
      const wasMadeUp = met.get(keyOf(candidate))?.column?.field === undefined;
      const need = { ...candidate, fault: candidate.fault ?? (wasMadeUp ? candidate.likelyFault : undefined) };
      const change = need.isOptional && need.kind !== "chart" ? undefined : blame(after, changes, { user, need });
      if (change) ensure(losses, change, () => []).push({ user, need });
    }
  }
  return losses;
}
