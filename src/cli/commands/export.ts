import { Option } from "commander";
import { count } from "../../base/text.js";
import type { ExportOptions } from "../../server/export-options.js";
import { command, withOptions } from "../command.js";
import {
  type ConnectionFlags,
  CREDENTIALS_HELP,
  connectionOptions,
  logOptions,
  toConnectionOptions,
} from "../connection.js";
import { collectionOption, exportSwitches } from "../selection.js";
import { targetFrom } from "../settings.js";
import { note, print, warn } from "../terminal.js";
import { reportUpdate, updateOptions } from "../updating.js";

export default withOptions(command("export", ["content --no-data-model --fmt --prune", "backup.tgz -c 4,9"]), [
  ...connectionOptions(),
  collectionOption("only these collections and what is in them, by numeric id or entity id"),
  ...exportSwitches(),
  new Option("-f, --include-field-values", "include cached field values"),
  new Option("-s, --include-database-secrets", "include connection details, in clear text"),
  new Option("--dirname <name>", "the name of the folder inside the archive"),
  new Option("--via <way>", "how to read the server (default: serialization if the server has it)").choices([
    "serialization",
    "api",
  ]),
  ...logOptions(),
  ...updateOptions(),
])
  .argument("[target]", "a folder, or an archive ending in `.tgz`, `.tar.gz` or `.tar` (default: from `mbtree.yaml`)")
  .addHelpText("after", CREDENTIALS_HELP)
  .action(async (given: string | undefined, flags: ExportOptions & ConnectionFlags) => {
    const target = await targetFrom(given, "target");
    const { exportContent } = await import("../../server/export.js");
    const { isArchiveName } = await import("../../files/other-kind.js");
    const result = await exportContent({ ...flags, ...toConnectionOptions(flags), target });
    for (const text of result.notes) note(text);
    if (!isArchiveName(target)) return reportUpdate("Exported", result, flags);
    warn(result.warnings);
    print(
      `Exported ${count(result.files, "file")}${flags.dryRun ? " (dry run: nothing was written)" : ` into ${target}`}`,
    );
  });
