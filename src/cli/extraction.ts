import { Option } from "commander";
import { count } from "../base/text.js";
import type { ExtractOptions, ExtractResult } from "../extract/options.js";
import { dryRunOption, repeatable } from "./command.js";
import { note, onProgress, print, printChanges, warn } from "./terminal.js";

// What the commands that write a metadata tree have in common.

export type ExtractFlags = ExtractOptions & { check?: boolean };

export function extractOptions(): Option[] {
  return [
    new Option(
      "--sort",
      "sort the output, so that it stays the same when the server changes the order of rows or keys",
    ),
    repeatable("--database <glob>", "extract only the databases whose names match"),
    repeatable("--schema <glob>", "extract only the schemas whose names match"),
    repeatable("--table <glob>", "extract only the tables whose names match"),
    new Option("--prune", "remove the files of databases, tables and fields that no longer exist, within the filters"),
    new Option("--check", "list the changes without making them, and exit 1 if there are any"),
    dryRunOption(),
    new Option("--portable-names", "also escape what Windows forbids in file names (always on when run on Windows)"),
  ];
}

export function toExtractOptions<Flags extends ExtractFlags>(flags: Flags): Flags {
  return { ...flags, dryRun: flags.dryRun || flags.check, prune: flags.prune || flags.check, onProgress };
}

export function tablesSummary({
  databases,
  tables,
  fields,
}: Record<"databases" | "tables" | "fields", number>): string {
  return [count(databases, "database"), count(tables, "table"), count(fields, "field")].join(", ");
}

export function valuesSummary({ fields, skipped, orphans }: Record<"fields" | "skipped" | "orphans", number>): string {
  return `values for ${fields} fields (${skipped} skipped, ${orphans} orphans)`;
}

export function reportExtraction(
  summary: string,
  { changes, stale, warnings }: ExtractResult,
  flags: ExtractFlags,
): void {
  warn(warnings);
  if (flags.check || flags.dryRun) {
    printChanges(changes);
    print(`Checked ${summary}: ${changes.length ? `${count(changes.length, "file")} would change` : "up to date"}`);
    if (flags.check && changes.length > 0) process.exitCode = 1;
  } else {
    print(`Extracted ${summary}`);
  }
  if (stale.length === 0 || flags.check) return;
  if (!flags.prune) {
    note(`${count(stale.length, "stale file")} left in place; --prune removes them.`);
  } else if (!flags.dryRun) {
    note(`Removed ${count(stale.length, "stale file")}.`);
  }
}
