import type { PackOptions } from "../../archive/pack.js";
import { UsageError } from "../../base/errors.js";
import { count } from "../../base/text.js";
import { command, withOptions } from "../command.js";
import { packOptions } from "../selection.js";
import { contentFrom, metadataIfPresent, required } from "../settings.js";
import { onProgress, print, warn } from "../terminal.js";

export default withOptions(
  command("pack", ["content content.tgz", "content content.tgz --no-settings --no-data-model"]),
  packOptions(),
)
  .usage("[options] [folder] <archive>")
  .argument("[folder]", "a content tree (default: from `mbtree.yaml`)")
  .argument("[archive]", "the `.tgz` file to write")
  .action(async (first: string | undefined, second: string | undefined, flags: PackOptions) => {
    const folder = await contentFrom(second === undefined ? undefined : first, "folder", "archive");
    const archive = required(second ?? first, "archive");
    const { isArchiveName } = await import("../../files/other-kind.js");
    if (second === undefined && !isArchiveName(archive)) {
      throw new UsageError("Name the archive to write, such as content.tgz.");
    }
    const metadata = flags.map === undefined ? undefined : await metadataIfPresent(flags);
    const { pack } = await import("../../archive/pack.js");
    const { files, warnings, archived = [] } = await pack({ ...flags, metadata, folder, archive, onProgress });
    warn(warnings);
    for (const item of archived) print(`Packed as archived: ${item}`);
    print(`Packed ${count(files, "file")} into ${archive}`);
  });
