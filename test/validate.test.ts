import { describe, expect, test } from "bun:test";
import { execFileSync } from "node:child_process";
import { appendFileSync, cpSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { validate } from "../src/index";
import { CONTENT, dataOf, edit, FILES, IDS, METADATA, ORDERS, wholeDataModel } from "./example";
import { EXAMPLE, mbtree, readFiles, replaceIn, scratchFolders, writeFiles } from "./helpers";

const scratch = scratchFolders();
const NOBODY = "nobodyHasThisEntityId";

const swap = (file, from, to) => (tree) => replaceIn(join(tree, file), from, to);
const change = (file, how) => (tree) => edit(tree, file, how);
const append = (file, text) => (tree) => appendFileSync(join(tree, file), text);
const remove = (file) => (tree) => rmSync(join(tree, file));
const stage = (file, keys) => change(file, (data) => Object.assign(data.dataset_query.stages[0], keys));
const recode = (file, encode) => (tree) =>
  writeFileSync(join(tree, file), encode(readFileSync(join(tree, file), "utf8")));
const total = ["field", {}, [...ORDERS, "total"]];

async function findingsAfter(damage, options = { metadata: METADATA }, from = CONTENT) {
  const source = scratch(from);
  damage(source);
  const { findings } = await validate({ source, ...options });
  return findings.map((finding) => ({
    ...finding,
    text: readFiles(source)[finding.file].split("\n")[finding.line - 1],
  }));
}

describe("one cause gives one finding", () => {
  test.each([
    ["invalid-yaml", "bad indentation", swap(FILES.metric, "display:", " display:"), "cannot be read"],
    ["invalid-yaml", "a second document", append(FILES.metric, "---\na: 1\n"), "single document"],
    ["invalid-yaml", "the escape \\/", append(FILES.metric, 'description: "a\\/b"\n'), "escape"],
    ["invalid-yaml", "a control character", append(FILES.metric, "description: 'a\x1bb'\n"), "control character"],
    [
      "merge-conflict",
      "",
      swap(FILES.sales, "slug: sales", "<<<<<<< HEAD\nslug: a\n=======\nslug: b\n>>>>>>> x"),
      "conflict",
      "<<<<<<<",
    ],
    ["wrong-encoding", "UTF-16", recode(FILES.sales, (text) => Buffer.from(`\ufeff${text}`, "utf16le")), "UTF-16"],
    [
      "wrong-encoding",
      "Latin-1",
      recode(FILES.sales, (text) => Buffer.from(text.replace("whom", "caf\xe9"), "latin1")),
      "UTF-8",
    ],
    ["file-too-large", "", append(FILES.settings, `logo: ${"x".repeat(3_145_728)}\n`), "3145728"],
    ["wrong-shape", "a misspelt key", swap(FILES.metric, "display:", "dispaly:"), '"dispaly"'],
    ["wrong-shape", "a wrong choice", swap(FILES.dashboard, "width: fixed", "width: fixd"), '"fixed"?', "width"],
    ["wrong-shape", "a short table key", stage(FILES.metric, { "source-table": ORDERS.slice(1) }), "3 items"],
    ["invalid-query", "an unknown operator", swap(FILES.metric, "- - sum", "- - summ"), '"sum"?', "summ"],
    [
      "invalid-query",
      "too few arguments",
      stage(FILES.metric, { filters: [["between", {}, total, 1]] }),
      "3 arguments, not 2",
    ],
    ["invalid-query", "no options", stage(FILES.metric, { aggregation: [["count"]] }), "Add {}"],
    ["invalid-query", "a wrong unit", swap(FILES.byMonth, "unit: month", "unit: months"), '"month"?'],
    [
      "invalid-query",
      "legacy MBQL",
      change(FILES.metric, (data) =>
        Object.assign(data, {
          dataset_query: {
            database: ORDERS[0],
            type: "query",
            query: { "source-query": { "source-table": ORDERS, filter: ["not"] } },
          },
        }),
      ),
      "1 argument",
    ],
    [
      "retyped-scalar",
      "an id",
      swap(FILES.dashboard, "id: a1c7f2b0\n  name", "id: 89e41117\n  name"),
      "89e41117 is read as a number",
      "89e41117",
    ],
    ["retyped-scalar", "Norway", swap(FILES.large, "- 100", "- NO"), "boolean false", "NO"],
    ["retyped-scalar", "a setting", append(FILES.settings, "enable-xrays: true\n"), "quotes"],
    ["malformed-id", "", swap(FILES.document, new RegExp(IDS.document, "g"), "short"), "21 characters"],
    ["mismatched-id", "", swap(FILES.metric, `- id: ${IDS.metric}`, `- id: ${NOBODY}`), NOBODY],
    [
      "duplicate-identity",
      "",
      (tree) => cpSync(join(tree, FILES.dashboard), join(tree, "collections/z.yaml")),
      FILES.dashboard,
    ],
    ["missing-reference", "a collection", remove(FILES.sales), "6 other files"],
    [
      "missing-reference",
      "a near miss",
      swap(FILES.large, IDS.model, `${IDS.model.slice(1)}x`),
      '"Valid orders"?',
      "source-card",
    ],
    ["missing-reference", "a snippet", remove(FILES.snippet), "snippet", "snippet-id"],
    ["missing-reference", "in a document", swap(FILES.document, IDS.byMonth, NOBODY), NOBODY, NOBODY],
    ["missing-reference", "a click", swap(FILES.dashboard, IDS.large, NOBODY), NOBODY, "targetId"],
    ["missing-reference", "a field in a map key", swap(FILES.large, '"total"]', '"totl"]'), '"total"?', "totl"],
    [
      "missing-reference",
      "a no-break space",
      swap(FILES.metric, /Lantern Shop/g, "Lantern\u00a0Shop"),
      "looks the same",
    ],
    ["missing-reference", "a table", swap(FILES.metric, /- orders/g, "- order"), '"orders"?'],
    [
      "missing-reference",
      "a database",
      swap(FILES.metric, /Lantern Shop/g, "Elsewhere"),
      "Lantern Events, Lantern Shop",
    ],
    ["wrong-reference-kind", "a dashboard for a card", swap(FILES.large, IDS.model, IDS.dashboard), "Shop overview"],
    ["wrong-reference-kind", "a model for a metric", swap(FILES.byMonth, IDS.metric, IDS.model), "A metric"],
    ["reference-cycle", "collections", append(FILES.sales, `parent_id: ${IDS.definitions}\n`), "inside itself"],
    ["reference-cycle", "cards", stage(FILES.model, { "source-card": IDS.large }), "built on itself"],
    ["missing-tab", "", change(FILES.dashboard, (data) => data.tabs.shift()), "does not have"],
    ["collection-mismatch", "", swap(FILES.owned, IDS.sales, IDS.definitions), IDS.sales, "collection_id"],
    [
      "skipped-file",
      ".yml",
      (tree) => renameSync(join(tree, FILES.document), join(tree, "collections/a.yml")),
      ".yaml",
    ],
    [
      "skipped-file",
      "no serdes/meta",
      (tree) => writeFiles(tree, { "collections/a.yaml": "name: a\n" }),
      "serdes/meta",
    ],
    ["unknown-model", "", swap(FILES.document, "model: Document", "model: Documnet"), '"Document"?'],
    ["repeated-key", "", append(FILES.metric, "display: bar\n"), "twice", "display: bar"],
    ["unquoted-timestamp", "", swap(FILES.sales, /'/g, ""), "quotes"],
    ["blank-entity-id", "", swap(FILES.document, /entity_id: .*/, "entity_id:"), "every import"],
    ["raw-id", "", swap(FILES.large, IDS.model, "12"), "numeric id"],
    ["deleted-reference", "", stage(FILES.metric, { "source-table": [null, null, null] }), "deleted"],
    ["invalid-query", "no source", swap(FILES.metric, "source-table", "source-tabel"), '"source-tabel"'],
    [
      "invalid-query",
      "a field filter",
      swap(FILES.sql, "type: text", "type: dimension\n        dimension: [field, [a, b, c], null]"),
      "A field is named",
    ],
    ["invalid-yaml", "a tag", append(FILES.metric, "password: !hunter2%zz^\n"), "a tag"],
    [
      "stale-column",
      "",
      change(FILES.model, (data) => Object.assign(data, { result_metadata: [{ id: [...ORDERS, "gone"] }] })),
      "gone",
    ],
    ["missing-parameter", "", change(FILES.dashboard, (data) => data.parameters.shift()), "a1c7f2b0"],
    [
      "undefined-name",
      "a custom column",
      stage(FILES.metric, {
        expressions: [["+", { "lib/expression-name": "Gross" }, total, 1]],
        breakout: [["expression", {}, "Gros"]],
      }),
      '"Gross"?',
    ],
    [
      "undefined-name",
      "a join",
      stage(FILES.metric, {
        "source-table": ORDERS,
        breakout: [["field", { "join-alias": "People" }, [...ORDERS, "total"]]],
      }),
      'no join named "People"',
    ],
    ["missing-parameter", "a variable", swap(FILES.dashboard, "- country", "- county"), '"country"?'],
    [
      "missing-parameter",
      "of a click",
      change(FILES.dashboard, (data) =>
        Object.assign(data.dashcards[0].visualization_settings.click_behavior, {
          linkType: "dashboard",
          targetId: IDS.dashboard,
          parameterMapping: { gone: { id: "gone", target: { id: "gone", type: "parameter" } } },
        }),
      ),
      "parameter gone",
    ],
    ["repeated-key", "a parameter id", swap(FILES.dashboard, /b5d93c44/g, "a1c7f2b0"), "Two parameters"],
    [
      "mixed-databases",
      "",
      swap(FILES.byMonth, "database: Lantern Shop", "database: Lantern Events"),
      "is on Lantern Shop",
    ],
    ["misspelt-key", "in a query", swap(FILES.large, "filters:", "filtres:"), '"filters"?', "filtres"],
    ["misspelt-key", "at the top", swap(FILES.large, "collection_id:", "colection_id:"), '"collection_id"?'],
    ["retyped-scalar", "a tag's default", swap(FILES.sql, "type: text", "type: text\n        default: 01234"), "01234"],
    ["unknown-sql-name", "in a snippet", swap(FILES.snippet, "o.status", "o.stat"), 'snippet "Paid"'],
    [
      "unknown-sql-name",
      "behind a subquery",
      stage(FILES.sql, { native: "SELECT total FROM (SELECT id FROM orders) a" }),
      "subqueries",
    ],
    ["undefined-tag", "", swap(FILES.sql, "{{country}}", "{{county}} /* {{a}} */"), '"country"?'],
    ["unknown-sql-name", "", swap(FILES.sql, "o.discount", "o.discont"), '"discount"?'],
    ["off-grid", "", swap(FILES.dashboard, "col: 12", "col: 13"), "24 columns", "col: 13"],
    [
      "connection-secret",
      "",
      (tree) => writeFiles(tree, wholeDataModel({ database: { details: { password: "hunter2" } } })),
      "details.password",
    ],
    ["public-link", "", append(FILES.metric, "public_uuid: hunter2\n"), "public link"],
  ])("%s %s", async (rule, _, damage, words, line = "") => {
    const findings = await findingsAfter(damage);
    expect(findings).toMatchObject([
      { rule, message: expect.stringContaining(words), text: expect.stringContaining(line) },
    ]);
    expect(findings[0].message).not.toContain("hunter2");
  });
});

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

describe("a metadata tree", () => {
  const tables = "Lantern Shop/schemas/public/tables";
  test.each([
    ["wrong-shape", swap(`${tables}/orders.yaml`, "    base_type: type/JSON\n", "")],
    ["misplaced-file", (tree) => renameSync(join(tree, tables, "orders.yaml"), join(tree, tables, "sales.yaml"))],
    ["missing-reference", swap(`${tables}/orders.yaml`, "- customers\n      - id", "- customers\n      - key")],
    ["missing-reference", swap(`${tables}/orders.yaml`, "name: status", "name: state")],
    ["missing-reference", remove("Lantern Shop/Lantern Shop.yaml")],
    ["retyped-scalar", swap(`${tables}/customers/country.yaml`, "'NO'", "NO")],
    [
      "outside-foreign-key",
      (tree) => ["products.yaml", "products"].map((name) => rmSync(join(tree, tables, name), { recursive: true })),
    ],
  ])("%s", async (rule, damage) => {
    expect(await findingsAfter(damage, {}, METADATA)).toMatchObject([{ rule }]);
  });
});

describe("the command", () => {
  const cwd = scratch(CONTENT);
  edit(cwd, FILES.metric, (data) => Object.assign(data, { name: "50%\n::error::\x1b[31m", public_uuid: "u" }));
  const run = (...flags) =>
    mbtree(["validate", "--metadata", join(EXAMPLE, "table_metadata.json"), ...flags], {
      cwd,
      env: { ...process.env, GITHUB_WORKSPACE: cwd },
    });

  test("exits by severity", () => {
    const flags = [
      [],
      ["--strict"],
      ["--rule", "public-link=error"],
      ["--strict", "--rule", "public-link=off"],
      ["--rule", "public-lnk=off"],
    ];
    expect(flags.map((set) => run(...set).status)).toEqual([0, 1, 1, 0, 1]);
    expect(mbtree(["validate", scratch()]).status).toBe(2);
  });

  test("keeps users' text as text in every format", () => {
    expect(run().stdout).toContain("50%\\n::error::\\u001b[31m: This has a public link");
    expect(run("--format", "github").stdout).toStartWith(`::warning file=${FILES.metric},line=`);
    expect(run("--format", "github").stdout).toContain("::50%25%0A::error::\\u001b[31m");
    expect(JSON.parse(run("--format", "json").stdout)).toMatchObject({ files: 13, findings: [{ file: FILES.metric }] });
    const [result] = JSON.parse(run("--format", "sarif").stdout).runs[0].results;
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

  test("the small commands", () => {
    expect(mbtree(["generate-entity-id", "--count", "2"]).stdout).toMatch(/^([\w-]{21}\n){2}$/);
    expect(mbtree(["generate-uuid"]).stdout).toMatch(/^[\da-f-]{36}\n$/);
    const folder = scratch();
    mbtree(["extract-schema", "--folder", folder]);
    expect(dataOf(folder, "card.json").required).toContain("dataset_query");
  });
});
