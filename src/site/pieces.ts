import { ensure } from "../base/data.js";
import type { Step } from "../files/apply.js";
import { PART_SIZE, partKey, pieceOf, piecePath } from "./address.js";
import type { Store, Stores } from "./data.js";

/** Together these keep any site under 5,000 files. */
const MAX_PIECES: Record<Store, number> = {
  pages: 2048,
  lineage: 1024,
  words: 512,
  lists: 512,
  keys: 256,
  findings: 256,
};

/** A power of two, so that a small change of the trees seldom moves anything to another piece. */
export function piecesFor(store: Store, entries: number, perPiece: number): number {
  return Math.min(MAX_PIECES[store], 2 ** Math.ceil(Math.log2(Math.max(1, entries / perPiece))));
}

/** Data as a script, because a page that is opened from file:// cannot fetch. */
export function dataFile(path: string, json: string): Step {
  return { path, content: `mbtreeData(${JSON.stringify(path)},${json});\n` };
}

/** Collects the entries of one store, as JSON, which is far smaller than their objects. */
export class Pieces<Name extends Store> {
  private readonly entries = new Map<number, string[]>();

  constructor(
    readonly store: Name,
    readonly count: number,
  ) {}

  add(key: string, value: Stores[Name]): void {
    ensure(this.entries, pieceOf(this.store, key, this.count), () => []).push(JSON.stringify([key, value]));
  }

  /** The entries by piece, in a form that can cross between threads and be given to `include`. */
  packed(): [piece: number, json: string][] {
    return Array.from(this.entries, ([piece, own]) => [piece, own.join(",")]);
  }

  include(packed: [piece: number, json: string][]): void {
    for (const [piece, json] of packed) ensure(this.entries, piece, () => []).push(json);
  }

  /** Lets go of each piece as it yields it. */
  *files(): Generator<Step> {
    for (let piece = 0; piece < this.count; piece++) {
      yield dataFile(piecePath(this.store, piece), `[${this.entries.get(piece)?.join(",\n") ?? ""}]`);
      this.entries.delete(piece);
    }
  }
}

/** A list in the parts that the browser loads, each with its key. */
export function* partsOf<Item>(list: string, items: Item[]): Generator<[string, Item[]]> {
  for (let start = 0; start < items.length; start += PART_SIZE) {
    yield [partKey(list, start / PART_SIZE), items.slice(start, start + PART_SIZE)];
  }
}
