import { describe, expect, test } from "bun:test";
import { cpSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { append, change, NOBODY, recode, remove, stage, swap, total, validatorOfDamage } from "../../../test/damage";
import { CONTENT, entity, FILES, IDS, METADATA, ORDERS, wholeDataModel } from "../../../test/example";
import { readFiles, scratchFolders, writeFiles } from "../../../test/helpers";

import { RULES } from "./index";

const scratch = scratchFolders();
const findingsAfter = validatorOfDamage(scratch);

const COUNTRY = [...ORDERS.slice(0, 2), "customers", "country"];
const field = (name) => ["field", {}, [...ORDERS, name]];
const tile = (index, how) => change(FILES.dashboard, (data) => how(data.dashcards[index]));
const parameter = (index, keys) => change(FILES.dashboard, (data) => Object.assign(data.parameters[index], keys));

const added =
  (data, path = "collections/added.yaml") =>
  (tree) =>
    writeFiles(tree, { [path]: data });
const transform = (name, table) =>
  entity("Transform", name, {
    source: { type: "query", query: { database: ORDERS[0], type: "query", query: { "source-table": ORDERS } } },
    target: { database: ORDERS[0], schema: ORDERS[1], name: table },
  });

/** Rule, title, damage, words of the message, and words of the line. Undamaged, the tree passes every rule. */
const IN_CONTENT = [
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
  ["missing-reference", "a no-break space", swap(FILES.metric, /Lantern Shop/g, "Lantern\u00a0Shop"), "looks the same"],
  ["missing-reference", "a table", swap(FILES.metric, /- orders/g, "- order"), '"orders"?'],
  ["missing-reference", "a database", swap(FILES.metric, /Lantern Shop/g, "Elsewhere"), "Lantern Events, Lantern Shop"],
  ["wrong-reference-kind", "a dashboard for a card", swap(FILES.large, IDS.model, IDS.dashboard), "Shop overview"],
  ["wrong-reference-kind", "a model for a metric", swap(FILES.byMonth, IDS.metric, IDS.model), "A metric"],
  ["reference-cycle", "collections", append(FILES.sales, `parent_id: ${IDS.definitions}\n`), "inside itself"],
  [
    "reference-cycle",
    "cards",
    stage(FILES.model, { "source-table": null, "source-card": IDS.large }),
    "built on itself",
  ],
  ["missing-tab", "", change(FILES.dashboard, (data) => data.tabs.shift()), "does not have"],
  ["collection-mismatch", "", swap(FILES.owned, IDS.sales, IDS.definitions), IDS.sales, "collection_id"],
  ["skipped-file", ".yml", (tree) => renameSync(join(tree, FILES.document), join(tree, "collections/a.yml")), ".yaml"],
  ["skipped-file", "no serdes/meta", (tree) => writeFiles(tree, { "collections/a.yaml": "name: a\n" }), "serdes/meta"],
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
  [
    "field-filter",
    "",
    swap(
      FILES.sql,
      "type: text",
      `type: dimension\n        dimension: ${JSON.stringify(field("status"))}\n        widget-type: string/=`,
    ),
    '"alias: o.status"',
  ],
  ["off-grid", "", swap(FILES.dashboard, "col: 12", "col: 13"), "24 columns", "col: 13"],
  ...[{ row: -1 }, { col: -1 }, { size_x: 0 }, { size_y: 0 }].map((keys) => [
    "off-grid",
    JSON.stringify(keys),
    tile(0, (data) => Object.assign(data, keys)),
    "off the grid",
  ]),
  [
    "connection-secret",
    "",
    (tree) => writeFiles(tree, wholeDataModel({ database: { details: { password: "hunter2" } } })),
    "details.password",
  ],
  [
    "unknown-column",
    "in a query",
    stage(FILES.model, { fields: [field("id"), field("ordered_at")] }),
    '"total", which the model',
  ],
  [
    "unknown-column",
    "of a table that is not read",
    stage(FILES.metric, { filters: [["=", {}, ["field", {}, COUNTRY], "NO"]] }),
    "customers.country",
  ],
  [
    "unknown-column",
    "in a mapping",
    tile(0, (data) => data.parameter_mappings[0].target.splice(1, 1, ["field", COUNTRY, null])),
    'The filter "Period"',
  ],
  [
    "unknown-column",
    "in a dropdown",
    parameter(1, {
      values_source_type: "card",
      values_source_config: { card_id: IDS.model, value_field: ["field", "land", null] },
    }),
    "dropdown",
  ],
  [
    "chart-column",
    "",
    change(FILES.byMonth, (data) =>
      Object.assign(data.visualization_settings, { "graph.metrics": ["avg"], "pie.metric": "old" }),
    ),
    "y-axis",
  ],
  ["filter-type", "", swap(FILES.sql, "type: text", "type: number"), "takes number"],
  ["archived-card", "", append(FILES.byMonth, "archived: true\n"), "1 other file"],
  [
    "stray-mapping",
    "",
    tile(0, (data) => Object.assign(data.parameter_mappings[0], { card_id: IDS.large })),
    "does not show",
  ],
  ["parameter-slug", "", parameter(1, { slug: "period" }), "Two parameters"],
  ["missing-parameter", "a linked filter's parent", parameter(1, { filteringParameters: ["gone"] }), "linked"],
  [
    "embedding-leak",
    "",
    append(FILES.dashboard, "enable_embedding: true\nembedding_params:\n  period: locked\n"),
    '"Top customers"',
  ],
  [
    "embedding-slug",
    "",
    append(FILES.dashboard, "enable_embedding: true\nembedding_params:\n  perod: locked\n"),
    '"period"?',
  ],
  [
    "snippet-tag",
    "",
    (tree) => {
      writeFiles(tree, { "collections/s.yaml": readFiles(tree)[FILES.snippet].replaceAll(IDS.snippet, NOBODY) });
      swap(FILES.snippet, "name: Paid", "name: Settled")(tree);
    },
    '"Settled"',
  ],
  [
    "unique-value",
    "",
    (tree) =>
      [0, 1].map((index) =>
        writeFiles(tree, {
          [`collections/l${index}.yaml`]: entity("Collection", `library${index}`, { type: "library" }),
        }),
      ),
    "only one",
  ],
  ["snippet-name", "", added(entity("NativeQuerySnippet", "Paid", { content: "1" })), "(copy)"],
  ["incomplete-entity", "", change(FILES.metric, (data) => delete data.creator_id), "creator_id"],
  ["too-long", "", change(FILES.metric, (data) => Object.assign(data, { name: "é".repeat(255) })), "255 characters"],
  [
    "missing-side-file",
    "",
    added(entity("DataApp", "app", { path: "dist/index.js" }), "data_apps/app/data_app.yaml"),
    "dist/index.js",
  ],
  ["unportable-path", "", added(entity("Collection", "Odd"), "collections/odd /odd.yaml"), "space"],
  [
    "malformed-reference",
    "",
    added(entity("Document", "Notes", { document: { type: "cardEmbed", attrs: { id: IDS.sql } } })),
    "bare id",
  ],
  [
    "empty-reference",
    "",
    tile(1, (data) =>
      Object.assign(data.visualization_settings, { click_behavior: { type: "link", linkType: "question" } }),
    ),
    "targetId",
  ],
  ["transform-cycle", "", added(transform("Loop", "orders")), "that it reads"],
  [
    "shared-target",
    "",
    (tree) => ["A", "B"].map((name) => added(transform(name, "copy"), `collections/${name}.yaml`)(tree)),
    '"A"',
  ],
  ["template-syntax", "", swap(FILES.sql, "GROUP BY", "[[ GROUP BY"), "never closed"],
  ["refused-query", "a clause", stage(FILES.metric, { filters: [["and", {}, [">", {}, total, 1]]] }), "two arguments"],
  ["refused-query", "a stage", stage(FILES.metric, { filter: [">", {}, total, 1] }), "legacy"],
  [
    "invalid-query",
    "in a default",
    stage(FILES.metric, { filters: [["case", { default: ["nto", {}, total] }, [[[">", {}, total, 1], true]]]] }),
    '"nto"',
  ],
  ["public-link", "", append(FILES.metric, "public_uuid: hunter2\n"), "public link"],
];

const tables = "Lantern Shop/schemas/public/tables";
const IN_METADATA = [
  ["wrong-shape", swap(`${tables}/orders.yaml`, "    base_type: type/JSON\n", "")],
  ["misplaced-file", (tree) => renameSync(join(tree, tables, "orders.yaml"), join(tree, tables, "sales.yaml"))],
  ["missing-reference", swap(`${tables}/orders.yaml`, "- customers\n      - id", "- customers\n      - key")],
  ["missing-reference", swap(`${tables}/orders.yaml`, "name: status", "name: state")],
  ["missing-reference", remove("Lantern Shop/Lantern Shop.yaml")],
  ["repeated-key", swap(`${tables}/orders.yaml`, "name: discount", "name: total")],
  ["retyped-scalar", swap(`${tables}/customers/country.yaml`, "'NO'", "NO")],
  [
    "outside-foreign-key",
    (tree) => ["products.yaml", "products"].map((name) => rmSync(join(tree, tables, name), { recursive: true })),
  ],
];

test("every rule has an example that fails it and one that passes", async () => {
  const covered = new Set([...IN_CONTENT, ...IN_METADATA, ["incomplete-new-entity"]].map(([rule]) => rule));
  expect(RULES.map(({ id }) => id).filter((id) => !covered.has(id))).toEqual([]);
  expect(await findingsAfter(() => {})).toEqual([]);
  expect(await findingsAfter(() => {}, {}, METADATA)).toEqual([]);
});

describe("one cause gives one finding, and none when its rule is off", () => {
  test.each(IN_CONTENT.map(([rule, title, damage, words, line = ""]) => [rule, title, damage, words, line]))(
    "%s %s",
    async (rule, _, damage, words, line) => {
      const findings = await findingsAfter(damage);
      expect(findings).toMatchObject([
        { rule, message: expect.stringContaining(words), text: expect.stringContaining(line) },
      ]);
      expect(findings[0].message).not.toContain("hunter2");
      expect(await findingsAfter(damage, { metadata: METADATA, rules: { [rule]: "off" } })).toEqual([]);
    },
  );

  test.each(IN_METADATA)("%s in a metadata tree", async (rule, damage) => {
    expect(await findingsAfter(damage, {}, METADATA)).toMatchObject([{ rule }]);
  });
});

test("a missing key is an error where the target lacks the entity, and nothing where it has it", async () => {
  const without = (data) => delete data.creator_id;
  const around = { metadata: METADATA, against: CONTENT };
  expect(await findingsAfter(change(FILES.metric, without), around)).toEqual([]);
  const fresh = added({ ...entity("Dashboard", "New"), creator_id: null });
  expect(await findingsAfter(fresh, around)).toMatchObject([{ rule: "incomplete-new-entity", severity: "error" }]);
});
