import { rmSync } from "node:fs";
import { join } from "node:path";
import { fitsIn, heading, inTurn, row, times } from "../measure.js";
import { everydayJobs } from "./everyday.js";

export const WAREHOUSES = [
  ["10 million fields, shuffled", 1e7, {}],
  ["500,000 tables of 4 fields", 2e6, { width: 4 }],
];

export default function scale({ memory }) {
  for (const [title, fields, shape] of WAREHOUSES) {
    const folder = join(memory, "warehouse");
    // Extraction has the suite `large-sequence`.
    const jobsOn = (size) => everydayJobs(join(folder, `${size}`), size, shape).slice(1);
    const [large, small] = [fields, fields / 10].map(jobsOn);
    heading(title, "A tenth of it");
    for (const [index, job] of large.entries()) {
      const [ours, tenth] = inTurn(1, job, small[index]);
      const ratio = ours.seconds / tenth.seconds;
      row(job.work, ours, tenth, `${times(ratio)} the time`, ["13x, 512 MB", ratio <= 13 && fitsIn(512, ours)]);
    }
    rmSync(folder, { recursive: true });
  }
}
