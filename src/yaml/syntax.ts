import type * as Library from "yaml";
import type { Path } from "../base/data.js";
import { yamlLibrary } from "./libraries.js";
import { parseEvents } from "./parse.js";

// Source positions. The `yaml` library has them but is slow to load and to run, so only files that have
// findings or edits come here.

export type SyntaxNode = Library.ParsedNode;

export interface SourceScalar {
  path: Path;
  isKey: boolean;
  isPlain: boolean;
  source: string;
  start: number;
}

export class YamlSyntax {
  readonly root: SyntaxNode | null;
  private readonly lines = new (yamlLibrary().LineCounter)();

  constructor(readonly text: string) {
    const options = { schema: "failsafe", uniqueKeys: false, prettyErrors: false, lineCounter: this.lines };
    this.root = yamlLibrary().parseDocument(text.replace(/\r(?!\n)/g, "\n"), options).contents;
  }

  lineAt(offset: number): number {
    return this.lines.linePos(offset).line || 1;
  }

  /** The line of the value at `path`, or of the nearest thing around it, and the value as it is spelled there. */
  find(path: Path): { line: number; source: string } {
    const { isMap, isSeq, isScalar } = yamlLibrary();
    let node: SyntaxNode | null | undefined = this.root;
    let offset = 0;
    for (const step of path) {
      const parent = node as SyntaxNode | null | undefined;
      const pair = isMap(parent)
        ? parent.items.findLast(({ key }) => isScalar(key) && key.value === `${step}`)
        : undefined;
      node = isSeq(parent) ? parent.items[Number(step)] : pair?.value;
      offset = (pair?.key ?? node)?.range[0] ?? offset;
    }
    return { line: this.lineAt(offset), source: node ? this.text.slice(node.range[0], node.range[1]) : "" };
  }

  *scalars(node: SyntaxNode | null = this.root, path: Path = [], isKey = false): Generator<SourceScalar> {
    const { isMap, isSeq, isScalar } = yamlLibrary();
    if (isScalar(node)) {
      const [start, end] = node.range;
      yield { path, isKey, isPlain: node.type === "PLAIN" && !node.tag, source: this.text.slice(start, end), start };
    } else if (isSeq(node)) {
      for (const [index, item] of node.items.entries()) yield* this.scalars(item, [...path, index]);
    } else if (isMap(node)) {
      for (const { key, value } of node.items) {
        yield* this.scalars(key, [...path, String(key)], true);
        yield* this.scalars(value, [...path, String(key)]);
      }
    }
  }
}

export function hasComments(text: string): boolean {
  if (!/(?:^|\s)#/.test(text.replace(/^\ufeff/, ""))) return false;
  const { Lexer, CST } = yamlLibrary();
  let isScalarNext = false;
  for (const token of new Lexer().lex(parseEvents(text).source)) {
    if (!isScalarNext && token.startsWith("#")) return true;
    isScalarNext = token === CST.SCALAR;
  }
  return false;
}
