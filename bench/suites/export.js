import { join } from "node:path";
import { writeExport } from "../content.js";
import { fitsIn, heading, inTurn, MBTREE, NODE, row, times } from "../measure.js";

export default function largeExport({ memory, rounds }) {
  const folders = [200_000, 20_000].map((size) => writeExport(join(memory, `${size}`), size));
  const fresh = join(memory, "out");
  heading("An export of 200,000 files", "mbtree, 20,000 files");
  for (const [work, args] of [
    ["`validate` a folder", (folder) => ["validate", folder]],
    ["`pack`", (folder) => ["pack", folder, `${folder}.tgz`]],
    ["`validate` an archive", (folder) => ["validate", `${folder}.tgz`]],
    ["`unpack`", (folder) => ["unpack", `${folder}.tgz`, fresh]],
  ]) {
    const [large, small] = inTurn(
      rounds,
      ...folders.map((folder) => ({ command: [NODE, MBTREE, ...args(folder)], fresh })),
    );
    const ratio = large.seconds / small.seconds;
    row(work, large, small, `${times(ratio)} the time`, ["13x, 512 MB", ratio <= 13 && fitsIn(512, large)]);
  }
}
