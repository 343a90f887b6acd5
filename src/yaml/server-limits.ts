import type { Event, ScalarEvent } from "js-yaml-5";
import { lineAt, YamlError } from "./error.js";
import { jsYaml } from "./libraries.js";

// What YAML allows and the server's parser refuses.

const MAX_ALIASES = 50;
const MAX_EXPANDED_NODES = 5_000_000;

export interface Parsed {
  /** The text that the events' offsets refer to. It has the file's lines, though some may be indented further. */
  source: string;
  events: Event[];
}

function refuseTab(source: string, start: number, text: string, pattern: RegExp): void {
  const found = pattern.exec(text);
  if (found) {
    const offset = start + found.index + found[0].length;
    throw new YamlError("the server takes no tab here; use spaces", lineAt(source, offset));
  }
}

/** Checks the text up to a scalar and the scalar itself, and returns where the next stretch starts. */
function checkUpTo(source: string, from: number, { valueStart, valueEnd, style }: ScalarEvent): number {
  checkBetweenScalars(source, from, valueStart);
  const { DOUBLE_QUOTED, PLAIN } = jsYaml().SCALAR_STYLE;
  const text = source.slice(valueStart, valueEnd);
  if (style === DOUBLE_QUOTED) {
    refuseTab(source, valueStart, text, /(?<!\\)(?:\\\\)*\\\t/);
  }
  if (style !== PLAIN) {
    return valueEnd;
  }
  refuseTab(source, valueStart, text, /[\r\n] *\t/);
  const blanks = /[ \t]*/y;
  blanks.lastIndex = valueEnd;
  blanks.test(source);
  return blanks.lastIndex;
}

function checkBetweenScalars(source: string, start: number, end: number): void {
  refuseTab(source, start, source.slice(start, end), /^[^#\r\n\t]*\t/m);
}

/** A tab may stand in a comment, in quotes, in a block of text, or after a word on its line, and nowhere else. */
export function checkTabs({ source, events }: Parsed): void {
  if (!source.includes("\t")) {
    return;
  }
  let checked = 0;
  for (const event of events) {
    if (event.type === jsYaml().EVENT_ID.SCALAR && event.valueStart >= 0) {
      checked = checkUpTo(source, checked, event);
    }
  }
  checkBetweenScalars(source, checked, source.length);
}

function faultInBrackets(source: string, { valueStart, valueEnd, style }: ScalarEvent): string | undefined {
  const isPlain = style === jsYaml().SCALAR_STYLE.PLAIN;
  const text = source.slice(valueStart, valueEnd);
  if (isPlain && text.startsWith(":")) {
    return "inside brackets, text that starts with a colon must be quoted";
  }
  if (!/[\r\n]/.test(text) || !/^["']?[ \t]*:/.test(source.slice(valueEnd, valueEnd + 80))) {
    return undefined;
  }
  const isExplicit = /\?\s+["']?$/.test(source.slice(Math.max(0, valueStart - 200), valueStart));
  return isExplicit ? undefined : "a key must stand on one line";
}

export function checkBrackets({ source, events }: Parsed): void {
  const { EVENT_ID, COLLECTION_STYLE } = jsYaml();
  let depth = 0;
  for (const event of events) {
    if (event.type === EVENT_ID.MAPPING || event.type === EVENT_ID.SEQUENCE) {
      depth += Number(depth > 0 || event.style === COLLECTION_STYLE.FLOW);
    } else if (event.type === EVENT_ID.POP) {
      depth = Math.max(0, depth - 1);
    } else if (depth > 0 && event.type === EVENT_ID.SCALAR) {
      const fault = faultInBrackets(source, event);
      if (fault) {
        throw new YamlError(fault, lineAt(source, event.valueStart));
      }
    }
  }
}

interface Node {
  size: number;
  isOpen: boolean;
}

/** Aliases can make a small file expand without end, and the server refuses more than a few. */
export function checkAliases({ source, events }: Parsed): void {
  const { ALIAS, DOCUMENT, POP, SCALAR } = jsYaml().EVENT_ID;
  if (!events.some(({ type }) => type === ALIAS)) {
    return;
  }
  const root: Node = { size: 0, isOpen: true };
  const open: Node[] = [];
  const collections = new Map<string, Node>();
  let aliases = 0;
  const grow = (size: number): void => {
    (open.at(-1) ?? root).size += size;
  };
  for (const event of events) {
    if (event.type === DOCUMENT) {
      open.push({ size: 0, isOpen: true });
    } else if (event.type === POP) {
      const node = open.pop() as Node;
      node.isOpen = false;
      grow(node.size);
    } else if (event.type === ALIAS) {
      const node = collections.get(source.slice(event.anchorStart, event.anchorEnd));
      aliases += Number(node !== undefined);
      grow(node?.isOpen ? Number.POSITIVE_INFINITY : (node?.size ?? 1));
    } else if (event.type === SCALAR) {
      collections.delete(source.slice(event.anchorStart, event.anchorEnd));
      grow(1);
    } else {
      const node = { size: 1, isOpen: true };
      collections.set(source.slice(event.anchorStart, event.anchorEnd), node);
      open.push(node);
    }
  }
  if (aliases > MAX_ALIASES) {
    throw new YamlError(`more than ${MAX_ALIASES} aliases of lists or maps`, 1, "limit");
  }
  if (aliases > 0 && root.size > MAX_EXPANDED_NODES) {
    throw new YamlError("its aliases expand without bound", 1, "limit");
  }
}
