import type { VALIDATE_FORMATS } from "../../report/validate.js";
import type { ValidateOptions } from "../../validate/validate.js";
import { command, formatOption, metadataOption, repeatable } from "../command.js";
import { colorsFor, note, onProgress, printReport } from "../terminal.js";

type Flags = ValidateOptions & { format: keyof typeof VALIDATE_FORMATS; strict?: boolean; rule?: string[] };

export default command("validate", [
  "metabase --metadata .metadata/databases",
  "export.tgz --strict --rule public-link=off",
])
  .argument("[source]", "a folder, an archive or git:<ref>[:<path>]", ".")
  .addOption(metadataOption())
  .option("--against <source>", "what the target holds already, which satisfies references")
  .addOption(formatOption(["text", "json", "github", "sarif"]))
  .option("--strict", "exit 1 on warnings too")
  .addOption(repeatable("--rule <id>=<level>", "set a rule to off, warning or error"))
  .action(async (source: string, flags: Flags) => {
    const [{ validate }, { VALIDATE_FORMATS }] = await Promise.all([
      import("../../validate/validate.js"),
      import("../../report/validate.js"),
    ]);
    const rules = Object.fromEntries((flags.rule ?? []).map((setting) => setting.split("=")));
    const result = await validate({ ...flags, source, rules, onProgress });
    for (const text of result.notes) note(text);
    printReport(VALIDATE_FORMATS[flags.format](result, colorsFor(process.stdout)));
    if (result.errors > 0 || (flags.strict && result.warnings > 0)) process.exitCode = 1;
  });
