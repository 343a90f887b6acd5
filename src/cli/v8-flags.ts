import { createRequire } from "node:module";
import type { Progress } from "../base/progress.js";

const LOW_MEMORY_FLAGS = "--heap-growing-percent=10 --semi-space-growth-factor=1";
const LARGE_HEAP_BYTES = 100e6;
const LARGE_INPUT_BYTES = 50e6;
const MANY_FILES = 2000;
const LONG_RUN_SECONDS = 2;

const NEVER_OPTIMIZE_BUDGET = 2_000_000_000;
const USUAL_BUDGET = 13_000_000;

let isLimited = false;
let hasManyFiles = false;

/** Bun has no such flags. */
function setFlags(flags: string): void {
  if (!("bun" in process.versions)) createRequire(import.meta.url)("node:v8").setFlagsFromString(flags);
}

/**
 * Left alone, V8 lets the heap grow to four times what is in use. Setting a flag also makes Node discard its
 * compiled built-in modules, so only a large or long run does it. The flags take effect at the next garbage
 * collection, so they are set as soon as the input is known to be large. A fast machine would otherwise have grown
 * its heap before the run counts as long.
 */
export function tuneV8({ unit, done, total = done }: Progress): void {
  if (unit === "files" && total >= MANY_FILES) tuneForManyFiles();
  if (isLimited) return;
  isLimited =
    (unit === "bytes" && total >= LARGE_INPUT_BYTES) ||
    (!hasManyFiles && process.uptime() >= LONG_RUN_SECONDS) ||
    process.memoryUsage().heapUsed >= LARGE_HEAP_BYTES;
  if (isLimited) setFlags(LOW_MEMORY_FLAGS);
}

function tuneForManyFiles(): void {
  if (hasManyFiles) return;
  hasManyFiles = true;
  // V8 compiles `map` and `filter` into their callers, for the kinds of array that it has seen so far. Documents keep
  // bringing other kinds, and compiling those callers again takes a seventh of the processor time of a large `validate`.
  setFlags("--no-turbo-inline-array-builtins");
  // A milder limit costs less time, and is enough until the heap is large.
  if (!isLimited) setFlags("--heap-growing-percent=30");
}

/** Optimizing the SQL parser takes over half a second, which the process waits for on exit, and gains nothing. */
export function leaveParserUnoptimized(isLoading: unknown): void {
  setFlags(`--wasm-tiering-budget=${isLoading ? NEVER_OPTIMIZE_BUDGET : USUAL_BUDGET}`);
}
