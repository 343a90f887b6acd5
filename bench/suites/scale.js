import { join } from "node:path";
import { fitsIn, heading, inTurn, MBTREE, NODE, row, times } from "../measure.js";
import { writeWarehouse } from "../warehouse.js";

export default function scale({ memory, rounds }) {
  const inputs = [1e7, 1e6].map((fields) => writeWarehouse(join(memory, `${fields}`), fields, { shuffled: true }));
  heading("10 million fields, shuffled", "mbtree, 1 million");
  for (const name of ["extract-table-metadata", "extract-field-values"]) {
    const fresh = join(memory, "out");
    const [large, small] = inTurn(
      rounds,
      ...inputs.map(({ metadata, values }) => {
        const files = name === "extract-field-values" ? [metadata, values] : [metadata];
        return { command: [NODE, MBTREE, name, ...files, fresh], fresh };
      }),
    );
    const ratio = large.seconds / small.seconds;
    row(`\`${name}\``, large, small, `${times(ratio)} the time`, ["13x, 512 MB", ratio <= 13 && fitsIn(512, large)]);
  }
}
