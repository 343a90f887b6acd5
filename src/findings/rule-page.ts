import { readFileSync } from "node:fs";
import { bundled } from "../files/bundled.js";

/** From the root of the package. `npm run docs` writes these pages. */
export function rulePagePath(id: string): string {
  return `docs/rules/${id}.md`;
}

/** A rule's page from its first section on, as Markdown. Reports carry it, so that it can be read without a network. */
export function rulePage(id: string): string {
  const page = readFileSync(bundled(rulePagePath(id)), "utf8");
  return page.slice(page.indexOf("\n## ")).trim();
}
