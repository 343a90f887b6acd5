import { describe, expect, test } from "bun:test";
import { execFileSync } from "node:child_process";
import { cpSync, rmSync } from "node:fs";
import { join } from "node:path";
import { writeWarehouse } from "../../bench/warehouse.js";
import { change, NOBODY, recode, remove, swap, validatorOfDamage } from "../../test/damage";
import { CONTENT, dataOf, edit, FILES, IDS, ORDERS, wholeDataModel } from "../../test/example";
import { EXAMPLE, mbtree, readFiles, replaceIn, scratchFolders, writeFiles } from "../../test/helpers";
import { inProcess } from "../../test/in-process";
import { folderSource } from "../files/source";
import { examine } from "../findings/examine";
import { resultOf } from "../findings/result";
import { onlyRules } from "../findings/rules/index";
import { extractTableMetadata, validate, validateSchema } from "../index";

const scratch = scratchFolders();
const findingsAfter = validatorOfDamage(scratch);

describe("no finding for", () => {
  test.each([
    ["the example", () => {}],
    ["a BOM and CRLF", recode(FILES.sql, (text) => `\ufeff${text.replaceAll("\n", "\r\n")}`)],
    [
      "dashboards that link to each other",
      change(FILES.dashboard, (data) =>
        Object.assign(data.dashcards[0].visualization_settings.click_behavior, {
          linkType: "dashboard",
          targetId: IDS.dashboard,
        }),
      ),
    ],
    ["a built-in collection", swap(FILES.metric, IDS.definitions, "librarylibrarymetrics")],
    [
      "columns named like clauses",
      change(FILES.metric, (data) =>
        Object.assign(data.visualization_settings, { "graph.dimensions": ["segment", "metric"] }),
      ),
    ],
    [
      "a link's stale collection",
      change(FILES.metric, (data) =>
        Object.assign(data.visualization_settings, {
          link: { entity: { id: IDS.model, model: "dataset", collection_id: 7 } },
        }),
      ),
    ],
    [
      "a table that a transform writes",
      (tree) => {
        const source = { type: "python" };
        const target = { database: ORDERS[0], schema: "public", name: "daily" };
        writeFiles(tree, {
          "collections/t.yaml": {
            name: "t",
            entity_id: NOBODY,
            source,
            target,
            "serdes/meta": [{ id: NOBODY, model: "Transform" }],
          },
        });
        swap(FILES.metric, /- orders/g, "- daily")(tree);
        // A question on orders can no longer use the metric.
        edit(tree, FILES.byMonth, ({ dataset_query: { stages } }) =>
          Object.assign(stages[0], { aggregation: [["count", {}]] }),
        );
      },
    ],
  ])("%s", async (_, damage) => {
    expect(await findingsAfter(damage)).toEqual([]);
  });

  test("what the target holds", async () => {
    expect(await findingsAfter(remove(FILES.model), { against: CONTENT })).toEqual([]);
  });
});

test("an export's own data model counts only for the databases it holds whole", async () => {
  const source = scratch(CONTENT);
  writeFiles(source, wholeDataModel());
  replaceIn(join(source, FILES.metric), "- total", "- gone");
  expect(await validate({ source })).toMatchObject({
    notes: [],
    findings: [{ rule: "missing-reference", entity: "Revenue" }],
  });
  rmSync(join(source, "databases/lantern_shop/lantern_shop.yaml"));
  expect(await validate({ source })).toMatchObject({ notes: [expect.stringContaining("Lantern Shop")], findings: [] });
});

test("an inactive column is one warning for all its users", async () => {
  const damage = (tree) => writeFiles(tree, wholeDataModel({ total: { active: false } }));
  expect(await findingsAfter(damage, {})).toMatchObject([{ rule: "deleted-reference", file: FILES.metric }]);
});

test("a metadata tree does not hide the content beside it", async () => {
  expect(await validate({ source: EXAMPLE, metadata: EXAMPLE })).toMatchObject({
    files: 13,
    findings: [],
    notes: [expect.stringContaining("metadata tree")],
  });
});

test("finds the same in a large metadata tree, which two threads read, as one thread does", async () => {
  const folder = scratch();
  const source = join(folder, "tree");
  await extractTableMetadata({
    inputFile: writeWarehouse(folder, 16_400, { width: 4 }).metadata,
    outputFolder: source,
  });
  const files = readFiles(source);
  const tables = Object.keys(files).filter((path) => path.includes("/tables/"));
  expect(tables.length).toBeGreaterThan(4000);
  const faults = [
    (path) => rmSync(join(source, path)),
    (path) => replaceIn(join(source, path), "name: id", "name: gone"),
    (path) => replaceIn(join(source, path), /base_type: .*/, "base_type: []"),
    (path) => writeFiles(source, { [path]: `${files[path]}description: [` }),
    (path) => writeFiles(source, { [path.replace(".yaml", ".yml")]: files[path] }),
  ];
  for (let index = 0; index < tables.length; index += 50) faults[(index / 50) % faults.length](tables[index]);
  const onTwo = JSON.parse(mbtree(["validate", source, "--format", "json"]).stdout);
  // A source that is not a folder is read on one thread.
  const onOne = resultOf(
    await examine(
      { tree: { kind: "metadata", source: { ...folderSource(source), folder: undefined } } },
      undefined,
      {},
    ),
  );
  expect(new Set(onOne.findings.map(({ rule }) => rule)).size).toBeGreaterThan(2);
  expect(onTwo).toMatchObject({ files: onOne.files, findings: JSON.parse(JSON.stringify(onOne.findings)) });
});

describe("the command", () => {
  const cwd = scratch(CONTENT);
  edit(cwd, FILES.metric, (data) => Object.assign(data, { name: "50%\n::error::\x1b[31m", public_uuid: "u" }));
  const run = (...flags) =>
    inProcess(["validate", "--metadata", join(EXAMPLE, "table_metadata.json"), ...flags], {
      cwd,
      env: { ...process.env, GITHUB_WORKSPACE: cwd },
    });

  test("exits by severity", async () => {
    const flags = [
      [],
      ["--strict"],
      ["--rule", "public-link=error"],
      ["--strict", "--rule", "public-link=off"],
      ["--rule", "public-lnk=off"],
    ];
    const statuses = [];
    for (const set of flags) statuses.push((await run(...set)).status);
    expect(statuses).toEqual([0, 1, 1, 0, 1]);
    expect(mbtree(["validate", scratch()]).status).toBe(2);
  });

  test("keeps users' text as text in every format", async () => {
    expect((await run()).stdout).toContain("50%\\n::error::\\u001b[31m: This has a public link");
    expect((await run("--format", "github")).stdout).toStartWith(`::warning file=${FILES.metric},line=`);
    expect((await run("--format", "github")).stdout).toContain("::50%25%0A::error::\\u001b[31m");
    expect(JSON.parse((await run("--format", "json")).stdout)).toMatchObject({
      files: 13,
      findings: [{ file: FILES.metric }],
    });
    const [result] = JSON.parse((await run("--format", "sarif")).stdout).runs[0].results;
    expect(result.locations[0].physicalLocation.artifactLocation.uri).toBe(FILES.metric);
  });

  test("reads a revision from git, relative to the working folder", () => {
    const repository = scratch();
    cpSync(CONTENT, join(repository, "bi/metabase"), { recursive: true });
    for (const args of [
      ["init"],
      ["add", "."],
      ["-c", "user.name=t", "-c", "user.email=t@example.com", "commit", "-m", "t"],
    ]) {
      execFileSync("git", args, { cwd: repository, stdio: "ignore" });
    }
    rmSync(join(repository, "bi/metabase", FILES.sales));
    const inside = { cwd: join(repository, "bi") };
    expect(mbtree(["validate", "git:HEAD:metabase"], inside).stdout).toBe("Checked 13 files: no problems\n");
    expect(mbtree(["diff", "git:HEAD", "."], inside).stdout).toContain('- removed collection "Sales"');
    expect(mbtree(["validate", "git:nope"], inside)).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('"nope"'),
    });
  });

  test("validate-schema checks shapes only", () => {
    const folder = scratch(CONTENT);
    rmSync(join(folder, FILES.sales));
    edit(folder, FILES.metric, (data) => delete data.name);
    expect(mbtree(["validate-schema", "--folder", folder])).toMatchObject({
      status: 1,
      stdout: expect.stringMatching(/\n11 passed, 1 failed\n$/),
    });
  });

  test("validate-schema, which keeps less of each file, finds what the shape rules find in a full run", async () => {
    const folder = scratch(CONTENT);
    edit(folder, FILES.metric, (data) => delete data.name);
    edit(folder, FILES.dashboard, ({ dashcards }) => {
      dashcards[0].entity_id = "short";
      dashcards[1].row = "top";
    });
    const rules = onlyRules(({ id, isShape }) => isShape || id === "duplicate-identity");
    const { findings } = await validateSchema({ folder });
    expect(findings.map(({ rule }) => rule)).toEqual(["wrong-shape", "wrong-shape"]);
    expect(findings).toEqual((await validate({ source: folder, rules })).findings);
    cpSync(join(CONTENT, FILES.dashboard), join(folder, FILES.dashboard));
    edit(folder, FILES.dashboard, ({ dashcards }) => Object.assign(dashcards[0], { entity_id: "short" }));
    expect((await validateSchema({ folder })).findings.map(({ rule }) => rule)).toContain("malformed-id");
  });

  test("the small commands", () => {
    expect(mbtree(["generate-entity-id", "--count", "2"]).stdout).toMatch(/^([\w-]{21}\n){2}$/);
    expect(mbtree(["generate-uuid"]).stdout).toMatch(/^[\da-f-]{36}\n$/);
    const folder = scratch();
    mbtree(["extract-schema", "--folder", folder]);
    expect(dataOf(folder, "card.json").required).toContain("dataset_query");
  });
});
