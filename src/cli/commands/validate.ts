import { join } from "node:path";
import { count } from "../../base/text.js";
import type { VALIDATE_FORMATS } from "../../report/validate.js";
import type { ValidateOptions } from "../../validate/validate.js";
import { command, formatOption, metadataOption, ruleOption } from "../command.js";
import { levelsFrom, settings } from "../settings.js";
import { colorsFor, note, onProgress, printReport } from "../terminal.js";

type Flags = ValidateOptions & { format: keyof typeof VALIDATE_FORMATS; strict?: boolean; rule?: string[] };

async function suggestion(root: string | undefined): Promise<string[]> {
  const { findTrees } = await import("../../setup/find-trees.js");
  const [only, another] = root === undefined ? [] : findTrees(join(root, ".."), 2, "metadata").metadata;
  return only && !another ? [`There is a metadata tree in ${only}.`] : [];
}

export default command("validate", ["content --metadata databases", "export.tgz --strict --rule public-link=off"])
  .argument("[source]", "a folder, an archive or `git:<ref>[:<path>]` (default: from `mbtree.yaml`, or this folder)")
  .addOption(metadataOption())
  .option(
    "--against <source>",
    "content that your Metabase already has, so that references to it do not count as missing",
  )
  .option("--since <source>", "report only the findings that this earlier source does not have")
  .addOption(formatOption(["text", "json", "github", "sarif"]))
  .option("--strict", "exit 1 on warnings too")
  .addOption(ruleOption())
  .action(async (given: string | undefined, flags: Flags) => {
    const [{ validate }, { VALIDATE_FORMATS }] = await Promise.all([
      import("../../validate/validate.js"),
      import("../../report/validate.js"),
    ]);
    const saved = await settings();
    const source = given ?? saved.content ?? saved.metadata ?? ".";
    const metadata = (flags.metadata ?? (source === saved.metadata ? "" : saved.metadata)) || undefined;
    const result = await validate({ ...flags, source, metadata, ...levelsFrom(saved, flags.rule), onProgress });
    const hint = result.unchecked.length > 0 && !metadata ? await suggestion(result.root) : [];
    for (const text of [...result.notes, ...hint]) note(text);
    if (result.old !== undefined) note(`Left out ${count(result.old, "old finding")}, which ${flags.since} has too.`);
    printReport(VALIDATE_FORMATS[flags.format](result, colorsFor(process.stdout)));
    if (result.errors > 0 || (flags.strict && result.warnings > 0)) process.exitCode = 1;
  });
