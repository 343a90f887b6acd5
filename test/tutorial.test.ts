import { expect, test } from "bun:test";
import { execFileSync, spawnSync } from "node:child_process";
import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { EXAMPLE, isWindows, ROOT, scratchFolders } from "./helpers";
import { inProcess } from "./in-process";

const scratch = scratchFolders();
const env = {
  PATH: process.env.PATH,
  HOME: scratch({ ".gitconfig": "[user]\nname = t\nemail = t@example.com\n" }),
  GIT_CONFIG_NOSYSTEM: "1",
};

/** The commands in a page's `console` blocks, each with the output shown below it. */
function stepsOf(page) {
  const blocks = readFileSync(join(ROOT, page), "utf8").matchAll(/^```console\n(.*?)^```/gms);
  return Array.from(blocks)
    .flatMap(([, block]) => block.split(/^\$ /m).slice(1))
    .map((step) => ({ command: step.split("\n")[0], shown: step.slice(step.indexOf("\n") + 1) }));
}

function run(command, cwd) {
  if (!command.startsWith("mbtree ")) return spawnSync("sh", ["-c", command], { cwd, env, encoding: "utf8" });
  const printWords = command.replace("mbtree", "printf '%s\\n'");
  const words = execFileSync("sh", ["-c", printWords], { cwd, encoding: "utf8" }).trimEnd().split("\n");
  return inProcess(words, { cwd, env });
}

/** Runs a page's commands in order, and compares what each prints. Returns the commands that exit with an error. */
async function follow(page, start) {
  const steps = stepsOf(page);
  expect(steps).not.toBeEmpty();
  const failed = [];
  let cwd = start;
  for (const { command, shown } of steps) {
    if (command.startsWith("cd ")) {
      cwd = join(cwd, command.slice("cd ".length));
      continue;
    }
    const { status, stdout, stderr } = await run(command, cwd);
    const printed = (stdout + stderr).replace(/HEAD \(\w{7}\)/, "HEAD (1a2b3c4)");
    expect(`$ ${command}\n${printed}`).toBe(`$ ${command}\n${shown}`);
    if (status !== 0) failed.push({ command, status });
  }
  return failed;
}

test.skipIf(isWindows)("the tutorial prints what it shows, and only its first check fails", async () => {
  const checkout = join(scratch(), "mbtree");
  cpSync(EXAMPLE, join(checkout, "examples/v1"), { recursive: true });
  expect(await follow("docs/tutorial.md", checkout)).toEqual([{ command: "mbtree check", status: 1 }]);
});

test.skipIf(isWindows).each(["docs/columns.md", "docs/sql.md"])("%s prints what it shows", async (page) => {
  expect(await follow(page, scratch(EXAMPLE))).toEqual([]);
});
