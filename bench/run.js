// npm run bench [-- <suite>... --rounds <n> --tree <a real export>]
import { existsSync, mkdtempSync, readdirSync, rmSync } from "node:fs";
import { cpus, tmpdir } from "node:os";
import { basename, join } from "node:path";
import { parseArgs } from "node:util";

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { rounds: { type: "string", default: "3" }, tree: { type: "string" }, baseline: { type: "string" } },
});
const suites = positionals.length > 0 ? positionals : readdirSync("bench/suites").map((file) => basename(file, ".js"));
const tmpfs = existsSync("/dev/shm") ? "/dev/shm" : tmpdir();

console.log(`${cpus().length} cores of ${cpus()[0].model}, Node ${process.version}, work in ${tmpfs}`);
for (const suite of suites) {
  const [memory, disk] = [tmpfs, tmpdir()].map((parent) => mkdtempSync(join(parent, "mbtree-bench-")));
  try {
    await (await import(`./suites/${suite}.js`)).default({
      memory,
      disk,
      rounds: Number(values.rounds),
      tree: values.tree,
      baseline: values.baseline,
    });
  } finally {
    for (const folder of [memory, disk]) rmSync(folder, { recursive: true, force: true });
  }
}
