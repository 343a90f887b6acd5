import { asList, asMap, type Data } from "../../../base/data.js";
import { type Key, tableOf } from "../../../base/keys.js";
import { KIND_WORDS, kindOf } from "../../types.js";
import { storedField } from "../relation.js";
import { isPostgres, refuses, type SqlFault } from "./fault.js";
import type { Level, Mention } from "./level.js";
import { argumentsOf, calledBy, nodesOf, withoutBrackets } from "./nodes.js";

// Columns whose type does not fit where they stand. Only a bare column of a table has a type that is sure.

type SqlKind = "number" | "text" | "date";

interface Typed extends Mention {
  field: Key;
  kind: SqlKind;
}

/** An expression, the kind of value that it must have, and a description of where it is used. */
type Need = [node: unknown, kind: SqlKind | undefined, place: string, advice?: string];

const TAKES_NUMBER = /^(?:sum|avg|stddev(?:_pop|_samp)?|variance|var_(?:pop|samp)|abs|sqrt)$/;
const VARIABLE_KINDS: SqlKind[] = ["number", "text", "date"];
const DATE_DIGITS = /^(?:\d{4}[-/]\d\d?[-/]\d\d?|\d\d?[-/]\d\d?[-/]\d{4})$/;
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
  // The remaining checks apply only to engines that never convert types implicitly.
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
  return comparedIn(level, node).map(([side, other]) => comparisonNeed(level, side, other));
}

/** The pairs of expressions that a node compares. A column is first, so two that do not match make one fault. */
function comparedIn(level: Level, node: Data): [unknown, unknown][] {
  const { expr, low, high, target } = asMap(node.Between ?? node.In);
  if (expr) return (target ? asList(asMap(target).List) : [low, high]).map((other) => [expr, other]);
  const { left, op, right } = asMap(node.BinaryOp);
  if (!COMPARISONS.includes(`${op}`)) return [];
  return [typed(level, left) ? [left, right] : [right, left]];
}

function comparisonNeed(level: Level, side: unknown, other: unknown): Need {
  const variable = level.variable(withoutBrackets(other));
  if (variable) {
    const kind = VARIABLE_KINDS.find((one) => one === variable.type);
    // The server sends a variable with its type, so Postgres does not convert it as it would '2025-01-01'. BigQuery does.
    const isConverted =
      kind === "text" && typed(level, side)?.kind === "date" && !isPostgres(level.trace.tables.engine);
    const place = `the comparison with the ${kind} variable {{${variable.name}}}`;
    return [side, isConverted ? undefined : kind, place, "Change the variable's type, or cast it."];
  }
  const column = typed(level, other);
  const kind = level.isWrittenNumber(withoutBrackets(other)) ? "number" : column?.kind;
  return [side, kind, `the comparison with ${column?.written ?? "a number"}`];
}

/** The digits and operators of a calculation with numbers alone, such as `2025-01-01`. */
function calculationText(node: unknown): string {
  const { left, op, right } = asMap(asMap(node).BinaryOp);
  if (op !== "Minus" && op !== "Divide") return `${asList(asMap(asMap(asMap(node).Value).value).Number)[0]}`;
  return [left, right].map(calculationText).join(op === "Minus" ? "-" : "/");
}

/** An engine that does not refuse `day > 2025-01-01` compares the day with 2023. */
export function unquotedDates(level: Level): SqlFault[] {
  return nodesOf(level.select)
    .flatMap((node) => comparedIn(level, node))
    .flatMap(([side, other]) => {
      const date = calculationText(other);
      const column = DATE_DIGITS.test(date) ? typed(level, side) : undefined;
      if (!column || column.kind === "number") return [];
      const { written, name } = column;
      const text = `compares ${written} with ${date}, which without quotes is a calculation. Write a date as '${/^\d{4}-/.test(date) ? date : "2025-12-31"}'.`;
      return { kind: "type", about: `${name.value.toLowerCase()} unquoted`, text, origin: name.origin };
    });
}

export function typeFaults(level: Level): SqlFault[] {
  const { select, sortKeys, trace } = level;
  const { engine } = trace.tables;
  if (!refuses(engine, "dateAsNumber")) return [];
  return nodesOf([select, sortKeys])
    .flatMap((node) => needsOf(level, node))
    .flatMap(([node, needed, place, advice = "Cast it, or use another column."]) => {
      const column = needed && typed(level, node);
      if (!column || column.kind === needed || (column.kind === "text" && !refuses(engine, "textAsNumber"))) return [];
      const { written, kind, field, name } = column;
      const text = `uses ${written}, which is ${KIND_WORDS[kind]}, where ${place} needs ${KIND_WORDS[needed]}. ${advice}`;
      return { kind: "type", about: `${name.value.toLowerCase()} ${needed}`, text, origin: name.origin, field };
    });
}
