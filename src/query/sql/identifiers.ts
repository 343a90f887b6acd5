import { asList, asMap, ensure, groupBy, isMap, lazy } from "../../base/data.js";
import { type Engine, type Identifier, mayBeBigQuery, type Origin } from "./engines.js";
import type { Variable } from "./expand.js";
import { Offsets } from "./offsets.js";
import type { Site } from "./relation.js";
import type { Repair } from "./repair.js";
import { type Stretch, selectItemsAt, skeletonOf } from "./skeleton.js";

/** Plain SQL, and the way back to where its parts were written. */
export interface SqlText {
  text: string;
  variables?: Map<number, Variable>;
  origin(start: number, end: number): Origin | undefined;
}

function isNameList(node: unknown): boolean {
  return (
    asList(node).length > 1 && asList(node).every((part) => "quote_style" in asMap(asMap(part).Identifier ?? part))
  );
}

/** Places the parser's names, and the items of select lists, in the SQL. */
export class Identifiers {
  readonly skeleton = lazy(() => skeletonOf(this.sql.text, this.engine));
  private readonly offsets: Offsets;
  private readonly lists = new Map<number, Stretch[]>();

  constructor(
    readonly sql: SqlText,
    private readonly engine: Engine,
    private readonly repair?: Repair,
  ) {
    this.offsets = new Offsets(repair?.text ?? sql.text);
  }

  /** Where a name or a keyword is in the SQL. */
  stretchOf(node: unknown): Stretch {
    const span = asMap(asMap(node).span);
    const parsed = this.offsets.of(asMap(span.start));
    const start = this.repair?.placeOf(parsed) ?? parsed;
    return { start, end: start + this.offsets.of(asMap(span.end)) - parsed };
  }

  one(node: unknown): Identifier {
    const name = asMap(asMap(node).Identifier ?? node);
    const { start, end } = this.stretchOf(name);
    const place = this.at(start, end);
    const value = String(name.value);
    const isQuoted = Boolean(name.quote_style);
    // A repair may have replaced the name with a placeholder, so the name is read from the original text.
    const isAsWritten = !this.repair || isQuoted || place.source.length !== value.length;
    return { value: isAsWritten ? value : place.source, isQuoted, ...place };
  }

  /** Every name below a node. Not recursive, as each part of a union is one level deeper. */
  all(root: unknown): Identifier[] {
    const names: Identifier[] = [];
    const pending = [root];
    while (pending.length > 0) {
      const node = pending.pop();
      if (isMap(node) && "span" in node) {
        if (typeof node.value === "string" && "quote_style" in node) names.push(this.one(node));
      } else if (isNameList(node)) {
        for (const name of this.dotted(node)) names.push(name);
      } else if (typeof node === "object" && node !== null) {
        for (const child of Object.values(node).reverse()) pending.push(child);
      }
    }
    return names;
  }

  /** The words that a repair kept from the parser. */
  hidden(): Identifier[] {
    return (this.repair?.hidden ?? []).flatMap(({ start, end }) =>
      Array.from(this.sql.text.slice(start, end).matchAll(/[\p{L}\p{N}_]+/gu), ({ 0: value, index }) => ({
        value,
        isQuoted: false,
        ...this.at(start + index, start + index + value.length),
      })),
    );
  }

  /**
   * The parts of a dotted name. BigQuery may quote them all at once, so such a name is split, and each part is located.
   */
  dotted(nodes: unknown): Identifier[] {
    return this.split(
      asList(nodes)
        .filter(isMap)
        .map((node) => this.one(node)),
    );
  }

  split(written: Identifier[]): Identifier[] {
    const parts = written.flatMap((part) =>
      mayBeBigQuery(this.engine) && part.source.startsWith("`")
        ? part.value.split(".").map((value) => ({ ...part, value }))
        : [part],
    );
    if (parts.length === 1) return parts;
    const byStart = groupBy(parts, ({ start }) => start);
    let searched = 0;
    return parts.map((part) => {
      if (byStart.get(part.start)?.length === 1) return part;
      const start = this.sql.text.indexOf(part.value, Math.max(searched, part.start));
      searched = start + part.value.length;
      return { ...part, ...this.at(start, searched) };
    });
  }

  /** Where an item's expression stands, without its alias. Undefined if that cannot be made out. */
  expressionOf({ list, alias }: Pick<Site, "list" | "alias">): Stretch | undefined {
    const items = ensure(this.lists, list.start, () => selectItemsAt(this.skeleton(), list.start));
    const item = items.length === list.length ? items[list.index] : undefined;
    if (!item || !alias) return item;
    if (alias.start + alias.source.length !== item.end) return undefined;
    const text = this.skeleton().slice(item.start, alias.start).trimEnd().replace(/\bas$/i, "");
    return { start: item.start, end: item.start + text.trimEnd().length };
  }

  private at(start: number, end: number): Pick<Identifier, "start" | "source" | "origin"> {
    return { start, source: this.sql.text.slice(start, end), origin: this.sql.origin(start, end) };
  }
}
