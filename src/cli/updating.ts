import { Option } from "commander";
import type { UnpackResult, UpdateOptions } from "../archive/unpack.js";
import { count } from "../base/text.js";
import type { FileChange } from "../files/apply.js";
import { dryRunOption } from "./command.js";
import { note, print, printChanges, warn } from "./terminal.js";

// What the commands that change a content tree have in common.

export function updateOptions(): Option[] {
  return [
    new Option("--fmt", "format the files as `fmt` does"),
    new Option("--prune", "remove the files of entities that the export no longer has, within the selection"),
    dryRunOption(),
  ];
}

export function reportChanges(summary: string, changes: FileChange[], { dryRun }: { dryRun?: boolean }): void {
  const total = (action: FileChange["action"]): number => changes.filter((change) => change.action === action).length;
  if (dryRun) printChanges(changes);
  const tally = `${total("add")} added, ${total("change")} changed, ${total("remove")} removed`;
  print(`${summary}: ${tally}${dryRun ? " (dry run: nothing was written)" : ""}`);
}

export function reportUpdate(
  verb: string,
  { files, changes, stale, warnings }: UnpackResult,
  flags: UpdateOptions,
): void {
  warn(warnings);
  reportChanges(`${verb} ${count(files, "file")}`, changes, flags);
  noteStale(stale, flags);
}

export function noteStale(stale: string[], { prune }: { prune?: boolean }): void {
  if (stale.length > 0 && !prune) note(`${count(stale.length, "stale file")} left in place; --prune removes them.`);
}
