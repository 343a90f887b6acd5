// Installs the package as a user would, outside the checkout, and does the main jobs with it.
import assert from "node:assert/strict";
import { execSync } from "node:child_process";
import { cpSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { Client } from "@modelcontextprotocol/client";
import { StdioClientTransport } from "@modelcontextprotocol/client/stdio";
import { writeWarehouse } from "../bench/warehouse.js";

const work = mkdtempSync(join(tmpdir(), "mbtree package-"));
// The checkout lends its Bun and TypeScript. The variables that npm set for this script must not steer the installs.
const inherited = Object.entries(process.env).filter(
  ([name]) => !/^(?:npm_|path$)/i.test(name) || /^npm_config_(?:registry|userconfig|cache)$/i.test(name),
);
const env = {
  ...Object.fromEntries(inherited),
  PATH: [resolve("node_modules/.bin"), process.env.PATH].join(delimiter),
};
const run = (command, cwd) => execSync(`${command} 2>&1`, { cwd, env, encoding: "utf8" });

const PROGRAM = `import { type Finding, lineage, validate } from "mbtree";
const findings: Finding[] = (await validate({ source: "content", metadata: "databases" })).findings;
const { nodes } = await lineage({ source: "content", target: "orders.discount", downstream: true });
console.log(findings.length, nodes.map((node) => node.name).join());
`;

async function checkServer(project) {
  const client = new Client({ name: "check", version: "1" });
  const args = ["node_modules/mbtree/bin/mbtree.js", "mcp", "content", "--metadata", "databases"];
  await client.connect(new StdioClientTransport({ command: process.execPath, args, cwd: project }));
  const { structuredContent } = await client.callTool({ name: "search", arguments: { query: "revenue" } });
  await client.close();
  assert.equal(structuredContent.results[0].name, "Revenue");
}

async function check(name, specifier) {
  const project = join(work, name);
  mkdirSync(project);
  writeFileSync(join(project, "package.json"), '{"type":"module"}');
  assert.doesNotMatch(run(`npm install --engine-strict "${specifier}"`, project), /EBADENGINE|deprecated/);
  const shipped = readdirSync(join(project, "node_modules/mbtree")).filter((entry) => entry !== "node_modules");
  assert.deepEqual(shipped.sort(), ["LICENSE", "README.md", "bin", "core-spec", "dist", "docs", "package.json"]);

  cpSync("examples/v1", project, { recursive: true });
  // Large enough for the worker thread.
  writeWarehouse(join(project, "large"), 50_000);
  for (const [index, runner] of ["npx --no --", "bunx --bun --no-install"].entries()) {
    const out = `out${index}`;
    for (const [command, expected] of [
      [`extract-table-metadata large/table_metadata.json ${out}`, / 50000 fields/],
      [`extract-field-values large/table_metadata.json large/field_values.json ${out}`, /0 orphans/],
      ["mbtree validate content --metadata databases", /^Checked 13 files: no problems/],
      ["mbtree lineage content orders.discount", /Top customers/],
      [`mbtree docs content --metadata databases --out ${out}-site`, /^Wrote \d+ files: 5 tables/],
      ["mbtree init --dry-run --content content --metadata databases", /mbtree.yaml/],
      [`mbtree extract-spec --file ${out}/spec.md`, /Spec extracted/],
      [`mbtree extract-schema --folder ${out}/schemas`, /Schemas extracted/],
    ]) {
      assert.match(run(`${runner} ${command}`, project), expected);
    }
  }
  const assets = join(project, "out0-site/assets");
  assert.match(readFileSync(join(assets, "site.js"), "utf8"), /mbtreeData/);
  assert.match(readFileSync(join(assets, "licenses.txt"), "utf8"), /^preact /m);
  writeFileSync(join(project, "use.ts"), PROGRAM);
  run("tsc --strict --module nodenext --target es2022 use.ts", project);
  for (const runtime of ["node", "bun"]) assert.match(run(`${runtime} use.js`, project), /^0 discount,.*Top customers/);
  await checkServer(project);
  console.log(`ok: installed from ${name}`);
}

try {
  run(`npm pack --pack-destination "${work}"`, ".");
  await check("tarball", join(work, readdirSync(work)[0]));
  // This installs the last commit, and builds it.
  if (process.argv.includes("--git")) await check("git", `git+${pathToFileURL(".")}`);
} finally {
  rmSync(work, { recursive: true, force: true });
}
