import { createRequire } from "node:module";
import type { Progress } from "../base/progress.js";

const LOW_MEMORY_FLAGS = "--heap-growing-percent=10 --semi-space-growth-factor=1";
const LARGE_HEAP_BYTES = 100e6;
/** The flags take effect at the next garbage collection, so a long run must set them before its heap grows. */
const LONG_RUN_SECONDS = 2;

const MANY_FILES = 2000;

const NEVER_OPTIMIZE_BUDGET = 2_000_000_000;
const USUAL_BUDGET = 13_000_000;

let isLimited = false;
let isTuned = false;

/** Bun has no such flags. */
function setFlags(flags: string): void {
  if (!("bun" in process.versions)) createRequire(import.meta.url)("node:v8").setFlagsFromString(flags);
}

/**
 * Left alone, V8 lets the heap grow to four times what is in use. Setting a flag also makes Node discard its
 * compiled built-in modules, so only a large or long run does it.
 */
export function limitHeapGrowth(): void {
  const isLong = !isTuned && process.uptime() >= LONG_RUN_SECONDS;
  if (isLimited || (!isLong && process.memoryUsage().heapUsed < LARGE_HEAP_BYTES)) return;
  isLimited = true;
  setFlags(LOW_MEMORY_FLAGS);
}

/**
 * V8 compiles `map` and `filter` into their callers, for the kinds of array that it has seen so far. Documents keep
 * bringing other kinds, and compiling those callers again takes a seventh of the processor time of a large `validate`.
 */
export function tuneForManyFiles({ unit, total = 0 }: Progress): void {
  if (isTuned || unit !== "files" || total < MANY_FILES) return;
  isTuned = true;
  setFlags("--no-turbo-inline-array-builtins");
  // The size of this job is known early, so a milder limit will do until the heap is large.
  if (!isLimited) setFlags("--heap-growing-percent=30");
}

/** Optimizing the SQL parser takes over half a second, which the process waits for on exit, and gains nothing. */
export function leaveParserUnoptimized(isLoading: unknown): void {
  setFlags(`--wasm-tiering-budget=${isLoading ? NEVER_OPTIMIZE_BUDGET : USUAL_BUDGET}`);
}
