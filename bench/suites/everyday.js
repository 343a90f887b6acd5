import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { fitsIn, heading, inTurn, MBTREE, NODE, row, times } from "../measure.js";
import { writeWarehouse } from "../warehouse.js";

/** The jobs that CI repeats on one warehouse, each with the most it may take as a multiple of a fresh extraction. */
export function everydayJobs(folder, fields, shape = {}) {
  const { metadata } = writeWarehouse(join(folder, "shuffled"), fields, { ...shape, shuffled: true });
  const other = writeWarehouse(join(folder, "grouped"), fields, shape).metadata;
  const tree = join(folder, "databases");
  const fresh = join(folder, "out");
  const job = (work, most, ...args) => ({ work, most, command: [NODE, MBTREE, ...args], fresh });
  execFileSync(NODE, [MBTREE, "extract-table-metadata", metadata, tree]);
  return [
    job("`extract-table-metadata`", 1, "extract-table-metadata", metadata, fresh),
    job("`diff` of the JSON and its tree", 2, "diff", metadata, tree, "--exit-code"),
    job("`diff` of two JSON files, rows in another order", 2.5, "diff", metadata, other, "--exit-code"),
    job("`validate` of the tree", 1.5, "validate", tree),
  ];
}

export default function everyday({ memory, rounds }) {
  const jobs = everydayJobs(memory, 1e6);
  const [extraction, ...results] = inTurn(rounds, ...jobs);
  heading("On 1 million fields, shuffled", "A fresh extraction");
  for (const [index, ours] of results.entries()) {
    const { work, most } = jobs[index + 1];
    const ratio = ours.seconds / extraction.seconds;
    row(work, ours, extraction, `${times(ratio)} the time`, [`${most}x, 512 MB`, ratio <= most && fitsIn(512, ours)]);
  }
}
