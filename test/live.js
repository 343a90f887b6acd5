// npm run test:live -- <url>
// A check against a real Metabase that only reads: it exports and plans, and never imports.
import assert from "node:assert/strict";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { exportContent, importContent, pullMetadata, validate } from "../dist/index.js";

const [url] = process.argv.slice(2);
if (!url || process.env.CI) {
  console.log("Skipped: this runs only outside CI, as npm run test:live -- <url>, with MB_API_KEY set.");
  process.exit(0);
}

const folder = mkdtempSync(join(tmpdir(), "mbtree-live-"));
const errorsIn = async (source) => (await validate({ source })).findings.filter(({ severity }) => severity === "error");
try {
  const { endpoint, tables } = await pullMetadata({ url, folder: join(folder, "metadata") });
  assert.deepEqual(await errorsIn(join(folder, "metadata")), []);
  console.log(`ok: ${tables.tables} tables from ${endpoint}`);

  const source = join(folder, "content");
  const { files } = await exportContent({ url, target: source });
  assert.deepEqual(await errorsIn(source), []);
  console.log(`ok: ${files} files exported and valid`);

  const { plan } = await importContent({ url, source, dryRun: true });
  assert.deepEqual([plan.create, plan.overwrite], [[], []]);
  console.log("ok: importing the export would change nothing");
} catch (error) {
  if (error.status !== 402 && error.status !== 404) throw error;
  console.log(`stopped early: ${error.message}`);
  process.exitCode = error.message.includes("erialization") ? 0 : 1;
} finally {
  rmSync(folder, { recursive: true, force: true });
}
