import { createRequire } from "node:module";

const THRIFTY_FLAGS = "--heap-growing-percent=10 --semi-space-growth-factor=1";
const LARGE_HEAP_BYTES = 100e6;
/** The flags count from the next collection on, so a long run must set them before its heap takes a leap. */
const LONG_RUN_SECONDS = 2;

let isLimited = "bun" in process.versions;

/**
 * Left alone, V8 lets the heap grow to four times what is in use. Setting a flag also makes Node discard its
 * compiled built-in modules, so only a large or long run does it.
 */
export function limitHeapGrowth(): void {
  if (isLimited || (process.uptime() < LONG_RUN_SECONDS && process.memoryUsage().heapUsed < LARGE_HEAP_BYTES)) return;
  isLimited = true;
  createRequire(import.meta.url)("node:v8").setFlagsFromString(THRIFTY_FLAGS);
}
