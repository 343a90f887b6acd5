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
  "git:main:content content",
  "old.tgz new.tgz --format markdown",
  "git:main:databases databases --content content --fail-on breaking",
])
  .argument(
    "[before]",
    "the old state: a folder, an archive, `git:<ref>[:<path>]`, `dbt:<database>:<path>` or `table_metadata.json` (default with `mbtree.yaml`: HEAD)",
  )
  .argument("[after]", "the new state: a source of the same kind (default with `mbtree.yaml`: the working tree)")
  .addOption(formatOption(["text", "markdown", "html", "json"]))
  .option("--stat", "show only the number of changes of each kind")
  .option("--all", "show the folded changes, and also compare timestamps, version stamps and cached columns")
  .option("--exit-code", "exit 1 if anything changed")
  .addOption(
    new Option(
      "--fail-on <what>",
      "exit 1 on `breaking` (something breaks), `attention` (something breaks or is worth a second look) or `unknown` (something could not be analysed); comma-separated, repeatable",
    ).argParser(gates),
  )
  .option(
    "--content <source>",
    "when comparing metadata, the content to check for breaks (default for two exports: the second)",
  )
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
