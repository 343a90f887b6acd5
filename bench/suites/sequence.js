import { join } from "node:path";
import { fitsIn, heading, inTurn, MBTREE, NODE, row, times } from "../measure.js";
import { writeWarehouse } from "../warehouse.js";

/** The README's two commands on one tree, and then both again, as a nightly job runs them when nothing has changed. */
export function sequenceJobs({ metadata, values }, tree, cli = MBTREE) {
  const tables = [NODE, cli, "extract-table-metadata", metadata, tree];
  const fieldValues = [NODE, cli, "extract-field-values", metadata, values, tree];
  return [
    { work: "`extract-table-metadata` into a new folder", command: tables, fresh: tree },
    { work: "`extract-field-values` into that tree", command: fieldValues, most: 1.3 },
    { work: "`extract-table-metadata` again, nothing changed", command: tables, most: 1.2 },
    { work: "`extract-field-values` again, nothing changed", command: fieldValues, most: 1.2 },
  ];
}

export default function sequence({ memory, rounds }) {
  const jobs = sequenceJobs(writeWarehouse(memory, 1e6, { shuffled: true }), join(memory, "databases"));
  const [extraction, ...results] = inTurn(rounds, ...jobs);
  heading("One tree of 1 million fields, shuffled", "A fresh extraction");
  for (const [index, ours] of results.entries()) {
    const { work, most } = jobs[index + 1];
    const ratio = ours.seconds / extraction.seconds;
    row(work, ours, extraction, `${times(ratio)} the time`, [`${most}x, 450 MB`, ratio <= most && fitsIn(450, ours)]);
  }
}
