import { Option } from "commander";
import type { DiffOptions } from "../../diff/diff.js";
import type { DIFF_FORMATS } from "../../report/diff.js";
import { command, formatOption, metadataOption } from "../command.js";
import { colorsFor, note, onProgress, printReport } from "../terminal.js";

type Flags = DiffOptions & {
  format: keyof typeof DIFF_FORMATS;
  stat?: boolean;
  exitCode?: boolean;
  failOn?: "breaking";
};

export default command("diff", [
  "git:main .",
  "old.tgz new.tgz --format markdown",
  "git:main:.metadata .metadata --content metabase --fail-on breaking",
])
  .argument("<before>", "a folder, an archive, git:<ref>[:<path>] or a table_metadata.json")
  .argument("<after>", "another source of the same kind")
  .addOption(formatOption(["text", "markdown", "json"]))
  .option("--stat", "show only how many of what changed")
  .option("--all", "also compare volatile keys, such as timestamps and cached columns")
  .option("--exit-code", "exit 1 if anything changed")
  .addOption(new Option("--fail-on <what>", "exit 1 only if a change breaks content").choices(["breaking"]))
  .option("--content <source>", "for two metadata sources: the content whose breakage to report")
  .addOption(metadataOption())
  .action(async (before: string, after: string, flags: Flags) => {
    const [{ diff }, { DIFF_FORMATS }] = await Promise.all([
      import("../../diff/diff.js"),
      import("../../report/diff.js"),
    ]);
    const result = await diff({ ...flags, before, after, requireImpact: Boolean(flags.failOn), onProgress });
    for (const text of result.notes) note(text);
    printReport(DIFF_FORMATS[flags.format](result, colorsFor(process.stdout), Boolean(flags.stat)));
    if (result.changes.some(({ breaks }) => flags.exitCode || (flags.failOn && breaks.length > 0)))
      process.exitCode = 1;
  });
