import { execFileSync } from "node:child_process";
import { cpSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fitsIn, heading, inTurn, MBTREE, NODE, row, times } from "../measure.js";
import { writeWarehouse } from "../warehouse.js";

export default function diff({ memory, rounds }) {
  const [grouped, shuffled] = [false, true].map((isShuffled) => {
    const { metadata } = writeWarehouse(memory, 1e6, { shuffled: isShuffled });
    execFileSync(NODE, [MBTREE, "extract-table-metadata", metadata, join(memory, `${isShuffled}`)]);
    return join(memory, `${isShuffled}`);
  });
  const edited = join(memory, "edited");
  cpSync(grouped, edited, { recursive: true });
  const files = readdirSync(edited, { recursive: true }).filter((path) => path.endsWith("00.yaml"));
  for (const file of files.map((path) => join(edited, path))) {
    writeFileSync(file, readFileSync(file, "utf8").replace("int4", "int8"));
  }

  heading("Comparing trees of 1 million fields", "`diff -r`");
  for (const [work, after] of [
    ["1 table in 100 changed", edited],
    ["Every file reordered, nothing changed", shuffled],
  ]) {
    const [ours, plain] = inTurn(
      rounds,
      { command: [NODE, MBTREE, "diff", grouped, after] },
      { command: ["diff", "-r", grouped, after], exits: [1] },
    );
    row(work, ours, plain, `${times(ours.seconds / plain.seconds)} the time`, ["512 MB", fitsIn(512, ours)]);
  }
}
