import { join } from "node:path";
import { writeExport } from "../content.js";
import { heading, inTurn, MBTREE, NODE, peer, row, times } from "../measure.js";

export default function validate({ memory, rounds, tree }) {
  heading("Validating, with every check on", "Official, shapes only");
  for (const [work, folder, least, more] of [
    [tree ? "The tree given" : "200 files", tree ?? writeExport(join(memory, "small"), 200), 2, 10],
    ["10,000 files of content", writeExport(join(memory, "content"), 10_000, 0), 1.5, 2],
    // The official tool does not read the files of tables and fields.
    ["10,000 files, of which the official tool reads 2,220", writeExport(join(memory, "mixed"), 10_000), 0, 2],
  ]) {
    const [ours, official] = inTurn(
      rounds + more,
      { command: [NODE, MBTREE, "validate", folder] },
      { command: [NODE, peer("representations"), "validate-schema", "--folder", folder], exits: [0, 1] },
    );
    const ratio = official.seconds / ours.seconds;
    row(work, ours, official, `${times(ratio)} as fast`, least ? [`${least}x`, ratio >= least] : undefined);
  }
}
