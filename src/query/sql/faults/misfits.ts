import { asMap, type Data } from "../../../base/data.js";
import { type Key, tableOf } from "../../../base/keys.js";
import { KIND_WORDS, kindOf } from "../../types.js";
import { storedField } from "../relation.js";
import { refuses, type SqlFault } from "./fault.js";
import type { Level, Mention } from "./level.js";
import { argumentsOf, calledBy, nodesOf, withoutBrackets } from "./nodes.js";

// Columns whose type does not fit where they stand. Only a bare column of a table has a type that is sure.

type SqlKind = "number" | "text" | "date";

interface Typed extends Mention {
  field: Key;
  kind: SqlKind;
}

/** An expression, the kind that it must be, and the place in words. */
type Need = [node: unknown, kind: SqlKind | undefined, place: string];

const TAKES_NUMBER = /^(?:sum|avg|stddev(?:_pop|_samp)?|variance|var_(?:pop|samp)|abs|sqrt)$/;
const COMPARISONS = ["Eq", "NotEq", "Lt", "LtEq", "Gt", "GtEq"];

function typed(level: Level, node: unknown): Typed | undefined {
  const mention = level.mention(node);
  const field = mention && !mention.hasMembers ? storedField(mention.found) : undefined;
  const { tables } = level.trace;
  // The metadata of a table that a transform writes may be older than the transform.
  if (!mention || !field || tables.offerOf(tableOf(field))) return undefined;
  // SQL sees the stored type, whatever Metabase casts the field to.
  const kind = sqlKindOf(tables.factsOf(field)?.type);
  return kind && { ...mention, field, kind };
}

function sqlKindOf(type: string | undefined): SqlKind | undefined {
  const kind = kindOf(type);
  // Postgres adds up times of day as intervals, and several engines take a boolean for a number.
  if (kind === "time" || kind === "boolean") return undefined;
  return kind === "datetime" ? "date" : kind;
}

function needsOf(level: Level, node: Data): Need[] {
  const { engine } = level.trace.tables;
  const called = calledBy(node) ?? "";
  if (TAKES_NUMBER.test(called)) return [[argumentsOf(node)[0], "number", `${called}()`]];
  // Beyond that, only the engines that convert nothing by themselves are sure to refuse.
  if (!refuses(engine, "textAsNumber")) return [];
  if (node.Extract) return [[asMap(node.Extract).expr, "date", "extract()"]];
  if (called === "date_trunc" || called === "date_part") {
    return [[argumentsOf(node)[engine.family === "bigquery" ? 0 : 1], "date", `${called}()`]];
  }
  if (node.Like ?? node.ILike) return [[asMap(node.Like ?? node.ILike).expr, "text", "LIKE"]];
  const { left, op, right } = asMap(node.BinaryOp);
  if (op === "Multiply" || op === "Divide") return [left, right].map((side) => [side, "number", "arithmetic"]);
  if (op === "Plus" || op === "Minus") {
    // A date can stand on either side, and text can be taken from JSON.
    const sides = op === "Plus" || typed(level, left) ? [left, right] : [];
    return sides.filter((side) => typed(level, side)?.kind === "text").map((side) => [side, "number", "arithmetic"]);
  }
  if (!COMPARISONS.includes(`${op}`)) return [];
  const against = (side: unknown, other: unknown): Need => {
    const column = typed(level, other);
    const kind = level.isWrittenNumber(withoutBrackets(other)) ? "number" : column?.kind;
    return [side, kind, `the comparison with ${column?.written ?? "a number"}`];
  };
  // Two columns that do not match make one fault.
  return [typed(level, left) ? against(left, right) : against(right, left)];
}

export function typeFaults(level: Level): SqlFault[] {
  const { select, sortKeys, trace } = level;
  const { engine } = trace.tables;
  if (!refuses(engine, "dateAsNumber")) return [];
  return nodesOf([select, sortKeys])
    .flatMap((node) => needsOf(level, node))
    .flatMap(([node, needed, place]) => {
      const column = needed && typed(level, node);
      if (!column || column.kind === needed || (column.kind === "text" && !refuses(engine, "textAsNumber"))) return [];
      const { written, kind, field, name } = column;
      const text = `uses ${written}, which is ${KIND_WORDS[kind]}, where ${place} needs ${KIND_WORDS[needed]}. Cast it, or use another column.`;
      return { kind: "type", about: `${name.value.toLowerCase()} ${needed}`, text, origin: name.origin, field };
    });
}
