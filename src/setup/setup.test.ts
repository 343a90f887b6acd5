import { expect, test } from "bun:test";
import { execFileSync } from "node:child_process";
import { cpSync, renameSync } from "node:fs";
import { join } from "node:path";
import { CONTENT, FILES, IDS, METADATA } from "../../test/example";
import { readFiles, replaceIn, scratchFolders, writeFiles } from "../../test/helpers";
import { inProcess } from "../../test/in-process";

const scratch = scratchFolders();
const SETTINGS = "content: bi\nmetadata: warehouse/databases\n";

function repository(settings = SETTINGS) {
  const cwd = scratch(settings ? { "mbtree.yaml": settings } : {});
  cpSync(CONTENT, join(cwd, "bi"), { recursive: true });
  cpSync(METADATA, join(cwd, "warehouse/databases"), { recursive: true });
  const git = (...args) =>
    execFileSync("git", ["-c", "user.name=t", "-c", "user.email=t@example.com", ...args], { cwd, stdio: "ignore" });
  const commit = () => [git("add", "."), git("commit", "-m", "t")];
  git("init");
  commit();
  return { cwd, commit, run: (line, from = "") => inProcess(line.split(" "), { cwd: join(cwd, from) }) };
}

test("init finds the trees, keeps what is there, and changes nothing the second time", async () => {
  const { cwd, run } = repository("");
  expect((await run("validate bi")).stderr).toContain("There is a metadata tree in warehouse/databases.");
  writeFiles(cwd, { ".gitattributes": "*.png binary" });
  expect((await run("init --hook --workflow")).status).toBe(0);
  const files = readFiles(cwd);
  expect(files["mbtree.yaml"]).toEndWith(SETTINGS);
  expect(files[".gitattributes"]).toBe("*.png binary\nbi/**/*.yaml merge=mbtree\n");
  expect(files[".github/workflows/metabase-pull-request.yml"]).toContain('"bi/**"');
  expect(await run("init --hook --workflow")).toMatchObject({
    stdout: expect.stringContaining("Nothing to do"),
    stderr: "",
  });
  expect(readFiles(cwd)).toEqual(files);
});

test("with settings, commands need no paths, from any folder below", async () => {
  const { cwd, run } = repository();
  replaceIn(join(cwd, "bi", FILES.metric), "- total", "- totl");
  expect(await run("validate", "bi/collections")).toMatchObject({ status: 1, stdout: expect.stringContaining("totl") });
  expect((await run("diff", "warehouse")).stdout).toContain("1 changed");
  expect((await run("fmt --check")).stdout).toContain("13 files");
  expect((await run("validate --metadata=")).status).toBe(0);
});

test("rules can be set by path, and flags win", async () => {
  const { cwd, run } = repository(
    `${SETTINGS}overrides:\n- files: ["**/definitions/**"]\n  rules: {missing-reference: off}\n`,
  );
  replaceIn(join(cwd, "bi", FILES.metric), "- total", "- totl");
  expect((await run("validate")).status).toBe(0);
  expect((await run("validate --rule missing-reference=error")).status).toBe(1);
  replaceIn(join(cwd, "bi", FILES.owned), "- category", "- totl");
  expect((await run("validate")).status).toBe(1);
});

test.each([
  ["contnet: bi\n", 'line 1: There is no setting "contnet". Did you mean "content"?'],
  ["content: bi\napi_key: hunter2\n", 'line 2: There is no setting "api_key". Addresses and credentials'],
  ["rules: {public-lnk: off}\n", '"public-link"?'],
  ["rules: {public-link: loud}\n", "must be off or warning or error"],
])("bad settings get a clear error: %j", async (text, words) => {
  expect(await repository(text).run("validate")).toMatchObject({ status: 2, stderr: expect.stringContaining(words) });
});

test("--since leaves out old findings wherever they have moved, and no new one", async () => {
  const { cwd, run, commit } = repository();
  const gone = "gone".padEnd(21, "_");
  replaceIn(join(cwd, "bi", FILES.large), IDS.model, gone);
  commit();
  renameSync(join(cwd, "bi", FILES.large), join(cwd, "bi/collections/moved.yaml"));
  replaceIn(join(cwd, "bi/collections/moved.yaml"), "name: Large", "\n\nname: Big");
  expect(await run("validate --since git:HEAD")).toMatchObject({
    status: 0,
    stderr: expect.stringContaining("1 old finding"),
  });
  replaceIn(join(cwd, "bi", FILES.byMonth), IDS.metric, gone);
  replaceIn(
    join(cwd, "warehouse/databases/Lantern Shop/schemas/public/tables/products.yaml"),
    "name: category",
    "name: kind",
  );
  const { findings } = JSON.parse((await run("validate --since git:HEAD --format json")).stdout);
  expect(findings.map(({ file }) => file)).toEqual([FILES.byMonth, FILES.owned]);
});
