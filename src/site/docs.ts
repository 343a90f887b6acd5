import type { DocsOptions, DocsResult } from "./options.js";

/** Writes a static site of the warehouse and its content. Its code is loaded only now, as no other job needs it. */
export async function docs(options: DocsOptions): Promise<DocsResult> {
  return (await import("./build.js")).buildSite(options);
}
