import { join } from "node:path";
import { MbtreeError } from "../base/errors.js";
import { count } from "../base/text.js";
import { halfChanged, type Step } from "../files/apply.js";
import { examine } from "../findings/examine.js";
import { HEALTH_RULES } from "../findings/rules/index.js";
import { openTree, openWarehouse, warehouseOf } from "../project/open-tree.js";
import type { Site } from "./data.js";
import { dataFiles } from "./data-files.js";
import { writeSite } from "./folder.js";
import type { DocsOptions, DocsResult } from "./options.js";

export async function buildSite(options: DocsOptions): Promise<DocsResult> {
  const { source = ".", out, overrides } = options;
  const warnings: string[] = [];
  let site: Site | undefined;
  // The source is read only once the folder has been accepted.
  async function* files(): AsyncGenerator<Step> {
    const tree = await openTree(source, options);
    if (tree.kind === "metadata" && options.metadata !== undefined && options.metadata !== source) {
      warnings.push(`${source} holds tables and no content, so ${options.metadata} was not used.`);
    }
    const metadata =
      tree.kind === "metadata"
        ? await warehouseOf(tree, options)
        : await openWarehouse(options.metadata ?? tree.metadataBeside, options);
    const rules = { ...Object.fromEntries(HEALTH_RULES.map((id) => [id, "warning" as const])), ...options.rules };
    // Health is of the content. Checking a metadata tree too would read every table twice.
    const content = tree.kind === "content" ? tree : { ...tree, source: { ...tree.source, paths: [] } };
    const examination = await examine({ tree: content, metadata }, undefined, { ...options, rules, overrides });
    const { unreadable } = examination;
    if (unreadable.length > 0) {
      warnings.push(`Left out ${count(unreadable.length, "file")} that could not be read, such as ${unreadable[0]}.`);
    }
    warnings.push(...halfChanged(tree.source.folder), ...(tree.notes ?? []), ...(tree.unknown ?? []));
    site = yield* dataFiles(examination, options);
    if (site.counts.length === 0) throw new MbtreeError(`${source} holds no tables and no content to make a site of.`);
  }
  const written = await writeSite(out, files(), options);
  const { counts, health } = site as Site;
  return {
    index: join(out, "index.html"),
    files: written.files,
    counts: Object.fromEntries(counts.map((kind) => [kind.noun, kind.count])),
    findings: health.reduce((sum, group) => sum + group.count, 0),
    warnings: [...written.warnings, ...warnings],
  };
}
