import { Option } from "commander";
import { count } from "../../base/text.js";
import type { ImportOptions } from "../../server/import.js";
import { command, withOptions } from "../command.js";
import {
  type ConnectionFlags,
  CREDENTIALS_HELP,
  connectionOptions,
  logOptions,
  toConnectionOptions,
} from "../connection.js";
import { packOptions } from "../selection.js";
import { contentFrom, metadataIfPresent, settings } from "../settings.js";
import { colorsFor, fail, note, print, printReport, warn } from "../terminal.js";

export default withOptions(command("import", ["content --dry-run", "content --no-settings --backup before.tgz"]), [
  ...connectionOptions(),
  new Option(
    "--dry-run",
    "import nothing; list what would be created, overwritten and left as it is, and what the server lacks, including databases and tables",
  ),
  new Option("--backup <archive>", "first export the server to this archive, and stop if that fails or has no YAML"),
  new Option("--no-validate", "do not check the content first"),
  new Option("--force", "send content even to a server that is too old for it"),
  new Option("--no-reindex", "do not rebuild the search index afterwards"),
  ...logOptions(),
  ...packOptions(),
])
  .argument("[source]", "a folder, an archive or `git:<ref>[:<path>]` (default: from `mbtree.yaml`)")
  .addHelpText("after", CREDENTIALS_HELP)
  .action(async (given: string | undefined, flags: ImportOptions & ConnectionFlags) => {
    const source = await contentFrom(given, "source");
    const { rules, overrides } = await settings();
    const [{ importContent }, { findingsAsText }, { planAsText }] = await Promise.all([
      import("../../server/import.js"),
      import("../../report/findings.js"),
      import("../../report/plan.js"),
    ]);
    const { imported, files, skipped, validation, plan, warnings, archived } = await importContent({
      ...flags,
      ...toConnectionOptions(flags),
      source,
      rules,
      overrides,
      metadata: await metadataIfPresent(flags),
    });
    const colors = colorsFor(process.stdout);
    const errors = validation?.errors ?? 0;
    for (const text of plan ? [] : (validation?.notes ?? [])) note(text);
    warn(warnings);
    if (validation?.findings.length) printReport(`${findingsAsText(validation, colors)}\n`);
    for (const item of plan || imported ? (archived ?? []) : []) {
      print(`${plan ? "Would send" : "Sent"} as archived: ${item}`);
    }
    if (files === 0) {
      print(`Nothing to import: nothing has changed since ${flags.since}`);
    } else if (plan) {
      printReport(planAsText(plan, errors, colors));
    } else if (!imported) {
      fail("Nothing was imported. Correct the errors, or use --no-validate.");
    } else if (skipped > 0) {
      print(`Partly imported: the server skipped ${skipped} of ${count(files, "file")}`);
    } else {
      print(`Imported ${count(files, "file")}`);
    }
    if (errors + skipped > 0) process.exitCode = 1;
  });
