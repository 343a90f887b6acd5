import type { InitOptions } from "../../setup/init.js";
import { command, dryRunOption } from "../command.js";
import { print, warn } from "../terminal.js";

export default command("init", ["", "--hook --workflow"])
  .option("--content <folder>", "the content tree (default: the one that `init` finds)")
  .option("--metadata <source>", "the warehouse's tables and fields (default: the metadata tree that `init` finds)")
  .option("--hook", "also write a pre-commit hook")
  .option("--workflow", "also write a GitHub workflow for pull requests")
  .addOption(dryRunOption())
  .action(async (flags: InitOptions) => {
    const { init } = await import("../../setup/init.js");
    const { done, warnings } = await init(flags);
    warn(warnings);
    for (const what of done) print(`${flags.dryRun ? "Would set up" : "Set up"} ${what}`);
    if (done.length === 0) print(warnings.length > 0 ? "Nothing was changed" : "Nothing to do: all is set up");
  });
