import { asMap } from "../../base/data.js";
import { messageOf } from "../../base/errors.js";
import { shorten } from "../../base/text.js";
import type { Engine } from "./engines.js";
import { UnreadableSql } from "./expand.js";
import { Offsets } from "./offsets.js";
import { Repair } from "./repair.js";
import type { Parser } from "./wasm.js";

export const TOO_DEEP = "it is nested too deeply";

const MAX_MENDS = 40;

export interface Parsed {
  statements: unknown[];
  /** A `SELECT expression AS name` for each such definition outside a select list. */
  definitions: unknown[];
  /** What the parser read, if not the SQL as it is. */
  repair?: Repair;
}

/** The statements, or the parser's complaint. */
function attempt(parse: Parser, sql: string, dialect: string): unknown[] | string {
  try {
    return parse(sql, dialect);
  } catch (error) {
    if (error instanceof UnreadableSql) throw error;
    if (messageOf(error).includes("recursion limit")) throw new UnreadableSql(TOO_DEEP);
    return messageOf(error);
  }
}

function parseRepaired(parse: Parser, repair: Repair, dialect: string): Parsed | undefined {
  for (let round = 0; round < MAX_MENDS; round++) {
    const result = attempt(parse, repair.text, dialect);
    if (typeof result !== "string") {
      const own = result.length - repair.tail.length;
      return { statements: result.slice(0, own), definitions: result.slice(own), repair };
    }
    const [, line, column] = /at Line: (\d+), Column: (\d+)/.exec(result) ?? [];
    if (!line || !repair.mend(new Offsets(repair.text).of({ line, column }))) break;
  }
  return undefined;
}

export function parseStatements(parse: Parser, sql: string, engine: Engine): Parsed {
  const isKnown = engine.family !== "unknown";
  let complaint: string | undefined;
  for (const dialect of engine.dialects) {
    const result = attempt(parse, sql, dialect);
    if (typeof result !== "string") return { statements: result, definitions: [] };
    complaint ??= shorten(result.replace(/^.*?parser error: | at Line: .*$/gs, ""), 100);
    // Repairing the text for the engine's dialect is more accurate than trying another dialect that happens to accept
    // it.
    const parsed = isKnown ? parseRepaired(parse, new Repair(sql, engine), dialect) : undefined;
    if (parsed) return parsed;
  }
  for (const dialect of isKnown ? [] : engine.dialects) {
    const parsed = parseRepaired(parse, new Repair(sql, engine), dialect);
    if (parsed) return parsed;
  }
  throw new UnreadableSql(complaint === undefined ? "it is not SQL" : `it does not parse (${complaint})`);
}

/** The syntax tree spells each kind of node as a map with one key, or as a word if there is no more to it. */
export function variantOf(node: unknown): [kind: string, body: unknown] {
  return typeof node === "string" ? [node, undefined] : (Object.entries(asMap(node))[0] ?? ["", undefined]);
}
