import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { compileFunction } from "node:vm";
import { lazy } from "../../../base/data.js";
import { loadingParser } from "../../../base/progress.js";

// Postgres's own parser, which is asked only whether a query is well formed.

export interface Refusal {
  message: string;
  offset: number;
}

interface Bindings {
  HEAPU8: Uint8Array;
  _malloc(size: number): number;
  _free(pointer: number): void;
  _wasm_parse_query_raw(sql: number): number;
  _wasm_free_parse_result(result: number): void;
  getValue(pointer: number, type: "i32"): number;
  UTF8ToString(pointer: number): string;
}

// Node's types leave this global out.
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => unknown;
  Instance: new (module: unknown, imports: unknown) => unknown;
};

/** Where libpg_query's `PgQueryParseResult` has its error, and where that has its position. */
const ERROR_OFFSET = 8;
const POSITION_OFFSET = 16;

function readLibraryFile(name: string): Buffer {
  return readFileSync(createRequire(import.meta.url).resolve(`libpg-query/wasm/${name}`));
}

/**
 * Rules are synchronous. The bindings need not wait for a module that is compiled already, so their `await`s are
 * removed.
 */
const loadInstantiate = lazy((): (() => Bindings) => {
  const source = readLibraryFile("libpg-query.js")
    .toString()
    .replace("wasmExports=await createWasm();await run();", "createWasm();run();");
  const start = compileFunction(`${source}\nreturn PgQueryModule;`)();
  const module = new WebAssembly.Module(readLibraryFile("libpg-query.wasm"));
  return () => {
    const bindings = {
      instantiateWasm: (imports: unknown, receive: (instance: unknown) => void): void =>
        receive(new WebAssembly.Instance(module, imports)),
      print: (): void => {},
      printErr: (): void => {},
    };
    start(bindings);
    return bindings as unknown as Bindings;
  };
});

function refusalBy(parser: Bindings, sql: string): Refusal | undefined {
  const bytes = Buffer.from(`${sql}\0`);
  const input = parser._malloc(bytes.length);
  parser.HEAPU8.set(bytes, input);
  const result = parser._wasm_parse_query_raw(input);
  const error = result && parser.getValue(result + ERROR_OFFSET, "i32");
  const message = error && parser.UTF8ToString(parser.getValue(error, "i32"));
  const position = error && parser.getValue(error + POSITION_OFFSET, "i32");
  parser._wasm_free_parse_result(result);
  parser._free(input);
  // The position counts characters from 1. An error without one is a limit of this build.
  if (!message || position < 1) return undefined;
  return { message, offset: [...sql].slice(0, position - 1).join("").length };
}

let instance: Bindings | undefined;

/** Undefined if Postgres reads the SQL, or if that cannot be told. */
export function postgresRefusal(sql: string): Refusal | undefined {
  if (!instance) {
    loadingParser.publish(true);
    instance = loadInstantiate()();
    loadingParser.publish(false);
  }
  try {
    return refusalBy(instance, sql);
  } catch {
    // A trap or a full stack leaves the parser's memory unfit for another query.
    instance = undefined;
    return undefined;
  }
}
