import { getManyValues, isMany, none } from "stream-chain/defs.js";
import { Assembler } from "stream-json/core/assembler.js";
import { jsonParser, type Token } from "stream-json/core/parser.js";
import { type Data, Verbatim } from "../base/data.js";
import { MbtreeError } from "../base/errors.js";
import { describeNonObject } from "./diagnose.js";
import { exactSpelling } from "./parse.js";

// Reads JSON of any size and shape. The extractors use the faster `runs.ts` instead.

const MAX_DEPTH = 1000;

export interface Streaming {
  /** Whether to stream the items under this top-level key. The items of a top-level list are always streamed. */
  isStreamed(section: string): boolean;
  /** Called for each streamed object or list, with its key if it has one. The item is not kept afterwards. */
  visit(item: unknown, section: string, key: string): void;
}

class ItemAssembler extends Assembler {
  constructor(private readonly streaming: Streaming | undefined) {
    super();
  }

  /** A number that a double would change keeps its digits. */
  override numberValue(text: string): void {
    const exact = text.length > 15 || text.includes(".") ? exactSpelling(text) : undefined;
    this.stringValue((exact === undefined ? Number(text) : new Verbatim(exact)) as unknown as string);
  }

  take(token: Token): void {
    const { streaming, stack, depth } = this;
    if (streaming && depth <= 3 && (token.name === "endObject" || token.name === "endArray")) {
      const isTopList = Array.isArray(stack[0]);
      const section = isTopList ? "" : `${stack[1]}`;
      if (isTopList ? depth === 2 : depth === 3 && streaming.isStreamed(section)) {
        streaming.visit(this.current, section, `${stack.at(-1) ?? ""}`);
        this.dropToLevel(depth - 1);
        return;
      }
    }
    this.consume(token);
  }
}

/** Parses JSON, without the items that were streamed. `name` is the subject of error messages. */
export async function readJson(
  name: string,
  chunks: AsyncIterable<Buffer>,
  streaming?: Streaming,
): Promise<Data | unknown[]> {
  const parse = jsonParser({ streamValues: false, maxDepth: MAX_DEPTH });
  const assembler = new ItemAssembler(streaming);
  const decoder = new TextDecoder();
  let start: Buffer | undefined;
  const feed = (text: string | typeof none): void => {
    let tokens: unknown;
    try {
      // The parser's types lack `none`, which marks the end of the input.
      tokens = parse(text as string);
    } catch {
      // The parser's message may quote the text, which may hold a secret.
      const isJson = /^\W{0,9}[[{]/.test(`${start ?? ""}`);
      const fault = text === none ? "is cut short." : "is not valid JSON.";
      throw new MbtreeError(`${name} ${isJson ? fault : describeNonObject(start ?? Buffer.alloc(0))}`);
    }
    for (const token of isMany(tokens) ? getManyValues(tokens) : []) assembler.take(token as Token);
  };
  for await (const chunk of chunks) {
    start ??= chunk.subarray(0, 200);
    feed(decoder.decode(chunk, { stream: true }));
  }
  feed(none);
  const value = assembler.current;
  if (typeof value !== "object" || value === null) {
    throw new MbtreeError(`${name} ${describeNonObject(start ?? Buffer.alloc(0))}`);
  }
  return value as Data | unknown[];
}
