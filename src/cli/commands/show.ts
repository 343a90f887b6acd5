import type { SHOW_FORMATS } from "../../report/show.js";
import type { ShowOptions } from "../../show/show.js";
import { command, formatOption, metadataOption } from "../command.js";
import { metadataFrom, required, savedSource } from "../settings.js";
import { colorsFor, onProgress, printReport } from "../terminal.js";

type Flags = ShowOptions & { format: keyof typeof SHOW_FORMATS };

export default command("show", ['content "Revenue by month"', "content orders --metadata databases --format json"])
  .usage("[options] [source] <name>")
  .argument("[source]", "the content to read, or metadata without content (default: from `mbtree.yaml`)")
  .argument("[name]", "an entity id, file or name, or the last parts of `db.schema.table.field`")
  .addOption(metadataOption())
  .addOption(formatOption(["text", "json"]))
  .action(async (first: string | undefined, second: string | undefined, flags: Flags) => {
    const source = first !== undefined && second !== undefined ? first : await savedSource("source", "name");
    const name = required(second ?? first, "name");
    const { show } = await import("../../show/show.js");
    const { SHOW_FORMATS } = await import("../../report/show.js");
    printReport(
      SHOW_FORMATS[flags.format](
        await show({ ...flags, metadata: await metadataFrom(flags), source, name, onProgress }),
        colorsFor(process.stdout),
      ),
    );
  });
