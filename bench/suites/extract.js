import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { BUN, fitsIn, heading, inTurn, MBTREE, NODE, peer, row, times } from "../measure.js";
import { writeWarehouse } from "../warehouse.js";

export default function extract({ memory, disk, rounds }) {
  const grouped = writeWarehouse(join(memory, "grouped"), 1e6);
  const shuffled = writeWarehouse(join(memory, "shuffled"), 1e6, { shuffled: true });
  heading("Extracting 1 million fields", "Official");
  for (const [work, runtime, input, folder, hasTarget] of [
    ["Grouped, Node", NODE, grouped, memory, true],
    ["Shuffled, Node", NODE, shuffled, memory, true],
    ["Shuffled, Bun", BUN, shuffled, memory],
    ["Shuffled, Node, output on disk", NODE, shuffled, disk],
  ]) {
    const contenders = [MBTREE, peer("database-metadata")].map((cli, index) => {
      const fresh = join(folder, `out-${index}`);
      return { command: [runtime, cli, "extract-table-metadata", input.metadata, fresh], fresh };
    });
    const [ours, official] = inTurn(rounds, ...contenders);
    // Throws unless both wrote the same bytes.
    execFileSync("diff", ["-rq", ...contenders.map(({ fresh }) => fresh)]);
    const ratio = official.seconds / ours.seconds;
    const target = hasTarget && ["4x, 300 MB", ratio >= 4 && fitsIn(300, ours)];
    row(work, ours, official, `${times(ratio)} as fast`, target);
  }
}
