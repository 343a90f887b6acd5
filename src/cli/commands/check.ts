import { Option } from "commander";
import type { CheckOptions } from "../../check/check.js";
import type { CHECK_FORMATS } from "../../report/check.js";
import { command, formatOption, metadataOption, ruleOption } from "../command.js";
import { levelsFrom, metadataIfPresent, settings } from "../settings.js";
import { colorsFor, note, onProgress, printReport } from "../terminal.js";

type Flags = CheckOptions & { format: keyof typeof CHECK_FORMATS | "html"; failOn?: "unknown"; rule?: string[] };

export default command("check", [
  "",
  "--staged",
  "origin/main --format markdown",
  "--content content --metadata databases",
])
  .argument("[base]", "the git revision to compare with; a branch means its merge base with HEAD (default: HEAD)")
  .option("--staged", "check the staged files, with the staged `mbtree.yaml`, instead of the working tree")
  .option("--content <folder>", "the content tree (default: from `mbtree.yaml`, or the one in this folder)")
  .addOption(metadataOption())
  .addOption(formatOption(["text", "json", "markdown", "html", "github", "sarif"]))
  .addOption(new Option("--fail-on <what>", "also exit 1 if something could not be analysed").choices(["unknown"]))
  .addOption(ruleOption())
  .action(async (base: string | undefined, flags: Flags) => {
    const [{ check }, { CHECK_FORMATS, pageHead }] = await Promise.all([
      import("../../check/check.js"),
      import("../../report/check.js"),
    ]);
    const saved = await settings(flags);
    const { content = saved.content, staged, format } = flags;
    const metadata = flags.metadata ?? (await metadataIfPresent(flags));
    const html = format === "html" ? (await import("../../report/diff-html.js")).htmlReport() : undefined;
    const levels = levelsFrom(saved, flags.rule);
    const found = await check({ base, staged, content, metadata, ...levels, onProgress, onExamined: html?.onExamined });
    const result = { ...found, passed: found.passed && !(flags.failOn && found.unknown.length > 0) };
    for (const text of format === "sarif" ? result.notes : []) note(text);
    if (html) printReport(html.of(result, pageHead(result)));
    if (format !== "html") printReport(CHECK_FORMATS[format](result, colorsFor(process.stdout)));
    if (!result.passed) process.exitCode = 1;
  });
