// npm run test:round-trip -- <folder>
// Serves each export in <folder> through the ordinary API, exports that, and prints what differs from the original.
import assert from "node:assert/strict";
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { unpack } from "../dist/index.js";
import { roundTrip } from "./api-round-trip.js";

const [corpus] = process.argv.slice(2);
assert(corpus, "Name a folder of exports: npm run test:round-trip -- <folder>");
const work = mkdtempSync(join(tmpdir(), "mbtree-round-trip-"));
const exports = readdirSync(corpus, { withFileTypes: true }).filter(
  (entry) => (!entry.isFile() && entry.name[0] !== ".") || /\.(tgz|tar|tar\.gz)$/.test(entry.name),
);

/** The free edition cannot read usage analytics, so its export is served as ordinary content. */
function makeOrdinary(folder) {
  for (const path of readdirSync(folder, { recursive: true }).filter((name) => name.endsWith(".yaml"))) {
    const file = join(folder, path);
    const marks = /^(namespace: analytics|type: instance-analytics|is_audit: true)\n/gm;
    writeFileSync(file, readFileSync(file, "utf8").replace(marks, ""));
  }
}

let failed = 0;
for (const { name } of exports) {
  console.log(name);
  const original = join(work, name, "original");
  try {
    await unpack({ archive: join(corpus, name), folder: original });
    makeOrdinary(original);
    const { fresh, pruned, stated } = await roundTrip(original, join(work, name));
    for (const [title, lines] of Object.entries({ "into an empty folder": fresh, "over the original": pruned })) {
      console.log([`  ${lines.length > 0 ? "FAIL" : "ok  "}  ${title}`, ...lines].join("\n        "));
    }
    for (const [reason, count] of stated) console.log(`        as stated, ${count}: ${reason}`);
    if (fresh.length + pruned.length > 0) failed++;
  } catch (error) {
    console.log(`  FAIL  ${error.stack}`);
    failed++;
  }
}
rmSync(work, { recursive: true, force: true });
console.log(`${exports.length - failed} passed, ${failed} failed`);
process.exitCode = failed > 0 || exports.length === 0 ? 1 : 0;
