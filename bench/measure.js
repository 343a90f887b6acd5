import { execSync, spawnSync } from "node:child_process";
import { existsSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";

const GNU_TIME = "/usr/bin/time";
const hasGnuTime = spawnSync(GNU_TIME, ["-f", "%M", "true"]).status === 0;

export const NODE = process.execPath;
export const BUN = resolve("node_modules/bun/bin/bun.exe");
export const MBTREE = resolve("bin/mbtree.js");

/** The entry point of one of Metabase's packages, installed on first use. */
export function peer(name) {
  const cli = resolve(`bench/peers/node_modules/@metabase/${name}/dist/bin/cli.js`);
  if (!existsSync(cli)) execSync("npm install --no-package-lock", { cwd: "bench/peers", stdio: "inherit" });
  return cli;
}

function runOnce({ command, fresh, exits = [0] }) {
  if (fresh) rmSync(fresh, { recursive: true, force: true });
  const usage = join(tmpdir(), `mbtree-bench-${process.pid}`);
  const [program, ...args] = hasGnuTime ? [GNU_TIME, "-q", "-f", "%M", "-o", usage, ...command] : command;
  const start = performance.now();
  const { status, stderr } = spawnSync(program, args, { stdio: ["ignore", "ignore", "pipe"], maxBuffer: 1 << 28 });
  const seconds = (performance.now() - start) / 1000;
  if (!exits.includes(status)) throw new Error(`${command.join(" ")} exited ${status}\n${stderr}`);
  const megabytes = hasGnuTime ? (Number(readFileSync(usage, "utf8")) * 1024) / 1e6 : Number.NaN;
  rmSync(usage, { force: true });
  return { seconds, megabytes };
}

/** Runs the contenders in turn, `rounds` times over. Gives each one's median time and highest peak memory. */
export function inTurn(rounds, ...contenders) {
  const runs = Array.from({ length: rounds }, () => contenders.map(runOnce));
  return contenders.map((_, index) => ({
    seconds: runs.map((round) => round[index].seconds).sort((a, b) => a - b)[rounds >> 1],
    megabytes: Math.max(...runs.map((round) => round[index].megabytes)),
  }));
}

function cell({ seconds, megabytes }) {
  const time = seconds < 1 ? `${Math.round(seconds * 1000)} ms` : `${seconds.toFixed(1)} s`;
  return Number.isNaN(megabytes) ? time : `${time}, ${Math.round(megabytes)} MB`;
}

export function heading(title, other) {
  console.log(`\n| ${title} | mbtree | ${other} | Ratio | Target |\n|---|---|---|---|---|`);
}

/** Prints a row of results. `target` is its wording and whether it was met. */
export function row(work, ours, other, ratio, [wording, isMet] = ["", true]) {
  console.log(`| ${work} | ${cell(ours)} | ${cell(other)} | ${ratio} | ${wording}${isMet ? "" : " **missed**"} |`);
  if (!isMet) process.exitCode = 1;
}

/** Small ratios get two decimals, or a near miss would look like its target. */
export function times(ratio) {
  return `${ratio.toFixed(ratio < 2 ? 2 : 1)}x`;
}

/** Without GNU time there is no figure, and so no miss. */
export function fitsIn(megabytes, result) {
  return !(result.megabytes > megabytes);
}
