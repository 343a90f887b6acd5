import { describe, expect, test } from "bun:test";
import { execFileSync } from "node:child_process";
import { cpSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { append, change, remove, stage, swap } from "../../test/damage";
import { CONTENT, dataOf, FILES, IDS, METADATA, ORDERS } from "../../test/example";
import { readFiles, scratchFolders, writeFiles } from "../../test/helpers";
import { inProcess } from "../../test/in-process";
import { valueAt, withValueAt } from "../base/data";
import { check, diff, remap, validate } from "../index";

const scratch = scratchFolders();
const TABLES = "Lantern Shop/schemas/public/tables";

function repository({ isCommitted = true } = {}) {
  const cwd = scratch({ "mbtree.yaml": "content: content\nmetadata: databases\n" });
  const content = join(cwd, "content");
  const metadata = join(cwd, "databases");
  cpSync(CONTENT, content, { recursive: true });
  cpSync(METADATA, metadata, { recursive: true });
  const git = (line) =>
    execFileSync("git", ["-c", "user.name=t", "-c", "user.email=t@example.com", ...line.split(" ")], {
      cwd,
      stdio: "pipe",
    });
  const commit = () => ["add -A", "commit -m t"].map(git);
  git("init -b main");
  if (isCommitted) commit();
  return { cwd, content, metadata, git, commit, run: (line) => inProcess(line.split(" "), { cwd }) };
}

const cutModel = stage(FILES.model, { fields: [["field", {}, [...ORDERS, "id"]]] });
const dropDiscount = swap(`${TABLES}/orders.yaml`, "name: discount", "name: rebate");

describe("check", () => {
  test("fails on what cannot run, names all that is built on it, and passes once that is old", async () => {
    const { content, run, commit } = repository();
    expect(await run("check")).toMatchObject({ status: 0, stdout: expect.stringContaining("with HEAD (") });
    swap(FILES.metric, "- total", "- totl")(content);
    const { status, stdout } = await run("check");
    expect(status).toBe(1);
    expect(stdout).toMatch(/^content\/.*revenue.yaml:\d+ broken missing-reference\n.*totl/);
    expect(stdout).toContain('also breaks the dashboard "Shop overview"');
    commit();
    renameSync(join(content, FILES.metric), join(content, "collections/moved.yaml"));
    expect(await run("check")).toMatchObject({ status: 0, stdout: expect.stringContaining("1 old finding") });
  });

  test("sees a change that git has been told to overlook", async () => {
    const { content, git, run } = repository();
    git(`update-index --assume-unchanged content/${FILES.metric}`);
    swap(FILES.metric, "- total", "- totl")(content);
    expect(await run("check")).toMatchObject({ status: 1, stdout: expect.stringContaining("totl") });
  });

  test("shows a new public link first, and fails on it only if the user says so", async () => {
    const { content, run } = repository();
    append(FILES.sql, "public_uuid: hunter2\n")(content);
    expect((await run("check")).status).toBe(0);
    expect((await run("check --rule public-link=error")).status).toBe(1);
    cutModel(content);
    expect((await run("check")).stdout).toMatch(/^\S+ advice public-link/);
    expect((await run("check --rule unknown-column=warning")).status).toBe(0);
    expect((await run("check --rule unknown-column=off")).stdout).not.toContain("Large orders");
    for (const format of ["text", "json", "markdown", "github", "sarif"]) {
      const { status, stdout } = await run(`check --format ${format}`);
      expect([status, stdout.includes("Large orders"), stdout.includes("hunter2")]).toEqual([1, true, false]);
    }
  });

  test("takes both trees, as a bare diff does, and blames the dropped column", async () => {
    const { metadata, run } = repository();
    dropDiscount(metadata);
    expect((await run("check")).status).toBe(1);
    expect((await run("diff --fail-on breaking")).status).toBe(1);
    const { changes } = JSON.parse((await run("diff --format json")).stdout);
    expect(changes[0]).toMatchObject({
      name: "discount",
      breaks: [
        { name: "Top customers", rule: "unknown-sql-name", file: FILES.sql, line: expect.any(Number) },
        { name: "Shop overview", rule: "unknown-sql-name", file: FILES.dashboard, builtOn: { id: IDS.sql } },
      ],
    });
  });

  test("judges a revision by its own metadata, also where that is a git source", async () => {
    const { metadata, run, commit } = repository();
    swap(`${TABLES}/orders.yaml`, "name: total", "name: net")(metadata);
    commit();
    expect((await run("validate git:HEAD:content --metadata git:HEAD:databases --since git:HEAD~1")).status).toBe(1);
  });

  test("compares with where a branch parted, and with a commit itself", async () => {
    const { content, run, git, commit } = repository();
    cutModel(content);
    commit();
    git("branch work");
    git("revert --no-edit HEAD");
    git("tag fixed");
    git("checkout work");
    expect(await run("check main")).toMatchObject({ status: 0, stdout: expect.stringContaining("merge base") });
    expect((await run("check fixed")).status).toBe(1);
    expect(await run("check nope")).toMatchObject({ status: 2, stderr: expect.stringContaining('"nope"') });
  });

  test("with --staged, sees what is staged and nothing else", async () => {
    const { content, run, git } = repository();
    cutModel(content);
    expect((await run("check --staged")).status).toBe(0);
    git("add -A");
    git("restore --source HEAD --worktree .");
    expect((await run("check")).status).toBe(0);
    expect(await run("check --staged")).toMatchObject({ status: 1, stdout: expect.stringMatching(/^content\/coll/) });
  });

  test("with --staged, names a locked index as a cause of failure", async () => {
    const { cwd, run } = repository();
    writeFiles(cwd, { ".git/index.lock": "" });
    expect(await run("check --staged")).toMatchObject({ status: 2, stderr: expect.stringContaining("locked") });
  });

  test("with --staged, goes by the staged settings", async () => {
    const { cwd, content, run, git } = repository();
    cutModel(content);
    git("add -A");
    append("mbtree.yaml", "rules: {unknown-column: off}\n")(cwd);
    expect([(await run("check")).status, (await run("check --staged")).status]).toEqual([0, 1]);
  });

  test("keeps old findings old when the tree moves, or its database is remapped", async () => {
    const { cwd, content, run, commit } = repository();
    stage(FILES.metric, { filters: [["not-null", {}, ["field", {}, [...ORDERS.with(2, "customers"), "id"]]]] })(
      content,
    );
    commit();
    renameSync(content, join(cwd, "moved"));
    await remap({ folder: join(cwd, "moved"), database: [`${ORDERS[0]}=Production`] });
    const { status, stdout } = await run("check --content moved --metadata=");
    expect([status, stdout.includes("1 old finding")]).toEqual([0, true]);
  });

  test("takes every finding as new without a commit, a repository or a tree in the base", async () => {
    const { cwd, content, metadata, run, git, commit } = repository({ isCommitted: false });
    dropDiscount(metadata);
    expect(await run("check")).toMatchObject({ status: 1, stdout: expect.stringContaining("every finding is new") });
    git("add content");
    git("commit -m t");
    expect(await run("check")).toMatchObject({ status: 1, stdout: expect.stringContaining("HEAD has no databases") });
    writeFiles(cwd, { ".gitignore": "databases\n" });
    commit();
    expect(await run("check")).toMatchObject({ status: 0, stdout: expect.stringContaining("is not in git") });
    rmSync(join(cwd, ".git"), { recursive: true });
    expect((await check({ content, metadata })).passed).toBe(false);
    expect((await run("check --content nowhere")).status).toBe(2);
  });

  test("fails on a file that does not parse, and passes the change that mends it", async () => {
    const { content, run, git, commit } = repository();
    swap(FILES.model, "display:", " display:")(content);
    const { findings } = JSON.parse((await run("check --format json")).stdout);
    expect(findings).toMatchObject([
      { category: "refused", breaks: [{ name: "Large orders" }, { name: "Valid orders" }] },
    ]);
    commit();
    git("checkout HEAD~1 content");
    expect((await run("check")).status).toBe(0);
  });

  test("lists what it could not analyse in the change, and fails on that when asked", async () => {
    const { content, run, commit } = repository();
    swap(FILES.large, "name: Large", "name: Big")(content);
    expect((await run("check --metadata= --fail-on unknown")).status).toBe(0);
    swap(FILES.metric, "- total", "- discount")(content);
    expect((await run("check --fail-on unknown")).status).toBe(0);
    expect((await run("check --metadata= --fail-on unknown")).status).toBe(1);
    swap(FILES.sql, "o.discount", `${"1 + ".repeat(20)}o.discount <=> ?| {{ }`)(content);
    expect((await run("check --rule template-syntax=off --rule undefined-tag=off")).stdout).toContain(
      "was not analysed",
    );
    commit();
    expect((await run("check --fail-on unknown")).status).toBe(0);
  });

  test("finds a secret in the metadata tree", async () => {
    const { metadata, run } = repository();
    append("Lantern Shop/Lantern Shop.yaml", "details:\n  password: hunter2\n")(metadata);
    expect(await run("check")).toMatchObject({ status: 1, stdout: expect.stringMatching(/^databases\/.* exposed /) });
  });
});

function* placesIn(value, path = []) {
  if (path.length > 0) yield path;
  if (typeof value !== "object" || value === null) return;
  for (const [key, item] of Object.entries(value)) yield* placesIn(item, [...path, Array.isArray(value) ? +key : key]);
}

function without(container, step) {
  if (Array.isArray(container)) return container.toSpliced(step, 1);
  return Object.fromEntries(Object.entries(container).filter(([key]) => key !== step));
}

/** Generates functions that each make up to three edits to a repository. */
function anyEdits({ content, metadata }) {
  const tables = ["orders", "customers", "products"].map((name) => `${TABLES}/${name}.yaml`);
  const anywhere = Object.values(FILES).flatMap((file) =>
    Array.from(placesIn(dataOf(CONTENT, file)), (path) => ({ file, path })),
  );
  const alter = ({ file, path }, isRemoval) =>
    change(file, (data) => {
      const parent = valueAt(data, path.slice(0, -1));
      if (typeof parent !== "object" || parent === null) return;
      const edited = isRemoval
        ? withValueAt(data, path.slice(0, -1), without(parent, path.at(-1)))
        : withValueAt(data, path, `${valueAt(data, path)}x`);
      for (const key of Object.keys(data)) delete data[key];
      Object.assign(data, edited);
    });
  const inTable = (file, index, keys) => () =>
    change(file, ({ fields }) => Object.assign(fields[index % fields.length], keys))(metadata);
  const edit = fc.oneof(
    { weight: 4, arbitrary: fc.tuple(fc.constantFrom(...anywhere), fc.boolean()).map((args) => alter(...args)) },
    fc
      .constantFrom(...Object.values(FILES))
      .map((file) => change(file, (data) => Object.assign(data, { archived: true }))),
    fc.constantFrom(...Object.values(FILES)).map(remove),
    fc
      .tuple(fc.constantFrom(...tables), fc.nat(), fc.constantFrom({ name: "other" }, { base_type: "type/Boolean" }))
      .map((args) => inTable(...args)),
  );
  return fc.array(edit, { minLength: 1, maxLength: 3 }).map((edits) => () => {
    // A removal ends a file, so a later edit of it has nothing to edit.
    for (const apply of edits) if (Object.keys(readFiles(content)).length === Object.keys(FILES).length) apply(content);
  });
}

test("check finds what a full validate finds now and did not find in the base", async () => {
  const { content, metadata, git, commit } = repository();
  const findAll = async () => (await validate({ source: content, metadata })).findings;
  const filesOf = (findings) => findings.flatMap(({ file, related = [] }) => [file, ...related]);
  // Every base has a broken query, which only a rule that works out columns can find.
  swap(FILES.sql, "o.discount", "o.rebate")(content);
  commit();
  git("tag start");
  const seen = { old: 0, fresh: 0 };
  const edits = anyEdits({ content, metadata });
  const property = fc.asyncProperty(edits, edits, async (editBase, editNow) => {
    git("reset --hard start");
    editBase();
    git("commit --all --allow-empty -m base");
    const before = await findAll();
    editNow();
    const now = await findAll();
    const { findings } = await check({ content, metadata });
    const old = now.filter(({ id }) => before.some((finding) => finding.id === id));
    const fresh = now.filter(({ rule, file }) => !filesOf(before.filter((one) => one.rule === rule)).includes(file));
    for (const { id } of old) expect(findings.map((finding) => finding.id)).not.toContain(id);
    // Knowing the base, check may report a problem under another rule, such as deleted-reference.
    for (const { file } of fresh) expect(filesOf(findings)).toContain(file);
    seen.old += old.length;
    seen.fresh += fresh.length;
  });
  await fc.assert(property, { seed: 1, numRuns: 12 });
  expect(Math.min(seen.old, seen.fresh)).toBeGreaterThan(5);
});

test("on any edit, diff, check and validate --since name the same entities", async () => {
  const { content, metadata, git } = repository();
  const idsOf = (items) => [...new Set(items.flatMap(({ breaks = [] }) => breaks.map(({ id }) => `${id}`)))].sort();
  let breaking = 0;
  const property = fc.asyncProperty(anyEdits({ content, metadata }), async (edit) => {
    git("checkout .");
    edit();
    const checked = await check({ content, metadata });
    const validated = await validate({ source: content, metadata, since: "git:HEAD" });
    const { changes } = await diff({ before: `git:HEAD:${content}`, after: content, metadata, metadataSince: "HEAD" });
    expect(idsOf(changes)).toEqual(idsOf(checked.findings.filter(({ root }) => !root)));
    expect(idsOf(changes)).toEqual(idsOf(validated.findings));
    // Only check borrows the unchanged files from the working tree; the other two load the whole base.
    expect(checked.findings.filter(({ root }) => !root)).toEqual(validated.findings);
    expect(checked.changes).toEqual(changes);
    const failing = validated.findings.filter(({ category }) => category === "refused" || category === "broken");
    const files = changes.flatMap(({ breaks }) => breaks.map(({ file }) => file));
    for (const { file } of failing) expect(files).toContain(file);
    expect(checked.passed).toBe(files.length === 0);
    breaking += Number(!checked.passed);
  });
  await fc.assert(property, { seed: 1, numRuns: 30 });
  expect(breaking).toBeGreaterThan(10);
});
