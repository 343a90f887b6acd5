// npm run test:snakeyaml [-- <documents> <seed>]
// Holds validate and fmt to the server's own YAML parser. Needs Java 17, and SNAKEYAML_JAR unless Debian's is installed.
import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { fmt, validate } from "../../dist/index.js";
import { documents } from "./documents.js";

const [count = 2000, seed = 1] = process.argv.slice(2).map(Number);
const jar = process.env.SNAKEYAML_JAR ?? "/usr/share/java/snakeyaml.jar";
const folder = mkdtempSync(join(tmpdir(), "mbtree-snakeyaml-"));
const files = join(folder, "transforms");

function judge() {
  const args = ["-cp", jar, fileURLToPath(new URL("Judge.java", import.meta.url)), files];
  const lines = execFileSync("java", args, { encoding: "utf8", maxBuffer: 1 << 28 });
  return new Map(lines.split("\n").map((line) => line.split(" ")));
}

const tally = { passed: 0, failed: 0 };

function check(isMet, complaint, { style, yaml }) {
  tally[isMet ? "passed" : "failed"]++;
  if (!isMet && tally.failed <= 20) {
    console.log(`FAIL  ${complaint} (${style})\n      ${JSON.stringify(yaml)}`);
  }
}

const all = documents(count, seed);
mkdirSync(files);
for (const { file, yaml } of all) {
  writeFileSync(join(files, file), yaml);
}
const before = judge();
const { findings } = await validate({ source: folder });
const invalid = new Set(findings.filter(({ rule }) => rule === "invalid-yaml").map(({ file }) => file));
const readable = [];
for (const document of all) {
  const isRefused = before.get(document.file) === "refused";
  const isInvalid = invalid.has(`transforms/${document.file}`);
  check(isRefused === isInvalid, isRefused ? "only SnakeYAML refuses" : "only validate refuses", document);
  if (isRefused || isInvalid) {
    rmSync(join(files, document.file));
  } else {
    readable.push(document);
  }
}

const { changes, warnings } = await fmt({ folder });
const after = judge();
for (const document of readable) {
  check(before.get(document.file) === after.get(document.file), "fmt changes the meaning", document);
}
const alone = new Set(warnings.map((warning) => warning.split(/[/ ]/)[1]));
const doubted = readable.filter(
  ({ file, style }) => alone.has(file) && !style.includes("tab") && !style.includes("key"),
);
// Leaving every file alone would keep every meaning.
const rewritten = `fmt rewrote ${changes.length} of ${readable.length} files, and left ${warnings.length} with a warning`;
check(doubted.length < readable.length / 200, "fmt leaves too many ordinary files alone", doubted[0] ?? {});
rmSync(folder, { recursive: true });

console.log(`SnakeYAML refused ${all.length - readable.length} of ${all.length} files; ${rewritten}`);
console.log(`${tally.passed} passed, ${tally.failed} failed`);
process.exitCode = tally.failed > 0 ? 1 : 0;
