import { count } from "../../base/text.js";
import type { DocsOptions } from "../../site/options.js";
import { command, metadataOption, ruleOption } from "../command.js";
import { levelsFrom, metadataIfPresent, settings } from "../settings.js";
import { onProgress, print, warn } from "../terminal.js";

const MAIN_KINDS = ["table", "column", "dashboard", "model", "metric", "question"];

export default command("docs", ["content --metadata databases --out site", "table_metadata.json --out site"])
  .argument(
    "[source]",
    "the content to read, or metadata without content (default: from `mbtree.yaml`, or this folder)",
  )
  .requiredOption("--out <folder>", "where to write: a new folder, an empty one, or an earlier site")
  .addOption(metadataOption())
  .option("--values", "include sampled values, which are real data; those of sensitive columns are never included")
  .addOption(ruleOption())
  .action(async (given: string | undefined, flags: DocsOptions & { rule?: string[] }) => {
    const saved = await settings();
    const source = given ?? saved.content ?? saved.metadata;
    const metadata = await metadataIfPresent(flags);
    const { docs } = await import("../../site/docs.js");
    const result = await docs({ ...flags, source, metadata, ...levelsFrom(saved, flags.rule), onProgress });
    warn(result.warnings);
    const kinds = MAIN_KINDS.flatMap((noun) => (result.counts[noun] ? count(result.counts[noun], noun) : []));
    print(`Wrote ${count(result.files, "file")}: ${[...kinds, count(result.findings, "finding")].join(", ")}`);
    print(`Open ${result.index}`);
  });
