import { type ArrayChange, diffArrays } from "diff";
import type { Scalar } from "yaml";
import { applySplices, type Splice } from "../base/splice.js";
import { doubleQuoted, inlineText, scalarText, singleQuoted } from "./metabase-style.js";

// How a changed scalar is spelled, so that it looks as its author left it and changing it back restores the bytes.

const IS_ONE_PRINTABLE_LINE = /^[^\0-\x1f\x7f-\x9f\u2028\u2029]*$/;

function words(text: string): string[] {
  return text.match(/[\p{L}\p{N}_]+|[^\p{L}\p{N}_]/gsu) ?? [];
}

/** A diff costs the square of its changes, so a long text is compared this many words at a time. */
const WINDOW = 200;

function* changesBetween(before: string[], after: string[]): Generator<ArrayChange<string>> {
  let inBefore = 0;
  let inAfter = 0;
  while (inBefore < before.length || inAfter < after.length) {
    const beforeEnd = inBefore + WINDOW;
    const afterEnd = inAfter + WINDOW;
    const isLast = beforeEnd >= before.length && afterEnd >= after.length;
    for (const change of diffArrays(before.slice(inBefore, beforeEnd), after.slice(inAfter, afterEnd))) {
      yield change;
      if (!change.added) inBefore += change.value.length;
      if (!change.removed) inAfter += change.value.length;
      // Stop halfway through the window, since a word near its end may have its match in the next.
      if (!isLast && Math.min(beforeEnd - inBefore, afterEnd - inAfter) < WINDOW / 2) break;
    }
  }
}

/** Past the opening quote, or a block's header. */
function startOfText(type: Scalar["type"], source: string): number {
  if (type === "PLAIN") return 0;
  return type?.startsWith("QUOTE") ? 1 : source.indexOf("\n");
}

/** Applies a change word by word to a scalar that spans lines, so that its line breaks stay where they are. */
function changeWords({ type }: Scalar, source: string, before: string, after: string): string | undefined {
  const spell = (text: string): string => {
    if (type === "QUOTE_DOUBLE") return doubleQuoted(text).slice(1, -1);
    return type === "QUOTE_SINGLE" ? singleQuoted(text).slice(1, -1) : text;
  };
  const splices: Splice[] = [];
  let at = startOfText(type, source);
  for (const { value, added, removed } of changesBetween(words(before), words(after))) {
    if (added) splices.push({ start: at, end: at, text: spell(value.join("")) });
    for (const word of added ? [] : value) {
      const gap = /^\s$/.test(word) ? (/^(?:\\[ntr]|\s*)/.exec(source.slice(at, at + 200))?.[0] ?? "") : undefined;
      const start = gap === undefined ? source.indexOf(spell(word), at) : at;
      if (start < 0) return undefined;
      at = start + (gap ?? spell(word)).length;
      if (removed) splices.push({ start, end: at, text: "" });
    }
  }
  return applySplices(source, splices);
}

export interface ScalarContext {
  /** The indentation for lines below, or undefined where the scalar must stay on one line. */
  indent: string | undefined;
  inFlow: boolean;
  /** Whether to keep the line breaks of a scalar that spans lines, which may not give the right value. */
  keepLayout: boolean;
}

export function respell(node: Scalar, source: string, before: unknown, after: unknown, where: ScalarContext): string {
  const ending = source.endsWith("\n") ? "\n" : "";
  if (typeof after !== "string") return scalarText(after, "") + ending;
  const spansLines = source.includes("\n");
  if (spansLines && where.keepLayout && typeof before === "string") {
    const changed = changeWords(node, source, before, after);
    if (changed !== undefined) return changed;
  }
  const usual = (text: string): string => {
    if (where.inFlow && /[,[\]{}:?]/.test(text) && inlineText(text) === text) return singleQuoted(text);
    return where.indent === undefined ? inlineText(text) : scalarText(text, where.indent);
  };
  if (typeof before === "string" && !spansLines && usual(before) !== source) {
    if (node.type === "QUOTE_DOUBLE") return doubleQuoted(after);
    if (node.type === "QUOTE_SINGLE" && IS_ONE_PRINTABLE_LINE.test(after)) return singleQuoted(after);
  }
  return usual(after) + ending;
}
