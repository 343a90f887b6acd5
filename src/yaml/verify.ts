import { isDeepStrictEqual } from "node:util";
import type { Document, Node, Scalar, YAMLMap } from "yaml";
import { type Data, isMap } from "../base/data.js";
import { yamlLibrary } from "./libraries.js";
import { parseEvents } from "./parse.js";
import { binaryValue, exactValue, plainValue, setEntry, setValue, TAG_PREFIX } from "./schema.js";

// Before a file is rewritten, a second, independent parser checks that it was read correctly.

class UnsupportedYaml extends Error {}

class SecondReader {
  constructor(
    private readonly document: Document,
    private readonly exact: boolean,
  ) {}

  value(node: unknown): unknown {
    const { isAlias, isSeq, isScalar } = yamlLibrary();
    if (node === null) {
      return this.resolve("");
    }
    if (isAlias(node)) {
      return this.value(node.resolve(this.document));
    }
    if (isSeq(node)) {
      return node.items.map((item) => this.value(item));
    }
    const tag = (node as Node).tag?.replace(TAG_PREFIX, "");
    if (isScalar(node)) {
      return this.scalar(node, tag);
    }
    const map = this.map(node as YAMLMap);
    return tag === "set" ? setValue(map, this.exact) : map;
  }

  private resolve(text: string): unknown {
    return this.exact ? exactValue(text) : plainValue(text);
  }

  private scalar({ source = "", type }: Scalar, tag: string | undefined): unknown {
    if (tag === "!") {
      throw new UnsupportedYaml("it has a bare ! tag, which parsers read differently");
    }
    if (tag === "binary") {
      return binaryValue(source, this.exact);
    }
    const isText = tag === undefined ? type !== "PLAIN" : tag === "str";
    return isText ? source : this.resolve(source);
  }

  private map({ items }: YAMLMap): Data {
    const map: Data = {};
    for (const { key, value } of items) {
      if (yamlLibrary().isScalar(key) && key.source === "<<" && key.type === "PLAIN") {
        const merged = [this.value(value)].flat().flatMap((other) => Object.entries(other as Data));
        for (const [name, item] of merged) {
          setEntry(map, name, Object.hasOwn(map, name) ? map[name] : item);
        }
        continue;
      }
      const name = this.value(key);
      if (Array.isArray(name) || isMap(name)) {
        throw new UnsupportedYaml("it has a list or a map as a key; put that key in quotes");
      }
      setEntry(map, String(name), this.value(value));
    }
    return map;
  }
}

/** Why the text cannot be trusted to mean `value`. Undefined if it can. */
export function whyUnsafeToRewrite(text: string, value: unknown, exact = false): string | undefined {
  const source = parseEvents(text).source.replace(/\r(?!\n)/g, "\n");
  const options = { schema: "failsafe", uniqueKeys: false, prettyErrors: false, resolveKnownTags: false };
  const document = yamlLibrary().parseDocument(source, options);
  const disagreement = "two YAML parsers disagree on what it means";
  if (document.errors.length > 0) {
    return disagreement;
  }
  try {
    return isDeepStrictEqual(new SecondReader(document, exact).value(document.contents), value)
      ? undefined
      : disagreement;
  } catch (error) {
    if (error instanceof UnsupportedYaml) {
      return error.message;
    }
    throw error;
  }
}
