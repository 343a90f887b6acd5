import type { UpdateOptions } from "../../archive/unpack.js";
import { command, withOptions } from "../command.js";
import { selectionOptions } from "../selection.js";
import { targetFrom } from "../settings.js";
import { onProgress } from "../terminal.js";
import { reportUpdate, updateOptions } from "../updating.js";

export default withOptions(command("unpack", ["export.tgz content --prune"]), [
  ...selectionOptions(),
  ...updateOptions(),
])
  .argument("<archive>", "an archive that Metabase exported")
  .argument("[folder]", "the content tree to write or update (default: from `mbtree.yaml`)")
  .action(async (archive: string, given: string | undefined, flags: UpdateOptions) => {
    const folder = await targetFrom(given, "archive", "folder");
    const { unpack } = await import("../../archive/unpack.js");
    reportUpdate("Unpacked", await unpack({ ...flags, archive, folder, onProgress }), flags);
  });
