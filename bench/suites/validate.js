import { join } from "node:path";
import { writeExport } from "../content.js";
import { heading, inTurn, MBTREE, NODE, peer, row, times } from "../measure.js";

export default function validate({ memory, rounds, tree }) {
  heading("Validating, with every check on", "Official, shapes only");
  for (const [work, folder, least, more] of [
    [tree ? "The tree given" : "200 files", tree ?? writeExport(join(memory, "small"), 200), 2, 10],
    ["10,000 files", writeExport(join(memory, "large"), 10_000), 1, 2],
  ]) {
    const [ours, official] = inTurn(
      rounds + more,
      { command: [NODE, MBTREE, "validate", folder] },
      { command: [NODE, peer("representations"), "validate-schema", "--folder", folder], exits: [0, 1] },
    );
    const ratio = official.seconds / ours.seconds;
    row(work, ours, official, `${times(ratio)} as fast`, [`${least}x`, ratio >= least]);
  }
}
