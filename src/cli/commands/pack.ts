import type { PackOptions } from "../../archive/pack.js";
import { count } from "../../base/text.js";
import { command, withOptions } from "../command.js";
import { packOptions } from "../selection.js";
import { onProgress, print, warn } from "../terminal.js";

export default withOptions(
  command("pack", ["metabase metabase.tgz", "metabase content.tgz --no-settings --no-data-model"]),
  packOptions(),
)
  .argument("<folder>", "a content tree")
  .argument("<archive>", "the .tgz to write")
  .action(async (folder: string, archive: string, flags: PackOptions) => {
    const { pack } = await import("../../archive/pack.js");
    const { files, warnings, archived = [] } = await pack({ ...flags, folder, archive, onProgress });
    warn(warnings);
    for (const item of archived) print(`Packed as archived: ${item}`);
    print(`Packed ${count(files, "file")} into ${archive}`);
  });
