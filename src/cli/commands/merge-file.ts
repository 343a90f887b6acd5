import { command } from "../command.js";
import { note, warn } from "../terminal.js";

export default command("merge-file", ["%O %A %B"])
  .argument("<base>", "the version that both sides started from")
  .argument("<ours>", "our version, which is replaced by the result")
  .argument("<theirs>", "their version")
  .action(async (base: string, ours: string, theirs: string) => {
    const { mergeFile } = await import("../../merge/merge-file.js");
    const { conflicts, warnings } = await mergeFile({ base, ours, theirs });
    warn(warnings);
    for (const conflict of conflicts) note(`Conflict: ${conflict}`);
    if (conflicts.length > 0) process.exitCode = 1;
  });
