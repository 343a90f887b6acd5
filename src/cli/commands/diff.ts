import type { DiffOptions } from "../../diff/diff.js";
import type { DIFF_FORMATS } from "../../report/diff.js";
import { command, formatOption } from "../command.js";
import { colorsFor, note, onProgress, printReport } from "../terminal.js";

type Flags = DiffOptions & { format: keyof typeof DIFF_FORMATS; stat?: boolean; exitCode?: boolean };

export default command("diff", "Show what changed, by entity, without noise", [
  "git:main .",
  "old.tgz new.tgz --format markdown",
])
  .argument("<before>", "a folder, an archive, git:<ref>[:<path>] or a table_metadata.json")
  .argument("<after>", "another source of the same kind")
  .addOption(formatOption(["text", "markdown", "json"]))
  .option("--stat", "show only how many of what changed")
  .option("--all", "also compare volatile keys, such as timestamps and cached columns")
  .option("--exit-code", "exit 1 if anything changed")
  .action(async (before: string, after: string, flags: Flags) => {
    const [{ diff }, { DIFF_FORMATS }] = await Promise.all([
      import("../../diff/diff.js"),
      import("../../report/diff.js"),
    ]);
    const result = await diff({ ...flags, before, after, onProgress });
    for (const text of result.notes) note(text);
    printReport(DIFF_FORMATS[flags.format](result, colorsFor(process.stdout), Boolean(flags.stat)));
    if (flags.exitCode && result.changes.length > 0) process.exitCode = 1;
  });
