import { readdirSync } from "node:fs";
import { join } from "node:path";
import { fitsIn, heading, inTurn, MBTREE, NODE, row, times } from "../measure.js";
import { writeWarehouse } from "../warehouse.js";

export default function docs({ memory, rounds }) {
  const { metadata } = writeWarehouse(memory, 1e6, { shuffled: true });
  const tree = join(memory, "databases");
  const site = join(memory, "site");
  const [extraction, ours] = inTurn(
    rounds,
    { command: [NODE, MBTREE, "extract-table-metadata", metadata, tree], fresh: tree },
    { command: [NODE, MBTREE, "docs", tree, "--out", site], fresh: site },
  );
  const files = readdirSync(site, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile()).length;
  const ratio = ours.seconds / extraction.seconds;
  heading("A site of 1 million fields", "Extracting them");
  row(`\`docs\`, ${files} files`, ours, extraction, `${times(ratio)} the time`, [
    "4x, 512 MB, 5,000 files",
    ratio <= 4 && fitsIn(512, ours) && files < 5000,
  ]);
}
