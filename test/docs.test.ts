import { describe, expect, test } from "bun:test";
import { execFileSync, spawnSync } from "node:child_process";
import { chmodSync, cpSync, existsSync, readFileSync, rmSync } from "node:fs";
import { delimiter, join, posix } from "node:path";
import { COMMANDS } from "../src/cli/commands";
import { RULES } from "../src/findings/rules/index";
import { stage } from "./damage";
import { CONTENT, FILES, METADATA, ORDERS, wholeDataModel } from "./example";
import { CLI, EXAMPLE, isWindows, ROOT, readFiles, readYaml, replaceIn, scratchFolders, writeFiles } from "./helpers";
import { inProcess } from "./in-process";
import { API_KEY, StandIn } from "./stand-in";

const scratch = scratchFolders();
const read = (path) => readFileSync(join(ROOT, path), "utf8");
const blocks = (page, language) =>
  Array.from(read(page).matchAll(new RegExp(`^\`\`\`${language}\\n([^]*?)^\`\`\``, "gm")), ([, body]) => body);
const words = (line) =>
  Array.from(line.replace(/ +#.*/, "").matchAll(/"([^"]*)"|\S+/g), ([word, quoted]) => quoted ?? word).slice(1);

/** The example company as a repository, laid out both as in `examples/` and as the CI page has it. */
function repository() {
  const cwd = scratch(EXAMPLE);
  cpSync(CONTENT, join(cwd, "metabase"), { recursive: true });
  cpSync(METADATA, join(cwd, ".metadata/databases"), { recursive: true });
  writeFiles(cwd, { "production.yaml": "databases:\n  Lantern Shop: Lantern Shop\n" });
  const catalog = JSON.stringify({
    nodes: { "model.shop.orders": { metadata: { schema: "public", name: "orders" } } },
  });
  writeFiles(cwd, { "target/catalog.json": catalog, "prod-target/catalog.json": catalog });
  for (const args of [
    ["init", "-b", "main"],
    ["add", "."],
    ["-c", "user.name=t", "-c", "user.email=t@example.com", "commit", "-m", "t"],
  ]) {
    execFileSync("git", args, { cwd, stdio: "ignore" });
  }
  return cwd;
}

test("the README's output is real", async () => {
  const [caught, explored] = blocks("README.md", "console");
  const broken = repository();
  stage(FILES.model, { fields: [["field", {}, [...ORDERS, "id"]]] })(join(broken, "content"));
  for (const [block, cwd] of [
    [caught, broken],
    [explored, repository()],
  ]) {
    for (const step of block.split(/^\$ /m).slice(1)) {
      const [line] = step.split("\n");
      expect(`${line}\n${(await inProcess(words(line), { cwd })).stdout}`.replace(/\(\w{7}\)\./, "(1a2b3c4).")).toBe(
        step,
      );
    }
  }
});

// `npm run docs` runs the examples of the command reference.
test.each(["README.md", "docs/git-and-ci.md"])("every command in %s runs", async (page) => {
  const server = await new StandIn().start();
  Object.assign(server.files, wholeDataModel());
  const env = {
    PATH: process.env.PATH,
    SystemRoot: process.env.SystemRoot,
    TEMP: process.env.TEMP,
    MB_URL: server.url,
    MB_API_KEY: API_KEY,
  };
  try {
    for (const block of blocks(page, "sh")) {
      const cwd = repository();
      // init needs a repository with one tree of each kind.
      if (block.startsWith("mbtree init")) {
        for (const name of ["content", "databases"]) rmSync(join(cwd, name), { recursive: true });
      }
      for (const line of block.split("\n").filter((text) => text.startsWith("mbtree "))) {
        const { status, stderr } = await inProcess(words(line), { cwd, env });
        expect({ line, status, stderr }).toMatchObject({ status: 0 });
      }
    }
  } finally {
    server.stop();
  }
});

test("every rule is documented, and every help has an example", async () => {
  expect(Array.from(read("docs/rules.md").matchAll(/^\| \[`(.*?)`/gm), ([, id]) => id)).toContainAllValues(
    RULES.map(({ id }) => id),
  );
  for (const name of Object.values(COMMANDS).flatMap(Object.keys)) {
    const { stdout } = await inProcess([name, "--help"]);
    expect(stdout).toContain(`Examples:\n  mbtree ${name}`);
    expect(stdout).not.toContain("`");
  }
  expect(await inProcess(["valdiate"])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("Did you mean validate?"),
  });
});

test("every link in the docs leads to a file, and to a heading that it has", () => {
  const pages = [
    "README.md",
    ...Object.keys(readFiles(join(ROOT, "docs"))).flatMap((path) => (path.endsWith(".md") ? `docs/${path}` : [])),
  ];
  const anchorsOf = (path) =>
    Array.from(read(path).matchAll(/^#+ (.*)/gm), ([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, "")
        .replaceAll(" ", "-"),
    );
  const dead = pages.flatMap((page) =>
    Array.from(read(page).matchAll(/\]\((?!http)([^)#]*)#?([^)]*)\)/g))
      .filter(([, file, anchor]) => {
        const target = file ? posix.join(posix.dirname(page), file) : page;
        return !existsSync(join(ROOT, target)) || (anchor && !anchorsOf(target).includes(anchor));
      })
      .map(([link]) => page + link),
  );
  expect(dead).toEqual([]);
});

describe.skipIf(isWindows)("the recipes", () => {
  const tools = scratch({
    mbtree: `#!/bin/sh\nexec node "${CLI}" "$@"\n`,
    npx: '#!/bin/sh\nexec "$@"\n',
    gh: '#!/bin/sh\nif [ "$4" = --jq ]; then jq "$5" comments.json; else echo "$4 $5"; echo "$7"; fi\n',
  });
  for (const name of ["mbtree", "npx", "gh"]) chmodSync(join(tools, name), 0o755);
  const env = {
    PATH: tools + delimiter + process.env.PATH,
    ISSUES: "repos/o/r/issues",
    NUMBER: "7",
    RUNNER_TEMP: tools,
    GITHUB_STEP_SUMMARY: join(tools, "summary"),
  };
  const shell = (script, cwd) => spawnSync("sh", ["-ec", script], { cwd, env, encoding: "utf8" });

  const commit = (cwd) => shell("git add . && git -c user.name=t -c user.email=t@example.com commit -m t", cwd);
  function withSettings() {
    const cwd = repository();
    writeFiles(cwd, { "mbtree.yaml": "content: metabase\nmetadata: .metadata\n" });
    return cwd;
  }

  test("the hook stops a commit that stages a fault", () => {
    const cwd = withSettings();
    replaceIn(join(cwd, "metabase", FILES.metric), "- - sum", "- - summ");
    expect(shell(read("examples/workflows/pre-commit"), cwd).status).toBe(0);
    expect(shell(`git add .\n${read("examples/workflows/pre-commit")}`, cwd).status).toBe(1);
  });

  const { steps } = readYaml(ROOT, "examples/workflows/metabase-pull-request.yml").jobs.review;
  const step = (name) => steps.find((other) => other.name === name);

  test("the workflow installs this version", () => {
    expect(steps.map(({ run }) => run)).toContain(
      `npm install --global mbtree@${JSON.parse(read("package.json")).version}`,
    );
  });

  test("the workflow annotates, describes, and fails on the README's break", () => {
    const cwd = withSettings();
    stage(FILES.model, { fields: [["field", {}, [...ORDERS, "id"]]] })(join(cwd, "metabase"));
    commit(cwd);
    const [checked, reported] = ["Check", "Report"].map((name) => shell(step(name).run, cwd));
    expect([checked.status, reported.status]).toEqual([1, 0]);
    expect(checked.stdout).toContain("::error file=metabase/collections/");
    expect(readFiles(tools).summary).toMatch(/^## Failed.*Valid orders/s);
  });

  test("the workflow passes the pull request that adds the trees", () => {
    const cwd = withSettings();
    shell("git rm -rq --cached metabase .metadata && git -c user.name=t -c user.email=t@example.com commit -m t", cwd);
    commit(cwd);
    expect(shell(step("Check").run, cwd).status).toBe(0);
  });

  test("the workflow does not take a base that was not fetched for one without the folders", () => {
    expect(shell(step("Check").run, withSettings()).status).toBe(2);
  });

  test.skipIf(!Bun.which("jq"))("the workflow edits its own comment and no other", () => {
    const comment = (id, type, body) => ({ id, user: { type }, body });
    const { run, env: own } = step("Comment");
    const post = (comments) => {
      writeFiles(tools, { "comments.json": comments, "report.md": "News\n" });
      return shell(`OURS='${own.OURS}'\n${run}`, tools).stdout;
    };
    const body = "<!-- mbtree -->\nNews\n";
    const others = [comment(2, "Bot", "Coverage"), comment(3, "User", body)];
    expect(post(others)).toBe(`POST repos/o/r/issues/7/comments\nbody=${body}`);
    expect(post([comment(1, "Bot", body), ...others])).toBe(`PATCH repos/o/r/issues/comments/1\nbody=${body}`);
  });
});
