import { count } from "../../base/text.js";
import { command, dryRunOption } from "../command.js";
import { settings } from "../settings.js";
import { onProgress, print, printChanges, warn } from "../terminal.js";

export default command("fmt", ["content", "content --check"])
  .argument("[folder]", "a content tree (default: from `mbtree.yaml`, or this folder)")
  .option("--check", "list the changes without making them, and exit 1 if there are any")
  .addOption(dryRunOption())
  .action(async (given: string | undefined, flags: { check?: boolean; dryRun?: boolean }) => {
    const { fmt } = await import("../../edit/format.js");
    const folder = given ?? (await settings()).content ?? ".";
    const dryRun = flags.check || flags.dryRun;
    const { files, changes, warnings } = await fmt({ folder, dryRun, onProgress });
    warn(warnings);
    if (dryRun) printChanges(changes);
    print(
      `${dryRun ? "Checked" : "Formatted"} ${count(files, "file")}: ${changes.length} ${dryRun ? "would change" : "changed"}`,
    );
    if (flags.check && changes.length > 0) process.exitCode = 1;
  });
