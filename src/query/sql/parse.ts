import { asList, asMap, type Data, groupBy, isMap } from "../../base/data.js";
import { messageOf } from "../../base/errors.js";
import { countWhile } from "../../base/sorted.js";
import { shorten } from "../../base/text.js";
import type { Engine, Identifier } from "./engines.js";
import { type Expansion, UnreadableSql } from "./expand.js";
import type { Parser } from "./wasm.js";

export const TOO_DEEP = "it is nested too deeply";

export function parseStatements(parse: Parser, sql: string, { dialects }: Engine): unknown[] {
  let firstError: string | undefined;
  for (const dialect of dialects) {
    try {
      return parse(sql, dialect);
    } catch (error) {
      if (error instanceof UnreadableSql) throw error;
      if (messageOf(error).includes("recursion limit")) throw new UnreadableSql(TOO_DEEP);
      firstError ??= shorten(messageOf(error).replace(/^.*?parser error: | at Line: .*$/gs, ""), 100);
    }
  }
  throw new UnreadableSql(firstError === undefined ? "it is not SQL" : `it does not parse (${firstError})`);
}

/** The syntax tree spells each kind of node as a map with one key. */
export function variantOf(node: unknown): [kind: string, body: unknown] {
  return Object.entries(asMap(node))[0] ?? ["", undefined];
}

function isNameList(node: unknown): boolean {
  return (
    asList(node).length > 1 && asList(node).every((part) => "quote_style" in asMap(asMap(part).Identifier ?? part))
  );
}

/** Turns the parser's names, placed by line and character, into identifiers placed by offset. */
export class Identifiers {
  /** Both in characters, as the parser counts. A wide one takes two places in a JavaScript string. */
  private readonly lineStarts = [0];
  private readonly wideCharacters: number[] = [];
  private readonly sql: string;

  constructor(private readonly expansion: Expansion) {
    this.sql = expansion.text;
    for (const { 0: found, index } of this.sql.matchAll(/[\n\u{10000}-\u{10ffff}]/gu)) {
      const place = index - this.wideCharacters.length;
      if (found === "\n") {
        this.lineStarts.push(place + 1);
      } else {
        this.wideCharacters.push(place);
      }
    }
  }

  one(node: unknown): Identifier {
    const { value, quote_style, span } = asMap(asMap(node).Identifier ?? node);
    const start = this.offset(asMap(asMap(span).start));
    const end = this.offset(asMap(asMap(span).end));
    return { value: String(value), isQuoted: Boolean(quote_style), ...this.at(start, end) };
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

  /** BigQuery quotes a whole dotted name at once, and then every part has the place of the whole. */
  dotted(nodes: unknown): Identifier[] {
    const parts = asList(nodes)
      .filter(isMap)
      .map((node) => this.one(node));
    const byStart = groupBy(parts, ({ start }) => start);
    let searched = 0;
    return parts.map((part) => {
      if (byStart.get(part.start)?.length === 1) return part;
      const start = this.sql.indexOf(part.value, Math.max(searched, part.start));
      searched = start + part.value.length;
      return { ...part, ...this.at(start, searched) };
    });
  }

  private at(start: number, end: number): Pick<Identifier, "start" | "source" | "origin"> {
    return { start, source: this.sql.slice(start, end), origin: this.expansion.origin(start, end) };
  }

  private offset({ line, column }: Data): number {
    const place = (this.lineStarts[Number(line) - 1] ?? 0) + Number(column) - 1;
    return place + countWhile(this.wideCharacters, (wide) => wide < place);
  }
}
