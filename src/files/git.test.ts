import { expect, test } from "bun:test";
import { execFileSync } from "node:child_process";
import { cpSync, rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { CONTENT, FILES } from "../../test/example";
import { mbtree, replaceIn, scratchFolders, writeFiles } from "../../test/helpers";
import { inProcess } from "../../test/in-process";
import { pack } from "../index";
import { earlierSource, openGit } from "./git";
import { folderSource } from "./source";

const scratch = scratchFolders();

/** Two trees, of which the one at the top has a question more. The tag v1 lies one edit of a document back. */
async function repository() {
  const top = scratch();
  const tree = join(top, "tenants/acme");
  const git = (...args) =>
    execFileSync("git", ["-c", "user.name=t", "-c", "user.email=t@example.com", ...args], {
      cwd: top,
      stdio: "ignore",
    });
  const commit = async () => {
    await pack({ folder: tree, archive: join(top, "acme.tgz") });
    git("add", ".");
    git("commit", "-m", "t");
  };
  cpSync(CONTENT, join(top, "content"), { recursive: true });
  cpSync(CONTENT, tree, { recursive: true });
  rmSync(join(tree, FILES.large));
  symlinkSync(tree, join(top, "link"), "junction");
  git("init");
  await commit();
  git("tag", "v1");
  replaceIn(join(tree, FILES.sales), "description: ", "description: New. ");
  await commit();
  return top;
}

const since = (source) => ["pack", source, join(scratch(), "a.tgz"), "--since", "git:v1", "--prune"];
const ONE_FILE = { status: 0, stdout: expect.stringMatching(/^Packed 1 file /) };

test("a bare revision means the source's own path, however the source is named", async () => {
  const top = await repository();
  for (const [source, cwd] of [
    ["tenants/acme", top],
    ["tenants", top],
    ["link", top],
    ["acme.tgz", top],
    ["git:HEAD:tenants/acme", top],
    ["git:HEAD", join(top, "tenants/acme")],
    ["../tenants/acme/", join(top, "content")],
    [join(top, "tenants/acme"), scratch()],
  ]) {
    expect({ source, ...(await inProcess(since(source), { cwd })) }).toMatchObject({ source, ...ONE_FILE });
  }
  const env = { ...process.env, GIT_DIR: join(top, ".git") };
  expect(await mbtree(since("tenants/acme"), { cwd: top, env })).toMatchObject(ONE_FILE);
  cpSync(CONTENT, join(top, "new"), { recursive: true });
  expect(await inProcess(since("new"), { cwd: top })).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('new" does not exist in v1'),
  });
});

test("a full name stays, and a source without a path is refused", () => {
  for (const name of ["git:v1:other", "old.tgz"]) expect(earlierSource(name, "-")).toBe(name);
  for (const source of ["-", "dbt:Shop:target"]) expect(() => earlierSource("git:v1", source)).toThrow("in full");
});

test.each(["sha1", "sha256"])("a revision borrows the files that a similar source has, with %s", async (format) => {
  const cwd = scratch({ "same.yaml": "a: 1\n", "edited.yaml": "b: 1\n", "moved.yaml": "c: 1\n" });
  for (const line of [`init --object-format=${format}`, "add .", "commit -m t"]) {
    execFileSync("git", ["-c", "user.name=t", "-c", "user.email=t@example.com", ...line.split(" ")], {
      cwd,
      stdio: "ignore",
    });
  }
  rmSync(join(cwd, "moved.yaml"));
  writeFiles(cwd, { "edited.yaml": "b: 2\n", "there.yaml": "c: 1\n" });
  const folder = folderSource(cwd);
  const asked = [];
  const base = await openGit(`git:HEAD:${cwd}`, { ...folder, read: (path) => asked.push(path) && folder.read(path) });
  asked.length = 0;
  expect(base.paths.map((path) => `${path} ${base.read(path)}`)).toEqual([
    "edited.yaml b: 1\n",
    "moved.yaml c: 1\n",
    "same.yaml a: 1\n",
  ]);
  expect(asked).toEqual(["there.yaml", "same.yaml"]);
});
