import { createRequire } from "node:module";

const LARGE_HEAP_BYTES = 100e6;

let isLimited = "bun" in process.versions;

/**
 * Left alone, V8 lets the heap grow to four times what is in use. The flag that stops this also makes Node
 * discard its compiled built-in modules, so only a run that has grown large sets it.
 */
export function limitHeapGrowth(): void {
  if (isLimited || process.memoryUsage().heapUsed < LARGE_HEAP_BYTES) return;
  isLimited = true;
  createRequire(import.meta.url)("node:v8").setFlagsFromString("--heap-growing-percent=15");
}
