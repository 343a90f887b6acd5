// Leaves copies of a content tree as a kill would leave them at every third change that a remap makes to the file
// system. The last copy is of a run that ended. One process does it all, since starting Node costs more than a remap.
// Usage: node test/cut-short.js <content> <parent>. Prints the copies' paths as JSON.
import fs from "node:fs";
import { join } from "node:path";
import { remap } from "../dist/index.js";
import { beforeEachChange } from "./kill-at.cjs";

const [content, parent] = process.argv.slice(2);
const { renameSync } = fs;
let onChange;
beforeEachChange(() => onChange?.());

/** Moves the folder out of the run's reach, so that nothing is cleaned up. A copy would have other inodes and times. */
async function isCutShort(folder, number) {
  const aside = `${folder}-aside`;
  let changes = 0;
  onChange = () => {
    if (++changes === number) renameSync(folder, aside);
    if (changes >= number) throw new Error("cut short");
  };
  await remap({ folder, database: ["Lantern Shop=B"] }).catch((error) => {
    if (changes < number) throw error;
  });
  onChange = undefined;
  if (changes >= number) renameSync(aside, folder);
  return changes >= number;
}

const folders = [];
for (let number = 1, wasCutShort = true; wasCutShort; number += 3) {
  const folder = join(parent, String(number));
  fs.cpSync(content, folder, { recursive: true });
  folders.push(folder);
  wasCutShort = await isCutShort(folder, number);
}
console.log(JSON.stringify(folders));
