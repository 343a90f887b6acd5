import { isDeepStrictEqual } from "node:util";
import type { YAMLMap, YAMLSeq } from "yaml";
import { type Data, isMap } from "../base/data.js";
import { MbtreeError } from "../base/errors.js";
import { applySplices, type Splice } from "../base/splice.js";
import { yamlLibrary } from "./libraries.js";
import { entryText, itemText } from "./metabase-style.js";
import { parseYaml, tryYaml } from "./read.js";
import { respell } from "./respell.js";
import { type SyntaxNode, YamlSyntax } from "./syntax.js";
import { whyUnsafeToRewrite } from "./verify.js";

/** One entry of a block map or one item of a block list, from its first character to the end of its value. */
interface Slot {
  start: number;
  end: number;
}

function isCollection(value: unknown): boolean {
  return Array.isArray(value) || isMap(value);
}

/** Whether the two have the same keys, apart from JSON keys, which are rewritten where they stand. */
function linesUp(before: object, after: object): boolean {
  const oldKeys = Object.keys(before);
  const newKeys = Object.keys(after);
  return (
    oldKeys.length === newKeys.length && oldKeys.every((key, index) => key === newKeys[index] || key.startsWith("["))
  );
}

/** Entries are added and removed as lines, which needs block style and at least one remaining entry. */
function canResize({ flow }: { flow?: boolean }, before: object, after: object): boolean {
  return linesUp(before, after) || (!flow && Object.keys(after).length > 0);
}

/** Walks a document's syntax beside its old and new value, and collects the smallest changes to the text. */
class Patcher {
  readonly splices: Splice[] = [];

  constructor(
    private readonly text: string,
    private readonly keepLayout: boolean,
  ) {}

  node(node: SyntaxNode, before: unknown, after: unknown, indent: string | undefined, inFlow: boolean): void {
    if (isDeepStrictEqual(before, after)) return;
    const syntax = yamlLibrary();
    const [start, end] = node.range;
    if (syntax.isScalar(node) && !isCollection(after)) {
      const where = { indent: inFlow ? undefined : indent, inFlow, keepLayout: this.keepLayout };
      const text = respell(node, this.text.slice(start, end), before, after, where);
      this.splice(start, end, start === end && this.text[start - 1] !== " " ? ` ${text}` : text);
    } else if (syntax.isSeq(node) && Array.isArray(before) && Array.isArray(after) && canResize(node, before, after)) {
      this.list(node, before, after);
    } else if (syntax.isMap(node) && isMap(before) && isMap(after) && canResize(node, before, after)) {
      this.map(node, before, after);
    } else {
      this.asJson(node, after);
    }
  }

  private asJson({ range: [start, end] }: SyntaxNode, value: unknown): void {
    this.splice(start, end, JSON.stringify(value) + (this.text[end - 1] === "\n" ? "\n" : ""));
  }

  private list(node: YAMLSeq.Parsed, before: unknown[], after: unknown[]): void {
    const growth = after.length - before.length;
    const indent = this.indentOf(node);
    const slots = node.items.map(({ range }) => ({ start: this.text.lastIndexOf("-", range[0] - 1), end: range[1] }));
    // Items are added or removed at a single position, chosen to leave the most items unchanged.
    const shared = Math.min(before.length, after.length);
    let split = shared;
    while (
      growth !== 0 &&
      split > 0 &&
      isDeepStrictEqual(before.at(split - shared - 1), after.at(split - shared - 1))
    ) {
      split--;
    }
    const removed = Math.max(-growth, 0);
    const added = Math.max(growth, 0);
    for (let index = 0; index < shared; index++) {
      const [from, to] = index < split ? [index, index] : [index + removed, index + added];
      this.node(node.items[from] as SyntaxNode, before[from], after[to], `${indent}  `, Boolean(node.flow));
    }
    for (let index = split; index < split + removed; index++) this.remove(slots, index);
    for (const item of after.slice(split, split + added)) this.insert(slots, split, itemText(item, indent), indent);
  }

  private map(node: YAMLMap.Parsed, before: Data, after: Data): void {
    const names = node.items.map(({ key }) => String(key));
    const added = Object.keys(after).filter((key) => !Object.hasOwn(before, key));
    const removed = Object.keys(before).filter((key) => !Object.hasOwn(after, key));
    const oldKeys = Object.keys(before);
    const newKeys = Object.keys(after);
    const isRenaming = linesUp(before, after);
    const indent = this.indentOf(node);
    const slots = node.items.map(({ key, value }) => ({ start: key.range[0], end: (value ?? key).range[1] }));
    for (const [index, { key, value }] of node.items.entries()) {
      const name = names[index] as string;
      const newName = isRenaming ? (newKeys[oldKeys.indexOf(name)] ?? name) : name;
      if (!isRenaming && removed.includes(name)) {
        this.remove(slots, index);
        continue;
      }
      this.node(key, name, newName, undefined, Boolean(node.flow));
      const isLast = names.lastIndexOf(name) === index;
      if (value && isLast) this.node(value, before[name], after[newName], `${indent}  `, Boolean(node.flow));
    }
    for (const key of isRenaming ? [] : added) {
      const next = newKeys.slice(newKeys.indexOf(key)).find((later) => names.includes(later));
      this.insert(
        slots,
        next === undefined ? slots.length : names.indexOf(next),
        entryText(key, after[key], indent),
        indent,
      );
    }
  }

  private insert(slots: Slot[], index: number, lines: string, indent: string): void {
    const next = slots[index];
    const end = this.lineEnd((slots.at(-1) as Slot).end);
    if (next) {
      this.splice(next.start, next.start, lines + indent);
    } else {
      this.splice(end, end, (this.text[end - 1] === "\n" ? "" : "\n") + indent + lines);
    }
  }

  private remove(slots: Slot[], index: number): void {
    const { start, end } = slots[index] as Slot;
    const lineStart = this.lineStart(start);
    const sharesLine = this.text.slice(lineStart, start).trim() !== "";
    if (sharesLine) {
      this.splice(start, slots[index + 1]?.start ?? end, "");
    } else {
      this.splice(lineStart, this.lineEnd(end), "");
    }
  }

  private splice(start: number, end: number, text: string): void {
    this.splices.push({ start, end, text: this.text.includes("\r\n") ? text.replace(/\r?\n/g, "\r\n") : text });
  }

  private lineStart(offset: number): number {
    return offset === 0 ? 0 : this.text.lastIndexOf("\n", offset - 1) + 1;
  }

  private lineEnd(offset: number): number {
    return this.text.indexOf("\n", offset - 1) + 1 || this.text.length;
  }

  private indentOf({ range: [start] }: SyntaxNode): string {
    return " ".repeat(start - this.lineStart(start));
  }
}

/** Changes YAML text so that it reads as `after`, touching only what must change. Comments and layout stay. */
export function patchYaml(file: string, original: string, after: unknown): string {
  if (original.includes("\r") && !original.includes("\n")) {
    return patchYaml(file, original.replaceAll("\r", "\n"), after).replaceAll("\n", "\r");
  }
  const text = original.replace(/^\ufeff/, "");
  const before = parseYaml(text);
  if (isDeepStrictEqual(before, after)) return original;
  const reason = whyUnsafeToRewrite(text, before);
  if (reason) {
    throw new MbtreeError(`Cannot edit ${file}, because ${reason}. Nothing was changed.`);
  }
  const { root } = new YamlSyntax(text);
  for (const keepLayout of [true, false]) {
    const patcher = new Patcher(text, keepLayout);
    if (root) {
      patcher.node(root, before, after, "", false);
    }
    const patched = applySplices(text, patcher.splices);
    if (isDeepStrictEqual(tryYaml(Buffer.from(patched)), after) && !whyUnsafeToRewrite(patched, after)) {
      return original.slice(0, original.length - text.length) + patched;
    }
  }
  throw new MbtreeError(
    `Cannot edit ${file} in place, probably because of its YAML anchors. Run mbtree fmt on it first.`,
  );
}
