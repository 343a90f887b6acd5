import { setFlagsFromString } from "node:v8";
import { asList, asMap, type Data, isMap } from "../base/data.js";
import { messageOf } from "../base/errors.js";
import { shorten } from "../base/text.js";
import type { Engine, Identifier } from "./engines.js";
import { type Expansion, UnreadableSql } from "./expand.js";

export type Parser = (sql: string, dialect: string) => unknown[];

/** How much of a WebAssembly module V8 runs before it optimizes it. Bun has no such flag. */
function setTieringBudget(budget: number): void {
  if (!("bun" in process.versions)) setFlagsFromString(`--wasm-tiering-budget=${budget}`);
}

const [PATIENT_BUDGET, USUAL_BUDGET] = [2_000_000_000, 13_000_000];

/** The parser is 4 MB of WebAssembly, so it is loaded only when there is SQL to read. */
export async function loadParser(): Promise<Parser> {
  const { init, parse } = await import("@guanmingchiu/sqlparser-ts");
  // The library touches this, and Node loads it faster before a flag has changed.
  void globalThis.Response;
  // Optimizing the parser takes half a second, which the process waits for on exit, and gains nothing.
  setTieringBudget(PATIENT_BUDGET);
  await init().finally(() => setTieringBudget(USUAL_BUDGET));
  return parse as Parser;
}

export function parseStatements(parse: Parser, sql: string, { dialects }: Engine): unknown[] {
  let firstError: string | undefined;
  for (const dialect of dialects) {
    try {
      return parse(sql, dialect);
    } catch (error) {
      firstError ??= shorten(messageOf(error).replace(/^.*?parser error: | at Line: .*$/gs, ""), 100);
    }
  }
  throw new UnreadableSql(firstError === undefined ? "it is not SQL" : `it does not parse (${firstError})`);
}

/** The syntax tree spells each kind of node as a map with one key. */
export function variantOf(node: unknown): [kind: string, body: unknown] {
  return Object.entries(asMap(node))[0] ?? ["", undefined];
}

/** Turns the parser's names, placed by line and character, into identifiers placed by offset. */
export class Identifiers {
  private readonly lineStarts = [0];
  private readonly hasWideCharacters: boolean;
  private readonly sql: string;

  constructor(private readonly expansion: Expansion) {
    const sql = expansion.text;
    this.sql = sql;
    for (const { index } of sql.matchAll(/\n/g)) this.lineStarts.push(index + 1);
    this.hasWideCharacters = /[\ud800-\udbff]/.test(sql);
  }

  one(node: unknown): Identifier {
    const { value, quote_style, span } = asMap(asMap(node).Identifier ?? node);
    const [start, end] = [this.offset(asMap(asMap(span).start)), this.offset(asMap(asMap(span).end))];
    return { value: String(value), isQuoted: Boolean(quote_style), ...this.at(start, end) };
  }

  /** Every name below a node. */
  all(node: unknown): Identifier[] {
    if (isMap(node) && "span" in node)
      return typeof node.value === "string" && "quote_style" in node ? [this.one(node)] : [];
    if (
      Array.isArray(node) &&
      node.length > 1 &&
      node.every((part) => "quote_style" in asMap(asMap(part).Identifier ?? part))
    )
      return this.dotted(node);
    return Object.values(typeof node === "object" && node !== null ? node : []).flatMap((child) => this.all(child));
  }

  /** BigQuery quotes a whole dotted name at once, and then every part has the place of the whole. */
  dotted(nodes: unknown): Identifier[] {
    const parts = asList(nodes)
      .filter(isMap)
      .map((node) => this.one(node));
    let searched = 0;
    return parts.map((part) => {
      if (parts.filter(({ start }) => start === part.start).length === 1) return part;
      const start = this.sql.indexOf(part.value, Math.max(searched, part.start));
      searched = start + part.value.length;
      return { ...part, ...this.at(start, searched) };
    });
  }

  private at(start: number, end: number): Pick<Identifier, "start" | "source" | "origin"> {
    return { start, source: this.sql.slice(start, end), origin: this.expansion.origin(start, end) };
  }

  private offset({ line, column }: Data): number {
    const start = this.lineStarts[Number(line) - 1] ?? 0;
    const characters = Number(column) - 1;
    if (!this.hasWideCharacters) return start + characters;
    return start + [...this.sql.slice(start, start + 2 * characters)].slice(0, characters).join("").length;
  }
}
