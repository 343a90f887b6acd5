import type { Store } from "./data.js";

// Where things are in a site. The builder and the browser must agree on this, so both use this file.

/** How many entries of a long list are loaded at once. */
export const PART_SIZE = 200;

/** Half of a surrogate pair cannot be put in a URL. */
function encoded(text: string): string {
  return encodeURIComponent(text.replace(/\p{Surrogate}/gu, "\ufffd"));
}

export function addressOf(kind: string, ...names: (string | null | undefined)[]): string {
  return [kind, ...names.map((name) => encoded(name ?? ""))].join("/");
}

export function columnAddress(owner: string, name: string): string {
  return `${owner}?column=${encoded(name)}`;
}

export function ruleAddress(rule: string): string {
  return addressOf("rule", rule);
}

export function partKey(list: string, part: number): string {
  return `${list} ${part}`;
}

/** The piece that holds a key. Words with the same first two letters share one, so that a start can be looked up. */
export function pieceOf(store: Store, key: string, pieces: number): number {
  const length = store === "words" ? Math.min(2, key.length) : key.length;
  // FNV-1a.
  let hash = 0x811c9dc5;
  for (let index = 0; index < length; index++) hash = Math.imul(hash ^ key.charCodeAt(index), 0x01000193);
  return (hash >>> 8) % pieces;
}

export function piecePath(store: Store, piece: number): string {
  return `data/${store}-${piece}.js`;
}
