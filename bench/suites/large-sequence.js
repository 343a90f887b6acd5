import { execFileSync } from "node:child_process";
import { rmSync } from "node:fs";
import { join, resolve } from "node:path";
import { fitsIn, heading, inTurn, row, times } from "../measure.js";
import { writeWarehouse } from "../warehouse.js";
import { WAREHOUSES } from "./scale.js";
import { sequenceJobs } from "./sequence.js";

/** Runs beside `baseline`, a built checkout of another version, or else beside a tenth of the warehouse. */
export default function largeSequence({ memory, rounds, baseline }) {
  for (const [title, fields, shape] of WAREHOUSES) {
    const folder = join(memory, "warehouse");
    const input = (size) => writeWarehouse(join(folder, `${size}`), size, { ...shape, shuffled: true });
    const large = input(fields);
    const trees = [join(folder, "ours"), join(folder, "other")];
    const jobs = sequenceJobs(large, trees[0]);
    const others = baseline
      ? sequenceJobs(large, trees[1], resolve(baseline, "bin/mbtree.js"))
      : sequenceJobs(input(fields / 10), trees[1]);
    const results = inTurn(rounds, ...jobs.flatMap((job, index) => [job, others[index]]));
    // Throws unless both wrote the same bytes.
    if (baseline) execFileSync("diff", ["-rq", ...trees]);
    heading(title, baseline ? "The baseline" : "A tenth of it");
    for (const [index, { work, fresh }] of jobs.entries()) {
      const [ours, other] = results.slice(index * 2);
      const ratio = ours.seconds / other.seconds;
      // The time of a fresh extraction has its target against the official tool.
      const most = baseline ? !fresh && 1 : 13;
      const isMet = (!most || ratio <= most) && fitsIn(450, ours);
      row(work, ours, other, `${times(ratio)} the time`, [most ? `${most}x, 450 MB` : "450 MB", isMet]);
    }
    rmSync(folder, { recursive: true });
  }
}
