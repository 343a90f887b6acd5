import { UsageError } from "../../base/errors.js";
import type { LineageOptions } from "../../lineage/lineage.js";
import type { LINEAGE_FORMATS } from "../../report/lineage.js";
import { command, formatOption, metadataOption, wholeNumber } from "../command.js";
import { isSourceArgument, metadataFrom, savedSource } from "../settings.js";
import { colorsFor, onProgress, printReport, warn } from "../terminal.js";

type Flags = LineageOptions & { format: keyof typeof LINEAGE_FORMATS };

export default command("lineage", ["content orders.total --downstream", "content --unused --metadata databases"])
  .argument("[source]", "a folder, an archive or `git:<ref>[:<path>]` (default: from `mbtree.yaml`)")
  .argument(
    "[target]",
    "an entity id, file or name, or the last parts of `db.schema.table.field` (default: show everything)",
  )
  .addOption(metadataOption())
  .option("--upstream", "only what the target uses")
  .option("--downstream", "only what uses the target")
  .option("--depth <steps>", "how many steps to follow from the target", wholeNumber)
  .option("--unused", "list the tables, snippets and models that no unarchived content uses")
  .addOption(formatOption(["text", "json", "mermaid", "dot", "dbt"]))
  .action(async (first: string | undefined, second: string | undefined, flags: Flags) => {
    const hasSource = first !== undefined && (second !== undefined || (await isSourceArgument(first)));
    const [source, target] = hasSource ? [first, second] : [await savedSource("source"), first];
    const [{ lineage }, { LINEAGE_FORMATS }] = await Promise.all([
      import("../../lineage/lineage.js"),
      import("../../report/lineage.js"),
    ]);
    const metadata = await metadataFrom(flags);
    if (flags.format === "dbt" && !metadata?.startsWith("dbt:")) {
      throw new UsageError("--format dbt needs --metadata dbt:<database>:<path>, for the names of the models.");
    }
    const result = await lineage({ ...flags, metadata, source, target, onProgress });
    warn(
      result.unanalysed.map(
        ({ noun, name, reason }) => `The SQL of the ${noun} "${name}" could not be analysed in full: ${reason}.`,
      ),
    );
    if (flags.format === "dbt" && !result.nodes.some(({ dbt }) => dbt)) {
      warn([`Nothing uses a table of ${metadata}. Check that the database is named as in Metabase.`]);
    }
    printReport(LINEAGE_FORMATS[flags.format](result, colorsFor(process.stdout)));
  });
