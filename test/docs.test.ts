import { describe, expect, test } from "bun:test";
import { execFileSync, spawnSync } from "node:child_process";
import { chmodSync, cpSync, existsSync, readdirSync, readFileSync, renameSync, rmSync } from "node:fs";
import { delimiter, join, posix } from "node:path";
import { COMMANDS } from "../src/cli/commands";
import { RULES } from "../src/findings/rules/index";
import { stage } from "./damage";
import { CONTENT, FILES, METADATA, ORDERS, wholeDataModel } from "./example";
import {
  CLI,
  EXAMPLE,
  isWindows,
  ROOT,
  readFiles,
  readYaml,
  replaceIn,
  scratchFolders,
  startMbtree,
  writeFiles,
} from "./helpers";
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
      expect(`${line}\n${(await inProcess(words(line), { cwd })).stdout}`).toBe(step);
    }
  }
});

const REFERENCE = readdirSync(join(ROOT, "docs/commands")).map((name) => `docs/commands/${name}`);
const onNode = (args, options) => startMbtree(args, options).done;

// The reference shows every command, so each has a real run on Node here.
test.each([["README.md", inProcess], ...REFERENCE.map((page) => [page, onNode]), ["docs/git-and-ci.md", inProcess]])(
  "every command in %s runs",
  async (page, run) => {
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
          const { status, stderr } = await run(words(line), { cwd, env });
          expect({ line, status, stderr }).toMatchObject({ status: 0 });
        }
      }
    } finally {
      server.stop();
    }
  },
);

test("every rule, command and flag is documented, and every help has an example", async () => {
  expect(Array.from(read("docs/rules.md").matchAll(/^\| `(.*?)`/gm), ([, id]) => id)).toContainAllValues(
    RULES.map(({ id }) => id),
  );
  const reference = ["docs/commands.md", ...REFERENCE].map(read).join("");
  for (const name of Object.values(COMMANDS).flatMap(Object.keys)) {
    const { stdout } = await inProcess([name, "--help"]);
    expect(stdout).toContain(`Examples:\n  mbtree ${name}`);
    const flags = stdout.match(/(?<=^ {2}(?:-\w, )?)--[\w-]+/gm);
    expect([name, ...flags].filter((word) => !reference.includes(word))).toEqual([]);
  }
  expect(await inProcess(["valdiate"])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("Did you mean validate?"),
  });
});

test("every link in the docs leads to a file, and to a heading that it has", () => {
  const pages = ["README.md", ...Object.keys(readFiles(join(ROOT, "docs"))).map((path) => `docs/${path}`)];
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
    gh: '#!/bin/sh\nif [ "$4" = --jq ]; then jq "$5" comments.json; else echo "$4 $5"; cat comment.md; fi\n',
  });
  for (const name of ["mbtree", "npx", "gh"]) chmodSync(join(tools, name), 0o755);
  const env = {
    PATH: tools + delimiter + process.env.PATH,
    GITHUB_REPOSITORY: "o/r",
    NUMBER: "7",
    RUNNER_TEMP: tools,
    GITHUB_STEP_SUMMARY: join(tools, "summary"),
  };
  const shell = (script, cwd) => spawnSync("sh", ["-ec", script], { cwd, env, encoding: "utf8" });

  test("the hook stops a commit that stages a fault", () => {
    const cwd = repository();
    replaceIn(join(cwd, "metabase", FILES.metric), "- - sum", "- - summ");
    expect(shell(read("examples/workflows/pre-commit"), cwd).status).toBe(0);
    expect(shell(`git add .\n${read("examples/workflows/pre-commit")}`, cwd).status).toBe(1);
  });

  const { steps } = readYaml(ROOT, "examples/workflows/metabase-pull-request.yml").jobs.review;
  const commit = (cwd) => shell("git add . && git -c user.name=t -c user.email=t@example.com commit -m t", cwd);
  const review = (cwd) =>
    steps.filter(({ run }) => / mbtree (?:validate|diff) [m']/.test(run)).map(({ run }) => shell(run, cwd));
  const statuses = (cwd) => review(cwd).map(({ status }) => status);

  test("the workflow annotates, describes, and fails on a breaking migration", () => {
    const cwd = repository();
    replaceIn(join(cwd, "metabase", FILES.large), "name: Large", "name: Big");
    replaceIn(
      join(cwd, ".metadata/databases/Lantern Shop/schemas/public/tables/orders.yaml"),
      "name: total",
      "name: net",
    );
    commit(cwd);
    const [check, describeIt, migration] = review(cwd);
    expect([check.status, describeIt.status, migration.status]).toEqual([1, 0, 1]);
    expect(check.stdout).toContain("::error file=metabase/collections/");
    expect(readFiles(tools).summary).toContain("renamed from");
  });

  test.each([
    ["metabase", ".metadata"],
    [".metadata", "metabase"],
  ])("the workflow passes the pull requests that add %s and then %s", (...folders) => {
    const cwd = repository();
    const aside = scratch();
    for (const folder of folders) renameSync(join(cwd, folder), join(aside, folder));
    commit(cwd);
    for (const folder of folders) {
      renameSync(join(aside, folder), join(cwd, folder));
      commit(cwd);
      expect(statuses(cwd)).toEqual([0, 0, 0]);
    }
  });

  test("the workflow does not take a base that was not fetched for one without the folders", () => {
    expect(statuses(repository())).toEqual([0, 128, 128]);
  });

  test.skipIf(!Bun.which("jq"))("the workflow edits its own comment and no other", () => {
    const comment = (id, login, body) => ({ id, user: { login }, body });
    const post = (comments) => {
      writeFiles(tools, { "comments.json": comments, "diff.md": "News\n" });
      return shell(steps.find(({ name }) => name === "Post it").run, tools).stdout;
    };
    const body = "<!-- mbtree diff -->\nNews\n";
    const others = [comment(2, "github-actions[bot]", "Coverage"), comment(3, "someone", body)];
    expect(post(others)).toBe(`POST repos/o/r/issues/7/comments\n${body}`);
    expect(post([comment(1, "github-actions[bot]", body), ...others])).toBe(
      `PATCH repos/o/r/issues/comments/1\n${body}`,
    );
  });
});
