import { type Key, keyText } from "../base/keys.js";
import type { ModelName } from "./model-name.js";
import { modelOfKey } from "./references/targets.js";
import type { Id } from "./references/walk.js";

/**
 * A model and an id, which together are how the importer recognizes an entity. Compare identities with `===`, and leave
 * their format to this file.
 */
export type Identity = string & { readonly brand: "Identity" };

export function identityOf(model: ModelName, id: Id | number): Identity {
  // A query names a metric in the same way whether it is a card or, up to Metabase 50, a model of its own.
  const kind = model === "Metric" || model === "LegacyMetric" ? "Card" : model;
  // `join` makes one flat string. A template would make a tree of pieces, which is slower to look up and compare.
  const idText = typeof id === "object" ? keyText(id) : JSON.stringify(id);
  return ['["', kind, '",', idText, "]"].join("") as Identity;
}

/** The identity of a database, table or field. */
export function keyIdentity(key: Key): Identity {
  return identityOf(modelOfKey(key), key);
}

export function modelOf(identity: Identity): ModelName {
  return identity.slice(2, identity.indexOf('"', 2)) as ModelName;
}

export function idOf(identity: Identity): Id {
  return JSON.parse(identity)[1];
}

/** The natural keys in these identities. An identity with an entity id or a name is skipped. */
export function keysOf(identities: Iterable<Identity>): Key[] {
  return Array.from(identities, idOf).filter((id) => typeof id !== "string");
}
