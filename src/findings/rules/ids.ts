import { mapsIn, type Path, valueAt } from "../../base/data.js";
import { dotted, keyText, tableText } from "../../base/keys.js";
import { declaredKey, type Entity } from "../../content/entity.js";
import { isEntityId, isIdentityHash } from "../../content/ids.js";
import type { Reference } from "../../content/references/walk.js";
import { defineRules, type Problem } from "../rule.js";

type IdRule = "malformed-id" | "mismatched-id" | "blank-entity-id";

function malformed(id: string, path: Path): Problem<IdRule> {
  const message = `"${id}" is not an entity id, which has 21 characters of A-Z, a-z, 0-9, _ and -. Make one with mbtree generate-entity-id.`;
  return { rule: "malformed-id", about: id, path, message };
}

/** Checks that `serdes/meta` names the same entity as the file's `entity_id` or name does. */
function entityIdProblem({ model, id, data }: Entity): Problem<IdRule> | undefined {
  const meta = ["serdes/meta", mapsIn(data["serdes/meta"]).length - 1, "id"];
  const mismatch = (path: Path, stored: string, named: string): Problem<IdRule> => ({
    rule: "mismatched-id",
    path,
    message: `serdes/meta says ${named}, but the file's own keys say ${stored}. The importer looks up the first and stores the second. Make them equal.`,
  });
  if (typeof id !== "string") {
    const key = declaredKey(model.name, data);
    // Releases differ on how much of a nested field's path they put in serdes/meta.
    const isNested = Array.isArray(data.nfc_path) || Array.isArray(data.parent_id);
    const isSame = !key || keyText(key) === keyText(id) || (isNested && tableText(key) === tableText(id));
    return isSame ? undefined : mismatch(["name"], dotted(key), dotted(id));
  }
  const stored = data[model.identifiedBy];
  if (model.identifiedBy !== "entity_id") {
    return typeof stored === "string" && stored !== id && data.entity_id !== id
      ? mismatch([model.identifiedBy], stored, id)
      : undefined;
  }
  if (typeof stored !== "string" || stored === "") {
    const message =
      "There is no entity_id, so every import creates this again. Give it one, here and in serdes/meta, from mbtree generate-entity-id.";
    return { rule: "blank-entity-id", path: ["entity_id"], message };
  }
  if (!isEntityId(stored)) return malformed(stored, ["entity_id"]);
  if (stored === id || isIdentityHash(id)) return undefined;
  return isEntityId(id) ? mismatch(["entity_id"], stored, id) : malformed(id, meta);
}

/** Checks an id of a tile, a tab or anything else that is inlined in an entity. */
function inlinedIdProblem(owner: Entity, { model, id, role, path }: Reference): Problem<IdRule> | undefined {
  if (role !== "self" || typeof id !== "string" || typeof path[1] !== "number" || path[0] === "serdes/meta") {
    return undefined;
  }
  if (path.at(-1) === "entity_id") return isEntityId(id) ? undefined : malformed(id, [...path]);
  const tileId =
    path[2] === "serdes/meta" && model === "DashboardCard"
      ? valueAt(owner.data, [...path.slice(0, 2), "entity_id"])
      : id;
  if (isEntityId(tileId) && isEntityId(id) && tileId !== id) {
    return {
      rule: "mismatched-id",
      about: id,
      path: [...path],
      message: `A tile's serdes/meta says ${id}, but its entity_id is ${tileId}. Make them equal.`,
    };
  }
  if (model !== "Dashboard" || id === owner.id || id === owner.data.entity_id) return undefined;
  const message = `Its tiles or tabs say that they belong to the dashboard ${id}. Write this dashboard's id, ${owner.id}.`;
  return { rule: "mismatched-id", about: id, path: [...path], message };
}

export default defineRules({
  anyEntity: true,
  rules: {
    "malformed-id": {
      severity: "error",
      category: "refused",
      summary: "An entity id is not 21 characters of A-Z, a-z, 0-9, _ and -",
      reason:
        "Metabase recognizes an item by its entity id, which has exactly 21 characters. Each is a letter, a digit, `_` or `-`. The importer does not accept other text as an entity id",
      fix: "Make an id with `mbtree generate-entity-id`. Write it in `entity_id`, in `serdes/meta`, and wherever other files refer to the item",
      isShape: true,
    },
    "mismatched-id": {
      severity: "error",
      category: "refused",
      summary: "A file's `serdes/meta` disagrees with its id or name",
      reason:
        "A file says twice which item it holds: in `serdes/meta`, and in a key such as `entity_id` or `name`. The importer looks the item up by the first and stores the second, without comparing them. If they differ, it can overwrite or create the wrong item",
      fix: "Decide which of the two is right, and write it in both places",
    },
    "blank-entity-id": {
      severity: "warning",
      category: "advice",
      summary: "An item has no entity id",
      reason:
        "The importer uses the entity id to find an item that it has imported before. Without one, every import creates another copy of the item",
      fix: "Make an id with `mbtree generate-entity-id`, and write it in both `entity_id` and `serdes/meta`",
    },
  },
  needs: "identity",
  isFoundation: true,
  entity(entity) {
    const problem = entityIdProblem(entity);
    return problem
      ? [{ ...problem, invalidates: "identity" }]
      : entity.unlinked.flatMap((id) => inlinedIdProblem(entity, id) ?? []);
  },
});
