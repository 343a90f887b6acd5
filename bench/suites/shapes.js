import { join } from "node:path";
import { heading, inTurn, MBTREE, NODE, row, times } from "../measure.js";
import { SHAPES, writeCards, writeTables } from "../shapes.js";

/** Starting takes the same time at both sizes, so linear work stays well below ten times. */
const MOST = 8;
const METADATA = ["--metadata", "examples/v1/databases"];

const lineage = (folder) => ["lineage", folder, "orders", ...METADATA];
const remap = (folder) => ["remap", folder, "--field", "Lantern Shop.public.orders.total=net", "--dry-run"];
const validate = (folder) => ["validate", folder, ...METADATA];
const suggest = (folder, size) => ["validate", folder, "--metadata", writeTables(`${folder}.json`, size * 10)];

export default function shapes({ memory, rounds }) {
  heading("Extreme shapes", "mbtree, a tenth of the size");
  for (const [work, shape, size, argumentsFor, exit = 0] of [
    ["`lineage`, a chain of 2,000 cards", "chain", 2000, lineage],
    ["`lineage`, a chain of 2,000 SQL cards", "sqlChain", 2000, lineage],
    ["`validate`, 300 levels of self-joins", "selfJoins", 300, validate],
    ["`validate`, a union of 3,000 parts", "unions", 3000, validate],
    ["`validate`, 5,000 emoji on one line", "emoji", 5000, validate],
    ["`remap`, one column named 5,000 times", "cases", 5000, remap],
    ["`validate`, 2,000 missing tables against 20,000", "missingTables", 2000, suggest, 1],
    ["The same in SQL", "missingInSql", 2000, suggest],
    ["`validate`, 5,000 missing cards", "missingCards", 5000, validate, 1],
  ]) {
    const contenders = [size, size / 10].map((amount) => {
      const folder = writeCards(join(memory, `${shape}-${amount}`), SHAPES[shape](amount));
      return { command: [NODE, MBTREE, ...argumentsFor(folder, amount)], exits: [exit] };
    });
    const [large, small] = inTurn(rounds, ...contenders);
    const ratio = large.seconds / small.seconds;
    row(work, large, small, `${times(ratio)} the time`, [`${MOST}x`, ratio <= MOST]);
  }
}
