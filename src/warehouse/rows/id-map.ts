import type { RowId } from "./records.js";

const FREE = 0;
const MOST_FULL = 0.75;

/** A map from row ids to positive integers. For a million numeric ids it takes a quarter of the memory of a `Map`. */
export class IdMap {
  readonly ofTexts = new Map<string, number>();
  /** An open-addressing hash table, with each id followed by its value. On a collision, the next free pair is used. */
  private pairs = new Int32Array(2 << 10);
  private size = 0;

  get(id: RowId): number | undefined {
    return typeof id === "string" ? this.ofTexts.get(id) : this.pairs[this.placeOf(id) + 1] || undefined;
  }

  set(id: RowId, value: number): void {
    if (typeof id === "string") {
      this.ofTexts.set(id, value);
      return;
    }
    const place = this.placeOf(id);
    if (this.pairs[place + 1] === FREE) this.size++;
    this.pairs[place] = id;
    this.pairs[place + 1] = value;
    if (this.size * 2 > this.pairs.length * MOST_FULL) this.grow();
  }

  private placeOf(id: number): number {
    const { pairs } = this;
    let place = (Math.imul(id, 0x9e3779b1) >>> Math.clz32(pairs.length - 1)) & ~1;
    while (pairs[place + 1] !== FREE && pairs[place] !== id) place = (place + 2) % pairs.length;
    return place;
  }

  private grow(): void {
    const old = this.pairs;
    this.pairs = new Int32Array(old.length * 2);
    this.size = 0;
    for (let place = 0; place < old.length; place += 2) {
      if (old[place + 1] !== FREE) this.set(old[place] as number, old[place + 1] as number);
    }
  }
}
