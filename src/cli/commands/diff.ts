import { InvalidArgumentError, Option } from "commander";
import { UsageError } from "../../base/errors.js";
import type { DiffResult } from "../../diff/changes.js";
import type { DiffOptions } from "../../diff/diff.js";
import type { DIFF_FORMATS } from "../../report/diff.js";
import { command, formatOption, metadataOption } from "../command.js";
import { metadataIfPresent, settings } from "../settings.js";
import { colorsFor, note, onProgress, printReport } from "../terminal.js";

type Flags = DiffOptions & {
  format: keyof typeof DIFF_FORMATS | "html";
  stat?: boolean;
  exitCode?: boolean;
  failOn?: Gate[];
};

const GATES = {
  breaking: ({ changes }: DiffResult): boolean => changes.some(({ breaks }) => breaks.some(({ fails }) => fails)),
  attention: ({ changes }: DiffResult): boolean =>
    changes.some(({ attention, breaks }) => attention.length + breaks.length > 0),
  unknown: ({ unknown }: DiffResult): boolean => unknown.length > 0,
};

type Gate = keyof typeof GATES;

function gates(value: string, earlier: Gate[] = []): Gate[] {
  const names = value.split(",").map((name) => name.trim());
  if (!names.every((name) => Object.hasOwn(GATES, name))) {
    throw new InvalidArgumentError(`Allowed choices are ${Object.keys(GATES).join(", ")}.`);
  }
  return [...earlier, ...(names as Gate[])];
}

/**
 * The two sources to compare. With fewer than two arguments, the second is the tree in `mbtree.yaml`, and the first
 * defaults to that tree at HEAD.
 */
function sidesOf(before: string | undefined, after: string | undefined, tree: string | undefined): [string, string] {
  if (before !== undefined && after !== undefined) return [before, after];
  if (tree === undefined) throw new UsageError("<before> and <after> arguments are required");
  const first = before ?? "git:HEAD";
  return [/^git:[^:]+$/.test(first) ? `${first}:${tree.replace(/^git:[^:]*:/, "")}` : first, tree];
}

export default command("diff", [
  "git:main .",
  "old.tgz new.tgz --format markdown",
  "git:main:.metadata .metadata --content metabase --fail-on breaking",
])
  .argument("[before]", "a folder, an archive, git:<ref>[:<path>], dbt:<database>:<path> or a table_metadata.json")
  .argument("[after]", "another source of the same kind (with mbtree.yaml: HEAD and the working tree by default)")
  .addOption(formatOption(["text", "markdown", "html", "json"]))
  .option("--stat", "show only how many of what changed")
  .option("--all", "fold nothing, and also compare timestamps and cached columns")
  .option("--exit-code", "exit 1 if anything changed")
  .addOption(
    new Option("--fail-on <what>", "exit 1 only on breaking, attention or unknown (comma list, repeatable)").argParser(
      gates,
    ),
  )
  .option("--content <source>", "for two metadata sources: the content whose breakage to report")
  .addOption(metadataOption())
  .action(async (first: string | undefined, second: string | undefined, flags: Flags) => {
    const { content, metadata, rules, overrides } = await settings();
    const [before, after] = sidesOf(first, second, content ?? metadata);
    const [{ diff }, { DIFF_FORMATS }] = await Promise.all([
      import("../../diff/diff.js"),
      import("../../report/diff.js"),
    ]);
    const html = flags.format === "html" ? (await import("../../report/diff-html.js")).htmlReport() : undefined;
    const result = await diff({
      ...flags,
      before,
      after,
      metadataSince: second === undefined ? /^git:([^:]+)$/.exec(first ?? "git:HEAD")?.[1] : undefined,
      rules,
      overrides,
      defaults: { content, metadata: await metadataIfPresent(flags) },
      requireImpact: flags.failOn?.some((gate) => gate !== "attention"),
      onProgress,
      onExamined: html?.onExamined,
    });
    for (const text of result.notes) note(text);
    if (html) printReport(html.of(result, { subtitles: [`Compared ${after} with ${before}.`] }));
    if (flags.format !== "html") printReport(DIFF_FORMATS[flags.format](result, colorsFor(process.stdout), flags));
    if ((flags.exitCode && result.changes.length > 0) || flags.failOn?.some((gate) => GATES[gate](result))) {
      process.exitCode = 1;
    }
  });
