import { describe, expect, test } from "bun:test";
import { spawnSync } from "node:child_process";
import { chmodSync, cpSync, existsSync, readdirSync, readFileSync, renameSync, symlinkSync } from "node:fs";
import { delimiter, join } from "node:path";
import { parse } from "yaml";
import { CONTENT, FILES, METADATA } from "../../test/example";
import { CLI, isWindows, readFiles, replaceIn, scratchFolders, writeFiles } from "../../test/helpers";
import { inProcess } from "../../test/in-process";

const scratch = scratchFolders();
const ALL_SET = { status: 0, stdout: "Nothing to do: all is set up\n", stderr: "" };
const WORKFLOW = ".github/workflows/metabase-pull-request.yml";
// Without SQL, so that no run of a hook has to load the parser.
const TREE = Object.fromEntries(
  ["sales", "definitions", "model", "metric", "large", "segment", "settings"].map((name) => [
    FILES[name],
    readFileSync(join(CONTENT, FILES[name])),
  ]),
);

/** A repository whose project is in `folder`. Its commands see no configuration of this machine. */
function repository({ folder = ".", content = "bi", files = {} } = {}) {
  const root = scratch(files);
  const cwd = join(root, folder);
  writeFiles(join(cwd, content), TREE);
  cpSync(METADATA, join(cwd, "warehouse"), { recursive: true });
  const home = scratch({
    gitconfig: "[user]\nname = t\nemail = t@example.com\n",
    npx: `#!/bin/sh\nshift\nexec node "${CLI}" "$@"\n`,
  });
  chmodSync(join(home, "npx"), 0o755);
  const env = {
    PATH: home + delimiter + process.env.PATH,
    GIT_CONFIG_GLOBAL: join(home, "gitconfig"),
    GIT_CONFIG_NOSYSTEM: "1",
    RUNNER_TEMP: home,
  };
  const sh = (script, from = root) => spawnSync("sh", ["-ec", script], { cwd: from, env, encoding: "utf8" });
  sh("git init -b main; git add .; git commit -m base");
  return {
    root,
    cwd,
    sh,
    read: (path) => readFileSync(join(root, path), "utf8"),
    init: (flags = "", from = cwd) => inProcess(`init ${flags}`.trim().split(" "), { cwd: from, env }),
    damage: (tree = join(cwd, content)) => replaceIn(join(tree, FILES.metric), "- total", "- totl"),
  };
}

describe.skipIf(isWindows)("init", () => {
  test("follows a renamed folder everywhere, and keeps comments and rules", async () => {
    const settings = (folder) =>
      `# Ours.\ncontent: ${folder} # here\nmetadata: warehouse\nrules:\n  # Agreed.\n  public-link: off\n` +
      `overrides:\n  - files: ["${folder}/collections/**"] # why\n    rules: { missing-tab: warning }\n`;
    const { root, init, read, sh, damage } = repository({ files: { "mbtree.yaml": settings("bi") } });
    await init("--hook --workflow");
    renameSync(join(root, "bi"), join(root, "reports"));
    const before = readFiles(root);
    expect((await init("--dry-run")).stdout).toContain("Would set up mbtree.yaml");
    expect(readFiles(root)).toEqual(before);
    await init();
    expect(parse(read("mbtree.yaml"))).toEqual(parse(settings("reports")));
    expect(read("mbtree.yaml").match(/#.*/g)).toEqual(settings("").match(/#.*/g));
    expect(read(".gitattributes")).toBe("reports/**/*.yaml merge=mbtree\n");
    expect(read(WORKFLOW)).toContain('"reports/**"');
    expect(await init("--hook --workflow")).toEqual(ALL_SET);
    expect(await init("", join(root, "reports/collections"))).toEqual(ALL_SET);
    damage(join(root, "reports"));
    expect(sh("git add -A; git commit -m t").stderr).toContain("totl");
  });

  test("names metadata that the settings lack, and takes a later flag", async () => {
    const { init, read } = repository();
    await init("--metadata=");
    expect(await init()).toMatchObject({
      stdout: "Nothing was changed\n",
      stderr: expect.stringContaining("warehouse"),
    });
    await init("--metadata warehouse");
    expect(await init()).toEqual(ALL_SET);
    expect((await init("--metadata absent")).stderr).toContain("There is no metadata in absent");
    await init("--metadata=");
    expect(parse(read("mbtree.yaml"))).toEqual({ content: "bi" });
  });

  test("writes a hook and a workflow that work from a subfolder, with spaces, in a linked worktree", async () => {
    const folder = "data team's";
    const { init, sh, read, damage } = repository({ folder, content: "my bi" });
    await init("--hook --workflow");
    expect(await init("--hook --workflow")).toEqual(ALL_SET);
    const linked = join(scratch(), "linked");
    expect(sh(`git add .; git commit -m t; git worktree add '${linked}'`).status).toBe(0);
    expect(await init("--hook", join(linked, folder))).toEqual(ALL_SET);
    damage(join(linked, folder, "my bi"));
    expect(sh("git commit -am t", linked)).toMatchObject({ status: 1, stderr: expect.stringContaining("totl") });
    expect(sh("git commit -nam t; echo > notes; git add notes; git commit -m notes", linked).status).toBe(0);

    const { on, jobs } = parse(read(WORKFLOW));
    expect(on.pull_request.paths).toContain(`${folder}/my bi/**`);
    const { run } = jobs.review.steps.find(({ name }) => name === "Check");
    const script = `git reset -q --hard HEAD^; mbtree() { npx mbtree "$@"; }\n${run}`;
    expect(sh(script, join(linked, jobs.review.defaults.run["working-directory"])).stdout).toContain("totl");
    expect(sh("git rm -rq data*; git commit -m gone", linked).status).toBe(0);
  });

  test("says when a project's folder has moved, and then forgets the old one", async () => {
    const { root, init, sh, read } = repository({ folder: "a" });
    await init("--hook");
    expect(sh("git add .; git mv a b; git commit -m t").stderr).toContain("a is not here");
    await init("", join(root, "b"));
    expect(read(".git/hooks/pre-commit").match(/cd \w+/g)).toEqual(["cd b"]);
  });

  test("lets two projects share the hook", async () => {
    const { root, init, sh, damage } = repository({ folder: "a" });
    cpSync(join(root, "a"), join(root, "b"), { recursive: true });
    await init("--hook --workflow");
    expect((await init("--hook --workflow", join(root, "b"))).stderr).toContain("checks a.");
    expect(await init("--hook --workflow")).toEqual(ALL_SET);
    damage();
    expect(sh("git commit -am t").stderr).toContain("totl");
  });

  test("replaces the hook of an earlier release, but no hook or workflow that was edited", async () => {
    const { root, init, read, sh, damage } = repository();
    const gone = "node '/gone/bin/mbtree.js'";
    writeFiles(root, {
      ".git/hooks/pre-commit": `#!/bin/sh\n# It validates what is staged, not what is on disk.\nset -e\n${gone} validate "git:$(git write-tree):bi"\n${gone} fmt bi --check\n`,
    });
    await init("--workflow");
    damage();
    expect(sh("git commit -am t").stderr).toContain("totl");
    sh(`echo 'echo mine' >> .git/hooks/pre-commit; echo '# mine' >> ${WORKFLOW}`);
    expect(await init("--hook --workflow")).toEqual(ALL_SET);
    sh("mv bi reports");
    expect((await init()).stderr).toContain("was edited");
    expect([read(".git/hooks/pre-commit"), read(WORKFLOW)].map((text) => text.endsWith("mine\n"))).toEqual([
      true,
      true,
    ]);
  });

  const asLine = (advice) => advice;
  test.each([
    ["husky", ".husky/pre-commit", "npm test\n", ".husky/_", asLine],
    ["husky", "package.json", '{"husky": {"hooks": {}}}', ".git/hooks", JSON.parse],
    ["simple-git-hooks", "package.json", '{"simple-git-hooks": {}}', ".git/hooks", JSON.parse],
    ["lefthook", "lefthook.yml", "pre-commit:\n", ".git/hooks", (advice) => parse(advice).mbtree.run],
    ["pre-commit", ".pre-commit-config.yaml", "repos:\n", ".git/hooks", (advice) => parse(advice)[0].hooks[0].args[0]],
  ])("under %s, gives a line for %s that works", async (name, file, text, hooks, commandIn) => {
    const { root, init, sh, damage } = repository({ files: { [file]: text } });
    sh(`git config core.hooksPath ${hooks}`);
    const { stderr } = await init("--hook");
    expect(stderr).toContain(`${name} manages the hooks here, so no hook was written. Add to ${file} `);
    expect(existsSync(join(root, hooks, "pre-commit"))).toBe(false);
    const [, advice] = /Add to .*?: (.*)/.exec(stderr);
    damage();
    expect(sh(`git add .; ${commandIn(advice)}`)).toMatchObject({ status: 1, stdout: expect.stringContaining("totl") });
    writeFiles(root, { [file]: `${text}\n${advice}\n` });
    expect((await init("--hook")).stderr).toContain("git does not run it");
    sh(`mkdir -p ${hooks}; echo '#!/bin/sh' > ${hooks}/pre-commit; chmod +x ${hooks}/pre-commit`);
    expect(await init("--hook")).toEqual(ALL_SET);
  });

  test("notices that a manager has since taken the hooks over", async () => {
    const { init, sh } = repository();
    await init("--hook");
    sh("git config core.hooksPath .husky/_");
    expect((await init()).stderr).toContain("Add to .husky/pre-commit");
  });

  test("writes nothing outside the repository", async () => {
    const { root, init, sh } = repository();
    const outside = scratch();
    sh(`git config --global core.hooksPath '${outside}'`);
    symlinkSync(outside, join(root, ".github"));
    symlinkSync(join(outside, "attributes"), join(root, ".gitattributes"));
    expect((await init("--hook --workflow")).stderr.match(/outside the repository/g)).toHaveLength(3);
    expect(readdirSync(outside)).toEqual([]);
  });

  test("repairs a dead driver, and leaves one that the user wrote", async () => {
    const { init, sh } = repository();
    await init();
    sh(`git config merge.mbtree.driver "node '/gone/bin/mbtree.js' merge-file %O %A %B"`);
    expect((await init()).stdout).toContain("Set up the merge driver");
    sh("git config merge.mbtree.driver 'mine %A'");
    expect((await init()).stderr).toContain("init did not write");
    expect(sh("git config merge.mbtree.driver").stdout).toBe("mine %A\n");
  });

  test.each([
    ["is there", false, "Conflict: both sides changed name"],
    ["is gone", true, "git merges as text"],
  ])("sets up a driver that leaves markers when mbtree %s", async (_, isGone, words) => {
    const { root, init, sh, read } = repository();
    await init();
    if (isGone) replaceIn(join(root, ".git/config"), /mbtree(?=(?:\.js'?)? (?:--version|merge-file))/g, "absent");
    const file = join("bi", FILES.large);
    sh("git add .; git commit -m t; git checkout -b theirs");
    replaceIn(join(root, file), "name: Large", "name: Their");
    sh("git commit -am t; git checkout main");
    replaceIn(join(root, file), "name: Large", "name: Our");
    expect(sh("git commit -am t; git merge theirs")).toMatchObject({
      status: 1,
      stderr: expect.stringContaining(words),
    });
    expect(read(file)).toMatch(/<<<<<<< ours\nname: Our.*\n=======\nname: Their/);
  });
});
