import { keyText } from "../base/data.js";
import { readEntity } from "../content/tree.js";
import type { Source } from "../files/source.js";
import type { Change } from "./changes.js";

function wholeDatabases(tree: Source): unknown[] {
  return tree.paths
    .filter((path) => /^databases\/[^/]+\/[^/.][^/]*\.yaml$/.test(path))
    .map((path) => readEntity(tree, path))
    .flatMap((entity) => (entity?.model.name === "Database" && entity.data.is_stub !== true ? [entity.id[0]] : []));
}

/**
 * The removals that say nothing about the warehouse. A Remote Sync tree holds only some tables, each with all its
 * fields, and an export may have no data model at all.
 */
export function merelyLeftOut(changes: Change[], after: Source): Change[] {
  const removed = changes.flatMap((change) =>
    change.kind === "removed" && typeof change.id !== "string" ? [{ change, key: change.id }] : [],
  );
  const owners = removed.filter(({ change }) => change.model === "Database" || change.model === "Table");
  const whole = owners.length > 0 ? wholeDatabases(after) : [];
  const gone = new Set(owners.map(({ key }) => keyText(key)));
  return removed
    .filter(({ key }) =>
      gone.has(keyText(key.slice(0, 1)))
        ? whole.length === 0
        : gone.has(keyText(key.slice(0, 3))) && !whole.includes(key[0]),
    )
    .map(({ change }) => change);
}
