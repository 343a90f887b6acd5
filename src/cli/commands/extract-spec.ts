import { command } from "../command.js";
import { print } from "../terminal.js";

export default command("extract-spec", ["--file docs/metabase-format.md"])
  .option("--file <path>", "the file to write", "./spec.md")
  .action(async (flags: { file: string }) => {
    const { extractSpec } = await import("../../files/bundled.js");
    print(`Spec extracted to ${(await extractSpec(flags)).file}`);
  });
