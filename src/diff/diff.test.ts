import { describe, expect, test } from "bun:test";
import { appendFileSync, cpSync, readFileSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { CONTENT, dataOf, edit, FILES, IDS, METADATA, ORDERS, wholeDataModel } from "../../test/example";
import { EXAMPLE, readFiles, replaceIn, scratchFolders, writeFiles } from "../../test/helpers";
import { inProcess } from "../../test/in-process";
import { diff, fmt } from "../index";

const scratch = scratchFolders();
const set = (keys) => (data) => Object.assign(data, keys);
const stage = (keys) => (data) => Object.assign(data.dataset_query.stages[0], keys);

function edited(file, change, from = CONTENT) {
  const folder = scratch(from);
  edit(folder, file, change);
  return folder;
}

const changesOf = async (before, after, options) => (await diff({ before, after, ...options })).changes;

/** The example with its keys and idle lists shuffled, written as JSON. */
function shuffled(random) {
  const shuffle = (list) =>
    list
      .map((item) => [random.next().value, item])
      .sort(([a], [b]) => a - b)
      .map(([, item]) => item);
  const mix = (value, key, inClause) => {
    if (Array.isArray(value)) {
      const items = value.map((item) => mix(item, "", inClause || typeof value[0] === "string"));
      return ["dashcards", "parameter_mappings", "tabs", "parameters"].includes(key) ? shuffle(items) : items;
    }
    if (typeof value !== "object" || value === null || inClause) return value;
    return Object.fromEntries(shuffle(Object.entries(value)).map(([name, item]) => [name, mix(item, name)]));
  };
  return scratch(Object.fromEntries(Object.values(FILES).map((file) => [file, mix(dataOf(CONTENT, file))])));
}

const EDITS = [
  [FILES.large, set({ name: "Big orders" }), 'renamed from "Large orders" to "Big orders"'],
  [FILES.large, set({ collection_id: IDS.definitions }), 'moved from "Sales" to "Sales / Definitions"'],
  [FILES.definitions, set({ parent_id: null }), 'moved from "Sales" to the root collection'],
  [FILES.large, set({ archived: true }), "archived"],
  [FILES.large, stage({ "source-card": IDS.byMonth }), 'source: "Valid orders" → "Revenue by month"'],
  [
    FILES.metric,
    stage({ filters: [[">", {}, ["field", {}, [...ORDERS, "total"]], 5]] }),
    "filter added: orders.total > 5",
  ],
  [FILES.model, set({ type: "question" }), "changed from a model to a question"],
  [FILES.model, stage({ fields: [["field", {}, [...ORDERS, "id"]]] }), "now has only orders.id (before: all columns)"],
  [FILES.metric, stage({ limit: 3 }), "limit set: 3"],
  [
    FILES.large,
    (data) => set({ currency: "USD" })(Object.values(data.visualization_settings.column_settings)[0]),
    'column orders.total currency: "EUR" → "USD"',
  ],
  [
    FILES.dashboard,
    (data) => set({ size_y: 9 })(data.dashcards.find(({ card_id }) => card_id === IDS.sql)),
    'tile "Top customers" height: 6 → 9',
  ],
  [
    FILES.dashboard,
    (data) =>
      data.dashcards.splice(
        data.dashcards.findIndex(({ card_id }) => card_id === IDS.sql),
        1,
      ),
    'tile "Top customers" removed',
  ],
  [
    FILES.dashboard,
    (data) => data.tabs.map((tab) => set({ position: -tab.position })(tab)),
    'tab order: "Revenue", "Customers" → "Customers", "Revenue"',
  ],
  [
    FILES.model,
    set({ result_metadata: [{ name: "total", display_name: "Paid" }] }),
    'column total display_name set: "Paid"',
  ],
  [FILES.settings, set({ "site-name": "Lantern" }), 'value: "Lantern Tea" → "Lantern"'],
];

describe("diff", () => {
  const noise = fc.infiniteStream(fc.noBias(fc.nat()));

  test("shuffled keys and lists are no change, and fmt restores the bytes", async () => {
    const property = fc.asyncProperty(noise, async (random) => {
      const folder = shuffled(random);
      expect(await changesOf(CONTENT, folder)).toEqual([]);
      await fmt({ folder });
      expect(readFiles(folder)).toEqual(readFiles(CONTENT));
    });
    await fc.assert(property, { seed: 1, numRuns: 15 });
  });

  test.each(EDITS)("one edit among the noise is one change: %#", async (file, change, text) => {
    const property = fc.asyncProperty(noise, async (random) => {
      expect(await changesOf(CONTENT, edited(file, change, shuffled(random)))).toMatchObject([
        { kind: "changed", details: [{ text }] },
      ]);
    });
    await fc.assert(property, { seed: 1, numRuns: 3 });
  });

  test("defaults, stamps, cached columns and paths are no change", async () => {
    const after = edited(
      FILES.large,
      set({
        archived: false,
        description: null,
        database_id: ORDERS[0],
        metabase_version: "v2",
        result_metadata: [{ name: "a" }],
      }),
    );
    renameSync(join(after, FILES.large), join(after, "collections/elsewhere.yaml"));
    expect(await changesOf(CONTENT, after)).toEqual([]);
    expect((await changesOf(CONTENT, after, { all: true }))[0].details.map(({ path }) => path)).toEqual([
      "metabase_version",
      "result_metadata[a]",
    ]);
  });

  test("a second file of an entity changes nothing in it, and is a break", async () => {
    const after = scratch(CONTENT);
    cpSync(join(after, FILES.large), join(after, "collections/stale.yaml"));
    expect(await changesOf(CONTENT, after)).toMatchObject([
      { file: "collections/stale.yaml", details: [], breaks: [{ rule: "duplicate-identity" }] },
    ]);
  });

  test("legacy MBQL equals the same query in MBQL 5", async () => {
    const total = [...ORDERS, "total"];
    const id = [...ORDERS, "id"];
    const old = (key, options = null) => ["field", key, options];
    const field = (key, options) => ["field", { "base-type": "type/Integer", ...options }, key];
    const legacy = {
      "source-query": {
        "source-table": ORDERS,
        joins: [{ alias: "J", "source-table": IDS.model, condition: ["=", old(id), old("id", { "join-alias": "J" })] }],
        expressions: { Size: ["case", [[[">", old(total), 9], "big"]], { default: "small" }] },
        filter: [
          "and",
          ["contains", ["expression", "Size"], "b", { "case-sensitive": false }],
          ["segment", IDS.segment],
        ],
        aggregation: [["count"], ["aggregation-options", ["sum", old(total)], { name: "s" }]],
        "order-by": [["desc", ["aggregation", 1]]],
      },
      limit: 5,
    };
    const stages = [
      {
        "source-table": ORDERS,
        joins: [
          {
            alias: "J",
            strategy: "left-join",
            stages: [{ "source-card": IDS.model }],
            conditions: [["=", {}, field(id), field("id", { "join-alias": "J" })]],
          },
        ],
        expressions: [["case", { "lib/expression-name": "Size" }, [[[">", {}, field(total), 9], "big"]], "small"]],
        filters: [
          ["contains", { "case-sensitive": false }, ["expression", {}, "Size"], "b"],
          ["segment", {}, IDS.segment],
        ],
        aggregation: [
          ["count", {}],
          ["sum", { name: "s", "lib/uuid": "u" }, field(total)],
        ],
        "order-by": [["desc", {}, ["aggregation", {}, "u"]]],
      },
      { limit: 5, "lib/type": "mbql.stage/mbql" },
    ];
    const before = edited(FILES.large, set({ dataset_query: { database: ORDERS[0], type: "query", query: legacy } }));
    expect(
      await changesOf(
        before,
        edited(FILES.large, (data) => set({ stages })(data.dataset_query)),
      ),
    ).toEqual([]);
  });

  test("spells out what the short wording would hide", async () => {
    const [before, after] = ["Orders", "Refunds"].map((join) =>
      edited(FILES.metric, stage({ order: ["field", { "join-alias": join }, [...ORDERS, "total"]] })),
    );
    expect((await changesOf(before, after))[0].details[0].text).toContain(
      'orders.total is now from the join "Refunds" (before: "Orders")',
    );
  });

  test("SQL is a line diff", async () => {
    const after = scratch(CONTENT);
    replaceIn(join(after, FILES.sql), "LIMIT 10", "LIMIT 20");
    expect((await changesOf(CONTENT, after))[0].details[0].lines).toEqual([
      " GROUP BY c.name",
      " ORDER BY spent DESC",
      "-LIMIT 10",
      "+LIMIT 20",
    ]);
  });

  test("marks what deserves a second look, and shows no secret", async () => {
    const before = edited(FILES.large, set({ embedding_params: { tenant: "locked" } }));
    writeFiles(before, wholeDataModel({ database: { details: { password: "hunter1" } } }));
    const after = edited(FILES.large, (data) => {
      set({ enable_embedding: true, public_uuid: "hunter3" })(data);
      data.dataset_query.database = "Other";
    });
    writeFiles(after, wholeDataModel({ database: { details: { password: "hunter2" } }, discount: { active: false } }));
    appendFileSync(join(after, FILES.settings), "embedding-secret-key: hunter4\n");
    const changes = await changesOf(before, after);
    expect(changes.map(({ attention }) => attention)).toEqual([
      ["changed database", 'locked embedding parameter "tenant" unlocked', "embedding switched on", "new public link"],
      ["changed database"],
      ["dropped column"],
      [expect.stringContaining("A secret is in clear text")],
    ]);
    expect(JSON.stringify(changes)).not.toContain("hunter");
  });

  test("compares metadata, as JSON or as a tree", async () => {
    const json = join(EXAMPLE, "table_metadata.json");
    expect(await changesOf(json, METADATA)).toEqual([]);
    const after = scratch(METADATA);
    const tables = join(after, "Lantern Shop/schemas/public/tables");
    replaceIn(join(tables, "orders.yaml"), "name: discount", "name: rebate");
    replaceIn(join(tables, "orders.yaml"), "jsonb", "json");
    replaceIn(join(tables, "orders/status.yaml"), "Paid", "Settled");
    rmSync(join(after, "Lantern Events/tables/page_views.yaml"));
    expect(
      (await changesOf(METADATA, after)).map(({ kind, model, name, attention }) =>
        [kind, model, name, ...attention].join(" "),
      ),
    ).toEqual([
      "removed Table page_views dropped table",
      "changed Field delivery retyped column",
      "removed Field discount dropped column",
      "added Field rebate",
      "changed FieldValues status",
    ]);
    await expect(changesOf(json, CONTENT)).rejects.toThrow("holds metadata");
  });

  test("Markdown fits a comment and keeps text as text", async () => {
    const name = "</details> @all `x` [a](b)";
    const after = edited(FILES.large, set({ name, description: "```\n</details>" }));
    const { stdout, status } = await inProcess(["diff", CONTENT, after, "--format", "markdown", "--exit-code"]);
    expect(status).toBe(1);
    expect(stdout.replace(/^(`{4})diff$[\s\S]*?^\1$/m, "").match(/<\/details>|@|`|\[/g)).toEqual(["</details>"]);

    const card = readFileSync(join(CONTENT, FILES.large), "utf8");
    const ids = Array.from({ length: 2000 }, (_, index) => `${index}`.padStart(21, "a"));
    writeFiles(after, Object.fromEntries(ids.map((id) => [`collections/${id}.yaml`, card.replaceAll(IDS.large, id)])));
    const long = (await inProcess(["diff", CONTENT, after, "--format", "markdown"])).stdout;
    expect(long.length).toBeLessThanOrEqual(65_536);
    expect(long).toMatch(/Cut to fit a comment: \d+ more changes not shown/);
    expect((await inProcess(["diff", CONTENT, after, "--stat"])).stdout).toMatch(/question +2000 +1 +0/);
  });
});

test("a damaged table file is no dropped table, and rows that lead nowhere are named", async () => {
  const after = scratch(METADATA);
  writeFiles(after, { "Lantern Shop/schemas/public/tables/orders.yaml": "name: orders\n" });
  await expect(diff({ before: METADATA, after })).rejects.toThrow("is not a complete table file");

  const before = join(EXAMPLE, "table_metadata.json");
  const rows = JSON.parse(readFileSync(before, "utf8"));
  rows.fields.push({ id: 9999, table_id: 9999, name: "lost" });
  const folder = scratch({ "rows.json": JSON.stringify(rows) });
  expect((await diff({ before, after: join(folder, "rows.json") })).notes).toEqual([
    expect.stringContaining("1 orphan field"),
  ]);
});
