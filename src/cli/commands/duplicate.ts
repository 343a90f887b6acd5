import { Option } from "commander";
import { count } from "../../base/text.js";
import type { DuplicateOptions } from "../../edit/duplicate.js";
import { command, dryRunOption, metadataOption, withOptions } from "../command.js";
import { mappingOptions } from "../mapping.js";
import { metadataFrom } from "../settings.js";
import { onProgress, warn } from "../terminal.js";
import { noteStale, reportChanges } from "../updating.js";

export default withOptions(
  command("duplicate", ["metabase Template --name Acme --into Tenants --database Demo=Acme"]),
  [
    new Option("--name <name>", "the name of the copy").makeOptionMandatory(),
    new Option("--into <collection>", "the collection to put it in, or root (default: the original's)"),
    new Option("--deep", "also copy the questions, models and metrics that it uses"),
    new Option("--random-ids", "make a copy that no later run updates"),
    new Option("--prune", "remove what an earlier copy holds and the original does not"),
    ...mappingOptions(),
    metadataOption(),
    dryRunOption(),
  ],
)
  .argument("<folder>", "a content tree")
  .argument("<entity>", "its entity id, file or name")
  .action(async (folder: string, entity: string, flags: DuplicateOptions) => {
    const [{ duplicate }, { remapWarnings }] = await Promise.all([
      import("../../edit/duplicate.js"),
      import("../../edit/remap.js"),
    ]);
    const result = await duplicate({ ...flags, metadata: await metadataFrom(flags), folder, entity, onProgress });
    warn(remapWarnings(result));
    reportChanges(
      `Copied ${count(result.entities, "entity", "entities")} to ${result.file} (${result.id})`,
      result.changes,
      flags,
    );
    noteStale(result.stale, flags);
  });
