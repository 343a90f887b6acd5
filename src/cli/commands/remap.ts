import type { RemapOptions } from "../../edit/remap.js";
import { command, dryRunOption, metadataOption, withOptions } from "../command.js";
import { mappingOptions } from "../mapping.js";
import { collectionOption, commaList } from "../selection.js";
import { contentFrom, metadataFrom } from "../settings.js";
import { onProgress, warn } from "../terminal.js";
import { reportChanges } from "../updating.js";

export default withOptions(
  command("remap", ["content --database Staging=Production", "content --field orders.total=amount --dry-run"]),
  [
    ...mappingOptions(),
    collectionOption("only these collections and what is in them, by entity id or name"),
    commaList("--only <names>", "only these items, by entity id, file or name"),
    metadataOption(),
    dryRunOption(),
  ],
)
  .argument("[folder]", "a content tree (default: from `mbtree.yaml`)")
  .action(async (given: string | undefined, flags: RemapOptions) => {
    const folder = await contentFrom(given, "folder");
    const { remap, remapWarnings } = await import("../../edit/remap.js");
    const result = await remap({ ...flags, metadata: await metadataFrom(flags), folder, onProgress });
    warn(remapWarnings(result));
    reportChanges("Remapped", result.changes, flags);
  });
