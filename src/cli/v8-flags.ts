import { createRequire } from "node:module";

const LOW_MEMORY_FLAGS = "--heap-growing-percent=10 --semi-space-growth-factor=1";
/** With the usual budget of 920, compiling the rules takes a third of a long `validate`'s processor time. */
const LESS_INLINING_FLAG = "--max-inlined-bytecode-size-cumulative=250";
const LARGE_HEAP_BYTES = 100e6;
/** The flags take effect at the next garbage collection, so a long run must set them before its heap grows. */
const LONG_RUN_SECONDS = 2;

const NEVER_OPTIMIZE_BUDGET = 2_000_000_000;
const USUAL_BUDGET = 13_000_000;

let isLimited = false;

/** Bun has no such flags. */
function setFlags(flags: string): void {
  if (!("bun" in process.versions)) createRequire(import.meta.url)("node:v8").setFlagsFromString(flags);
}

/**
 * Left alone, V8 lets the heap grow to four times what is in use. Setting a flag also makes Node discard its
 * compiled built-in modules, so only a large or long run does it.
 */
export function limitHeapGrowth(): void {
  if (isLimited || (process.uptime() < LONG_RUN_SECONDS && process.memoryUsage().heapUsed < LARGE_HEAP_BYTES)) return;
  isLimited = true;
  setFlags(`${LOW_MEMORY_FLAGS} ${LESS_INLINING_FLAG}`);
}

/** Optimizing the SQL parser takes over half a second, which the process waits for on exit, and gains nothing. */
export function leaveParserUnoptimized(isLoading: unknown): void {
  setFlags(`--wasm-tiering-budget=${isLoading ? NEVER_OPTIMIZE_BUDGET : USUAL_BUDGET}`);
}
