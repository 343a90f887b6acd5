import { ensure, groupBy, sortedBy } from "../base/data.js";
import type { Key } from "../base/keys.js";
import { isOneOf } from "../content/model-name.js";
import { collectionOf } from "../content/outline.js";
import type { Project } from "../project/project.js";
import { addressOf } from "./address.js";
import type { Ref } from "./data.js";
import { Pieces, partsOf, piecesFor } from "./pieces.js";
import { byKindAndName, keyRef, type Refs } from "./refs.js";
import type { Hide } from "./secrets.js";

export interface Navigation {
  pieces: Pieces<"lists">;
  /** The length of each list. */
  sizes: Map<string, number>;
  /** The keys of the databases and the schemas. */
  containers: Key[];
}

/** The address of the list of all items of one kind. */
export function kindAddress(noun: string): string {
  return addressOf("all", noun);
}

function contentLists({ outline }: Project, refs: Refs): Map<string, Ref[]> {
  const lists = new Map<string, Ref[]>();
  for (const summary of refs.items) {
    const ref = refs.of(summary.identity);
    const addTo = (list: string): number => ensure(lists, list, () => []).push(ref);
    const parent = outline.get(collectionOf(summary));
    if (parent) {
      addTo(refs.of(parent.identity).address);
    } else if (isOneOf(summary.model.name, "Collection", "Card", "Dashboard", "Document")) {
      addTo("collections");
    }
    if (ref.flags?.some((flag) => flag === "public" || flag === "embedded")) addTo("shared");
    addTo(kindAddress(ref.noun));
  }
  return lists;
}

/** What each collection, database and schema holds, and the items of each kind. */
export function navigationOf(project: Project, refs: Refs, pages: number, hide: Hide): Navigation {
  const pieces = new Pieces("lists", piecesFor("lists", pages, 400));
  const sizes = new Map<string, number>();
  const containers: Key[] = [];
  const add = <Item>(list: string, items: Item[], toRef: (item: Item) => Ref): void => {
    sizes.set(list, items.length);
    for (const [key, part] of partsOf(list, items)) pieces.add(key, part.map(toRef));
  };
  const addKeys = (list: string, keys: Key[]): void => {
    add(
      list,
      sortedBy(keys, (key) => `${key.length}${key.at(-1)?.toLowerCase()}\0${key.at(-1)}`),
      keyRef,
    );
  };
  const addContainer = (key: Key, inside: Key[]): Key => {
    containers.push(key);
    addKeys(keyRef(key).address, inside);
    return key;
  };
  const databases = Array.from(project.warehouse().databases, ([name, { tables }]) => {
    const bySchema = groupBy(
      Array.from(tables.values(), ({ key }) => key),
      (key) => key[1],
    );
    const inside = [...bySchema].flatMap(([schema, own]) => (schema ? [addContainer([name, schema], own)] : own));
    return addContainer([name], inside);
  });
  addKeys("databases", databases);
  for (const [list, own] of contentLists(project, refs)) add(list, own.sort(byKindAndName), hide);
  return { pieces, sizes, containers };
}
