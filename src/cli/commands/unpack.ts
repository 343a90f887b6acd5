import type { UpdateOptions } from "../../archive/unpack.js";
import { command, withOptions } from "../command.js";
import { selectionOptions } from "../selection.js";
import { onProgress } from "../terminal.js";
import { reportUpdate, updateOptions } from "../updating.js";

export default withOptions(command("unpack", ["export.tgz metabase --prune"]), [
  ...selectionOptions(),
  ...updateOptions(),
])
  .argument("<archive>", "an export")
  .argument("<folder>", "where the tree goes")
  .action(async (archive: string, folder: string, flags: UpdateOptions) => {
    const { unpack } = await import("../../archive/unpack.js");
    reportUpdate("Unpacked", await unpack({ ...flags, archive, folder, onProgress }), flags);
  });
