import { type Key, keyText } from "../base/keys.js";
import type { ModelName } from "./model-name.js";
import { modelOfKey } from "./references/targets.js";
import type { Id } from "./references/walk.js";

/**
 * A model and an id, which together are how the importer recognizes an entity. Compare identities with `===`, and leave
 * their format to this file.
 */
export type Identity = string & { readonly brand: "Identity" };

const MAX_RECENT = 1000;
/** By the last part of the id. A file names the same few things many times, and looking up is quicker than writing. */
const recent = new Map<unknown, { model: ModelName; id: Id | number; identity: Identity }>();

function isSameId(first: Id | number, second: Id | number): boolean {
  if (typeof first !== "object" || typeof second !== "object") return first === second;
  return first.length === second.length && first.every((part, index) => part === second[index]);
}

export function identityOf(model: ModelName, id: Id | number): Identity {
  const name = typeof id === "object" ? id[id.length - 1] : id;
  const known = recent.get(name);
  if (known?.model === model && isSameId(known.id, id)) return known.identity;
  // A query names a metric in the same way whether it is a card or, up to Metabase 50, a model of its own.
  const kind = model === "Metric" || model === "LegacyMetric" ? "Card" : model;
  // `join` makes one flat string. A template would make a tree of pieces, which is slower to look up and compare.
  const identity = ['["', kind, '",', typeof id === "object" ? keyText(id) : JSON.stringify(id), "]"].join(
    "",
  ) as Identity;
  if (recent.size >= MAX_RECENT) recent.clear();
  recent.set(name, { model, id, identity });
  return identity;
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
