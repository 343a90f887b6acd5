import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { pathToFileURL } from "node:url";
import { compileFunction } from "node:vm";
import { asMap, asText, lazy } from "../../base/data.js";
import { messageOf } from "../../base/errors.js";
import { loadingParser } from "../../base/progress.js";
import { UnreadableSql } from "./expand.js";

export type Parser = (sql: string, dialect: string) => unknown[];

interface Bindings {
  initSync(options: { module: unknown }): void;
  parse_sql(dialect: string, sql: string): unknown[];
}

// Node's types leave this global out.
declare const WebAssembly: { Module: new (bytes: Uint8Array) => unknown; RuntimeError: ErrorConstructor };

function readLibraryFile(name: string): Buffer {
  const entry = createRequire(import.meta.url).resolve("@guanmingchiu/sqlparser-ts");
  return readFileSync(new URL(`../wasm/${name}`, pathToFileURL(entry)));
}

/** The library's bindings hold one instance for good. Run as a function instead of a module, they give any number. */
function loadBindings(): () => Bindings {
  const source = readLibraryFile("sqlparser_rs_wasm.js");
  const body = source
    .toString()
    .replace(/^export \{.*$/gm, "")
    .replace(/^export /gm, "")
    .replaceAll("import.meta.url", "undefined");
  return compileFunction(`"use strict";${body}\nreturn { initSync, parse_sql };`) as () => Bindings;
}

/** A trap or a full stack stops the parser midway, and leaves its memory unfit for another query. */
function isCrash(error: unknown): boolean {
  return error instanceof WebAssembly.RuntimeError || error instanceof RangeError;
}

function createParser(): Parser {
  const createBindings = loadBindings();
  const bytes = readLibraryFile("sqlparser_rs_wasm_bg.wasm");
  loadingParser.publish(true);
  const module = new WebAssembly.Module(bytes);
  const instantiate = (): Bindings => {
    const fresh = createBindings();
    fresh.initSync({ module });
    return fresh;
  };
  let instance: Bindings | undefined = instantiate();
  loadingParser.publish(false);
  return (sql, dialect) => {
    instance ??= instantiate();
    try {
      return instance.parse_sql(dialect, sql);
    } catch (error) {
      if (!isCrash(error)) throw new Error(asText(asMap(error).message) ?? messageOf(error));
      instance = undefined;
      throw new UnreadableSql("the parser cannot hold it, probably for a chain of many hundreds of OR, AND or +");
    }
  };
}

/** The parser is 4 MB of WebAssembly, so it is loaded only when there is SQL to read. */
export const loadParser = lazy(createParser);
