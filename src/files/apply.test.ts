import { describe, expect, spyOn, test } from "bun:test";
import { execFileSync, spawnSync } from "node:child_process";
import fs from "node:fs";
import { join } from "node:path";
import { CONTENT, FILES, METADATA } from "../../test/example";
import { CLI, EXAMPLE, isWindows, ROOT, readFiles, scratchFolders, startMbtree, writeFiles } from "../../test/helpers";
import { check, extractTableMetadata, fmt, pack, remap, unpack, validate } from "../index";
import { changeFolder } from "./apply";

const scratch = scratchFolders();
const BEFORE = { "a/old": "1", changed: "2", same: "3" };
const AFTER = { "b/c/new": "1", changed: "4", same: "3" };
const PLAN = [...Object.entries(AFTER), ["a/old", null]].map(([path, content]) => ({ path, content }));
const MOVED = FILES.segment.replace("public", "mart");

const apply = (root, plan, meanwhile = () => {}) =>
  changeFolder(root, {}, async (writer) => {
    meanwhile();
    return { changes: await writer.stage(plan), warnings: [] };
  });
const visible = (root) => Object.fromEntries(Object.entries(readFiles(root)).filter(([path]) => path[0] !== "."));

/** Makes the file operations with these numbers fail, and counts them all. */
async function failing(isFailing, job) {
  let calls = 0;
  const names = ["renameSync", "linkSync", "unlinkSync", "mkdirSync", "writeFileSync", "chmodSync", "copyFileSync"];
  const spies = names.map((name) => {
    const original = fs[name];
    return spyOn(fs, name).mockImplementation((...args) => {
      if (isFailing(++calls)) {
        throw Object.assign(new Error(`EIO: failed, ${name} '${args[0]}'`), {
          code: "EIO",
          syscall: name,
          path: args[0],
        });
      }
      return original(...args);
    });
  });
  const error = await job().then(
    () => undefined,
    (thrown) => thrown,
  );
  for (const spy of spies) {
    spy.mockRestore();
  }
  return { error, calls };
}

test.each([
  ["one operation", (call, at) => call === at],
  ["every operation from one on", (call, at) => call >= at],
])("when %s fails, the tree is or becomes as it was", async (_, fails) => {
  const { calls } = await failing(() => false, apply.bind(null, scratch(BEFORE), PLAN));
  let errors = 0;
  for (let at = 1; at <= calls; at++) {
    const root = scratch(BEFORE);
    const { error } = await failing((call) => fails(call, at), apply.bind(null, root, PLAN));
    errors += Number(error !== undefined);
    expect(`${error?.message}`).not.toContain(".mbtree-tmp");
    if (error?.message.includes("half changed")) {
      expect((await apply(root, [])).warnings).toEqual([expect.stringContaining("undone")]);
    }
    expect(visible(root)).toEqual(error ? BEFORE : AFTER);
    expect(fs.existsSync(join(root, error ? "b" : "a"))).toBe(false);
  }
  expect(errors).toBeGreaterThan(10);
});

describe.skipIf(isWindows)("after a kill", () => {
  const killedAt = (number) => {
    const folder = scratch(CONTENT);
    const args = ["-r", join(ROOT, "test/kill-at.cjs"), CLI, "remap", folder, "--database", "Lantern Shop=B"];
    spawnSync("node", args, { env: { ...process.env, KILL_AT: number } });
    return folder;
  };

  test("at any moment, the next writer finds the old tree or the new", async () => {
    const expected = [readFiles(CONTENT), readFiles(killedAt(0))];
    const folders = JSON.parse(execFileSync("node", [join(ROOT, "test/cut-short.js"), CONTENT, scratch()]));
    let undone = 0;
    for (const folder of folders) {
      expect(Object.keys(visible(folder)).length).toBeGreaterThanOrEqual(Object.keys(FILES).length);
      undone += (await fmt({ folder })).warnings.length;
      expect(expected).toContainEqual(readFiles(folder));
    }
    expect(undone).toBeGreaterThan(4);
  });

  test("readers say so", async () => {
    const folder = killedAt(20);
    expect((await validate({ source: folder })).notes.join()).toContain("half changed");
    await expect(pack({ folder, archive: join(scratch(), "a.tgz") })).rejects.toThrow("half changed");
    await expect(check({ content: folder })).rejects.toThrow("half changed");
  });

  const git = (cwd, line) =>
    execFileSync("sh", ["-ec", `git() { command git -c user.name=t -c user.email=t@example.com "$@"; }; ${line}`], {
      cwd,
      encoding: "utf8",
      stdio: "pipe",
    });

  /** A repository in which PLAN was killed before its last step, or just before the journal was removed. */
  function killedInRepository(isComplete) {
    const root = scratch({ ...BEFORE, "other.yaml": "a: 1" });
    git(root, "git init -b main; git add .; git commit -m base");
    const script = `
      import fs from "node:fs";
      import { changeFolder } from ${JSON.stringify(join(ROOT, "dist/files/apply.js"))};
      const rename = fs.renameSync, die = () => process.kill(process.pid, "SIGKILL");
      fs.unlinkSync = die;
      fs.renameSync = (from, to) => (${!isComplete} && from.endsWith("a/old") ? die() : rename(from, to));
      await changeFolder(".", {}, async (writer) => ({ warnings: [], changes: await writer.stage(${JSON.stringify(PLAN)}) }));`;
    expect(spawnSync("node", ["--input-type=module", "-e", script], { cwd: root }).signal).toBe("SIGKILL");
    // File times are only as fine as the system's tick.
    Bun.sleepSync(20);
    return root;
  }

  test.each([
    ["a commit", true, "git add -A; git commit -m wip"],
    [
      "a reset, and a commit that deletes the same file",
      true,
      "git reset --hard; git clean -fd; git rm a/old; git commit -m gone",
    ],
    ["an edit of a written file", false, "echo mine > changed"],
    ["an edit of a file in a new folder", false, "echo mine > b/c/new"],
    ["an edit of another file", false, "echo 'a: 2' > other.yaml"],
    ["deleting a written file", false, "rm changed"],
    ["deleting a file that the run had not reached", false, "rm a/old"],
    ["damage to the journal", false, "for f in .mbtree-tmp-*/journal.json; do echo '{' > $f; done"],
    [
      "a commit of the journal, as earlier releases allowed",
      true,
      "git add -Af; git commit -m wip; touch -t 200001010000 .git/logs/HEAD",
    ],
  ])("after %s, nothing is touched until the folder is deleted", async (_, isComplete, line) => {
    const root = killedInRepository(isComplete);
    git(root, line);
    const files = readFiles(root);
    const { message } = await apply(root, PLAN).catch((error) => error);
    expect(readFiles(root)).toEqual(files);
    fs.rmSync(/delete the folder (.*?) and run/.exec(message)[1], { recursive: true });
    expect((await apply(root, [])).warnings).toEqual([]);
  });

  test.each([
    "git status",
    "git checkout -b other",
    "git stash -u; git stash pop",
    "git stash -u",
    "git reset --hard; git clean -fd",
    "git checkout .; git clean -fd",
  ])("after %s, the next writer finds the old tree", async (line) => {
    const root = killedInRepository(false);
    expect(git(root, `${line}; git status --porcelain`)).not.toContain("mbtree-tmp");
    expect((await apply(root, [])).warnings).toEqual([expect.stringContaining("undone")]);
    expect(git(root, "git status --porcelain --ignored")).toBe("");
  });
});

test("two writers at once both take effect", async () => {
  const folder = scratch(CONTENT);
  const requests = ["orders.total=amount", "orders.status=state", "orders.ordered_at=day"];
  const runs = requests.map((request) => startMbtree(["remap", folder, "--field", request]).done);
  expect((await Promise.all(runs)).map(({ status }) => status)).toEqual([0, 0, 0]);
  const inTurn = scratch(CONTENT);
  await Promise.all(requests.map((request) => remap({ folder: inTurn, field: [request] })));
  expect(readFiles(folder)).toEqual(readFiles(inTurn));
  expect(readFiles(folder)[FILES.metric]).toContain("amount");
});

test.each(["changed", "a/old", "b/c/new"])("%s is not overwritten if it changes during the run", async (path) => {
  const root = scratch(BEFORE);
  const edit = () => {
    Bun.sleepSync(20);
    writeFiles(root, { [path]: "mine" });
  };
  await expect(apply(root, PLAN, edit)).rejects.toThrow("changed while mbtree was running");
  expect(readFiles(root)).toEqual({ ...BEFORE, [path]: "mine" });
});

describe("a new folder", () => {
  /** Calls `interfere` just before the run renames something to `path`. */
  async function beforeMoveTo(path, interfere, job) {
    const rename = fs.renameSync;
    const spy = spyOn(fs, "renameSync").mockImplementation((from, to) => {
      if (join(to) === path) interfere();
      rename(from, to);
    });
    return job().finally(() => spy.mockRestore());
  }

  test("shares with a file that someone puts there during the run", async () => {
    const root = scratch(BEFORE);
    await apply(root, PLAN, () => writeFiles(root, { "b/mine": "5" }));
    expect(readFiles(root)).toEqual({ ...AFTER, "b/mine": "5" });
  });

  test("does not replace one that appears at the last moment, even with the same file", async () => {
    const root = scratch(BEFORE);
    const theirs = { "b/c/new": "1" };
    const run = beforeMoveTo(
      join(root, "b"),
      () => writeFiles(root, theirs),
      () => apply(root, PLAN),
    );
    await expect(run).rejects.toThrow("changed while mbtree was running");
    expect(readFiles(root)).toEqual({ ...BEFORE, ...theirs });
  });

  test("of very many files is taken back after an error, except what someone put there", async () => {
    const root = scratch(BEFORE);
    const many = Array.from({ length: 4000 }, (_, index) => ({
      path: `b/${index % 7}/${"n".repeat(200)}${index}`,
      content: "1",
    }));
    const theirs = { "b/0/mine": "5", [many[0].path]: "edited" };
    const interfere = () => {
      writeFiles(root, theirs);
      throw new Error("no space");
    };
    await expect(
      beforeMoveTo(join(root, "last"), interfere, () => apply(root, [...many, { path: "last", content: "1" }])),
    ).rejects.toThrow("no space");
    expect(readFiles(root)).toEqual({ ...BEFORE, ...theirs });
  });
});

test("a file that one plan writes and another removes is written, and each plan lists its own changes", async () => {
  const write = { path: "changed", content: "4" };
  const removal = { ...write, content: null };
  for (const [first, second, expected] of [
    [write, removal, [["change"], []]],
    [removal, write, [["remove"], ["change"]]],
  ]) {
    const root = scratch(BEFORE);
    const { lists, removals } = await changeFolder(root, {}, async (writer) => ({
      lists: [await writer.stage([first]), await writer.stage([second])],
      removals: writer.removals.size,
      warnings: [],
    }));
    expect(removals).toBe(0);
    expect(lists.map((changes) => changes.map(({ action }) => action))).toEqual(expected);
    expect(readFiles(root)).toEqual({ ...BEFORE, changed: "4" });
  }
});

test.skipIf(isWindows)("a replaced or moved file keeps its mode", async () => {
  const folder = scratch(CONTENT);
  const archive = join(scratch({ "a.tgz": "" }), "a.tgz");
  const modeOf = (...path) => fs.statSync(join(...path)).mode & 0o777;
  for (const file of [join(folder, FILES.segment), join(folder, FILES.metric), archive]) {
    fs.chmodSync(file, 0o600);
  }
  await pack({ folder, archive });
  await remap({ folder, schema: ["public=mart"] });
  expect([modeOf(folder, MOVED), modeOf(folder, FILES.metric), modeOf(archive)]).toEqual([0o600, 0o600, 0o600]);
  await unpack({ archive, folder });
  expect(modeOf(folder, FILES.segment)).toBe(0o600);
});

test("CRLF is drift, unless git converts it", async () => {
  const cwd = scratch(EXAMPLE);
  const git = (...args) => execFileSync("git", args, { cwd, stdio: "ignore" });
  git("init");
  git("add", ".");
  git("config", "core.autocrlf", "true");
  for (const name of ["content", "databases"]) {
    fs.rmSync(join(cwd, name), { recursive: true });
  }
  git("checkout", ".");
  const drift = async () => {
    const inputFile = join(METADATA, "../table_metadata.json");
    const tables = await extractTableMetadata({ inputFile, outputFolder: join(cwd, "databases"), dryRun: true });
    return [(await fmt({ folder: join(cwd, "content"), dryRun: true })).changes.length > 0, tables.changes.length > 0];
  };
  expect(await drift()).toEqual([false, false]);
  git("config", "core.autocrlf", "false");
  expect(await drift()).toEqual([true, true]);
});
