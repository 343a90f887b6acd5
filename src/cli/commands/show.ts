import type { SHOW_FORMATS } from "../../report/show.js";
import type { ShowOptions } from "../../show/show.js";
import { command, formatOption, metadataOption } from "../command.js";
import { metadataFrom } from "../settings.js";
import { colorsFor, onProgress, printReport } from "../terminal.js";

type Flags = ShowOptions & { format: keyof typeof SHOW_FORMATS };

export default command("show", ['metabase "Revenue by month"', "metabase orders --metadata .metadata --format json"])
  .argument("<source>", "content, or a source of tables alone")
  .argument("<name>", "an entity id, file or name, or the end of db.schema.table.field")
  .addOption(metadataOption())
  .addOption(formatOption(["text", "json"]))
  .action(async (source: string, name: string, flags: Flags) => {
    const { show } = await import("../../show/show.js");
    const { SHOW_FORMATS } = await import("../../report/show.js");
    printReport(
      SHOW_FORMATS[flags.format](
        await show({ ...flags, metadata: await metadataFrom(flags), source, name, onProgress }),
        colorsFor(process.stdout),
      ),
    );
  });
