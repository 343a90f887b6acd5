import { Option } from "commander";
import { count } from "../../base/text.js";
import type { DuplicateOptions } from "../../edit/duplicate.js";
import { command, dryRunOption, metadataOption, withOptions } from "../command.js";
import { mappingOptions } from "../mapping.js";
import { contentFrom, metadataFrom, required } from "../settings.js";
import { onProgress, warn } from "../terminal.js";
import { noteStale, reportChanges } from "../updating.js";

export default withOptions(command("duplicate", ["content Template --name Acme --into Tenants --database Demo=Acme"]), [
  new Option("--name <name>", "the name of the copy").makeOptionMandatory(),
  new Option("--into <collection>", "the collection to put it in, or `root` (default: the original's)"),
  new Option("--deep", "also copy the questions, models and metrics that it uses, and put them with the copy"),
  new Option("--random-ids", "use random ids, for an independent copy that no later run updates"),
  new Option("--prune", "remove from an earlier copy what the original no longer has"),
  ...mappingOptions(),
  metadataOption(),
  dryRunOption(),
])
  .usage("[options] [folder] <entity>")
  .argument("[folder]", "a content tree (default: from `mbtree.yaml`)")
  .argument("[entity]", "what to copy: its entity id, file or name")
  .action(async (first: string | undefined, second: string | undefined, flags: DuplicateOptions) => {
    const folder = await contentFrom(second === undefined ? undefined : first, "folder", "entity");
    const entity = required(second ?? first, "entity");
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
