import { applySplices, type Splice } from "../../base/splice.js";
import type { Engine } from "./engines.js";
import { REPAIR_RULES } from "./repair-rules.js";
import { listAt, type Stretch, skeletonOf } from "./skeleton.js";

/** Words that the parser reserves and most engines do not. */
const SOFT_KEYWORD =
  /^(?:member|top|view|sort|cluster|distribute|values?|start|sample|interval|end|global|format|settings|prewhere|qualify|window|offset|returning|pivot|unpivot|minus|connect|exclude|explain|analyze|open|output|partition|prior|struct|trim|position|exists|map|key|match|operator|overlaps|regexp|rlike|xor|div|glob|set|table|use|lateral|semi|anti|asof|at|filter|over|collate)$/i;
const STATEMENT = /^(?:select|set|declare|with|insert|update|delete|drop|create|if|use|print)$/i;
const ALIAS = /\bas\s+(?:\w+|"[^"]*")$/i;

/** Rewrites what the parser refuses, always at the same length, so that every name stays where it was. */
export class Repair {
  /** The stretches that the parser no longer sees as they were written. */
  readonly hidden: Stretch[] = [];
  /** ClickHouse's `expression AS name` outside a select list. Each is moved to the end, as a statement. */
  readonly tail: { at: number; from: number; text: string }[] = [];
  private repaired: string;
  private skeleton: string;

  constructor(
    sql: string,
    private readonly engine: Engine,
  ) {
    // The space leaves room for a closing bracket.
    this.skeleton = `${skeletonOf(sql, engine)} `;
    // Without comments, a semicolon can take the place of any line's end.
    this.repaired = this.skeleton.replace(/'[^']*'|"[^"]*"/g, ({ length }, at) => sql.slice(at, at + length));
    for (const { pattern, text, families } of REPAIR_RULES) {
      if (families && !families.some((family) => this.mayBe(family))) continue;
      const found = Array.from(this.skeleton.matchAll(pattern), ({ 0: { length }, index }) => ({
        start: index,
        end: index + length,
        text,
      }));
      this.hide(found);
    }
    if (this.mayBe("clickhouse")) {
      this.addBrackets();
      this.moveDefinitions();
    }
  }

  get text(): string {
    return this.repaired + this.tail.map(({ text }) => text).join("");
  }

  /** Where an offset in the repaired text stands in the SQL. */
  placeOf(offset: number): number {
    const moved = this.tail.findLast(({ at }) => at <= offset);
    return moved ? moved.from + offset - moved.at : offset;
  }

  /** Tries to get the parser past an error at this offset. Returns whether there was anything to try. */
  mend(offset: number): boolean {
    const before = this.skeleton.slice(Math.max(0, offset - 80), offset);
    const word = /^\w*/.exec(this.skeleton.slice(offset, offset + 80))?.[0] ?? "";
    if (this.mayBe("mssql") && STATEMENT.test(word) && /\s$/.test(before) && !/;\s*$/.test(before)) {
      this.replace([{ start: offset - 1, end: offset, text: ";" }]);
      return true;
    }
    if (this.mayBe("clickhouse") && /^as$/i.test(word) && this.defineInline(offset)) return true;
    const previous = /\w*$/.exec(before.trimEnd())?.[0] ?? "";
    const soft = [
      { name: word, start: offset },
      { name: previous, start: offset - before.length + before.trimEnd().length - previous.length },
    ].find(({ name }) => SOFT_KEYWORD.test(name) && !this.isReserved(name));
    if (soft) {
      this.replace([{ start: soft.start, end: soft.start + soft.name.length, text: soft.name.replace(/./g, "x") }]);
    }
    return soft !== undefined;
  }

  private isReserved(word: string): boolean {
    return this.engine.family !== "unknown" && this.engine.reserved.has(word.toLowerCase());
  }

  private mayBe(family: string): boolean {
    return this.engine.family === family || this.engine.family === "unknown";
  }

  private replace(splices: Splice[]): void {
    const padded = splices.map(({ start, end, text }) => ({ start, end, text: text.padEnd(end - start) }));
    this.repaired = applySplices(this.repaired, padded);
    this.skeleton = applySplices(this.skeleton, padded);
  }

  private hide(splices: Splice[]): void {
    for (const splice of splices) this.hidden.push(splice);
    this.replace(splices);
  }

  private define({ start, end }: Stretch): void {
    const opening = "\n;SELECT ";
    const at = this.text.length + opening.length;
    this.tail.push({ at, from: start, text: opening + this.repaired.slice(start, end) });
  }

  /** `f(x + 1 AS y)` */
  private defineInline(offset: number): boolean {
    let start = offset;
    for (let depth = 0; start > 0 && (depth > 0 || !/[(,]/.test(this.skeleton.charAt(start - 1))); start--) {
      if (/[)\]]/.test(this.skeleton.charAt(start - 1))) depth++;
      if (/[([]/.test(this.skeleton.charAt(start - 1))) depth--;
    }
    const [item] = listAt(this.skeleton, start);
    if (!item || start === 0 || !ALIAS.test(this.skeleton.slice(offset, item.end))) return false;
    this.define(item);
    this.replace([{ start: offset, end: item.end, text: "" }]);
    return true;
  }

  private moveDefinitions(): void {
    // The innermost first, so that what is moved is already mended.
    for (const { index } of [...this.skeleton.matchAll(/\bwith\b(?<=(?:^|[(;]|\ball)\s*with)/gi)].reverse()) {
      const items = listAt(this.skeleton, index + "with".length, /\bselect\b/);
      const isTable = ({ start, end }: Stretch): boolean => !ALIAS.test(this.skeleton.slice(start, end));
      const last = items.findLastIndex(isTable);
      for (const [place, item] of items.entries()) {
        if (isTable(item)) continue;
        this.define(item);
        // One comma is removed with the item: the next one, or the previous one if no table follows.
        const start = place < last ? item.start : (items[place - 1]?.end ?? index);
        this.replace([{ start, end: place < last ? (items[place + 1] as Stretch).start : item.end, text: "" }]);
      }
    }
  }

  /** ClickHouse lets lists go without round brackets. */
  private addBrackets(): void {
    const enclose = (pattern: RegExp, opening: string): void => {
      for (const { 0: found, index } of this.skeleton.matchAll(pattern)) {
        const end = index + found.length;
        const close = this.skeleton.indexOf("]", listAt(this.skeleton, end).at(-1)?.end ?? end);
        if (close < 0) continue;
        this.replace([
          { start: index, end, text: opening },
          { start: close, end: close + 1, text: ")" },
        ]);
      }
    };
    enclose(/\b(?:left\s+)?array\s+join\s*\[/gi, ", f(");
    enclose(/\bin\s*\[/gi, "in(");
    const using = /\busing\s+(?:\w+|"[^"]*")(?:\s*,\s*(?:\w+|"[^"]*"))*\s/gi;
    for (const { 0: found, index } of this.skeleton.matchAll(using)) {
      this.replace([
        { start: index, end: index + "using ".length, text: "using(" },
        { start: index + found.length - 1, end: index + found.length, text: ")" },
      ]);
    }
  }
}
