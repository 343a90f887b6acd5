import { randomUUID } from "node:crypto";
import { StandIn } from "./stand-in";

// A small open-source Metabase, as its ordinary API shows it.

const eid = (name) => name.padEnd(21, "_");
const row = (id, name, keys = {}) => ({
  id,
  name,
  entity_id: eid(name),
  created_at: "2026-01-02T05:04:05.5+02:00",
  creator_id: 1,
  archived: false,
  can_write: true,
  view_count: Math.random(),
  ...keys,
});
const clause = (operator, options, ...args) => [
  operator,
  { ...options, "lib/uuid": options["lib/uuid"] ?? randomUUID() },
  ...args,
];
const query = (...stages) => ({ "lib/type": "mbql/query", database: 2, "lib.convert/converted?": true, stages });
const card = (id, name, dataset_query, keys) =>
  row(id, name, {
    type: "question",
    display: "table",
    collection_id: 4,
    visualization_settings: {},
    dataset_query,
    legacy_query: "stale",
    ...keys,
  });
const TOTAL = ["field", 31, null];

function rows() {
  const sum = randomUUID();
  const dimension = JSON.stringify(["dimension", TOTAL]);
  const click = { type: "link", linkType: "dashboard", targetId: 7, tabId: 70, parameterMapping: {} };
  const place = { col: 0, size_x: 4, size_y: 4, dashboard_tab_id: 70, parameter_mappings: [] };
  const toQuestion = {
    type: "link",
    linkType: "question",
    targetId: 10,
    parameterMapping: { [dimension]: { id: dimension, target: { id: dimension, dimension: ["dimension", TOTAL] } } },
  };
  return {
    collection: [
      row(3, "Sales", { location: "/", slug: "sales" }),
      row(4, "Daily", { location: "/3/", slug: "daily" }),
      row(5, "Mine", { location: "/", personal_owner_id: 1 }),
    ],
    card: [
      card(
        10,
        "Orders",
        query({ "source-table": 20, filters: [clause("segment", {}, 1), clause(">", {}, clause("field", {}, 31), 1)] }),
        {
          type: "model",
          result_metadata: [{ name: "total", base_type: "type/Float", id: 31, fingerprint: { global: Math.random() } }],
          visualization_settings: { column_settings: { [JSON.stringify(["ref", TOTAL])]: { scale: 2 } } },
        },
      ),
      card(
        11,
        "Sums",
        query({
          "source-card": 10,
          aggregation: [
            clause("sum", { "lib/uuid": sum, name: "all" }, clause("field", { "base-type": "type/Float" }, "total")),
          ],
          "order-by": [clause("desc", {}, clause("aggregation", {}, sum))],
        }),
        { entity_id: null },
      ),
      card(
        12,
        "Old",
        query({
          native: "select {{snippet: One}}",
          "template-tags": { "snippet: One": { type: "snippet", name: "snippet: One", "snippet-id": 1 } },
        }),
        { archived: true },
      ),
      card(13, "Private", query({ "source-table": 20 }), { collection_id: 5 }),
    ],
    dashboard: [
      row(7, "Board", {
        collection_id: 3,
        parameters: [],
        tabs: [row(70, "First", { position: 0 })],
        dashcards: [
          row(71, "TileA", {
            ...place,
            row: 0,
            card_id: 11,
            card: { id: 11 },
            series: [{ id: 10, name: "Orders" }],
            visualization_settings: { click_behavior: click },
          }),
          row(72, "TileB", {
            ...place,
            row: 4,
            card_id: 10,
            series: [],
            visualization_settings: { click_behavior: toQuestion },
          }),
        ],
      }),
    ],
    "native-query-snippet": [row(1, "One", { content: "1" })],
    segment: [
      row(1, "Big", {
        table_id: 20,
        archived: true,
        definition: query({ "source-table": 20, filters: [clause(">", {}, clause("field", {}, 31), 9)] }),
      }),
    ],
    timeline: [
      row(1, "Launches", { collection_id: 3, events: [row(1, "Day", { timestamp: "2026-01-01T00:00:00Z" })] }),
    ],
    action: [row(1, "Create", { type: "implicit", kind: "row/create", model_id: 10 })],
    document: [
      row(1, "Notes", {
        collection_id: 3,
        document: { type: "doc", content: [{ type: "cardEmbed", attrs: { id: 11 } }] },
      }),
    ],
    database: [row(2, "Shop", { engine: "postgres", details: { password: "hunter2" } })],
    user: [{ id: 1, email: "analyst@example.com" }],
  };
}

const FIELDS = ["id", "total"].map((name, index) => ({
  id: 30 + index,
  name,
  base_type: "type/Float",
  position: index,
}));
const TABLES = [{ id: 20, name: "orders", schema: "public", fields: FIELDS }];

export class ApiInstance extends StandIn {
  version = "v0.63.1";
  isAdmin = true;
  methods = new Set();
  /** Changes the rows before each answer. */
  edit = (_rows) => {};

  route({ method }, path, query) {
    this.methods.add(method);
    const all = rows();
    this.edit(all);
    const [kind, id, part] = path.split("/").slice(2);
    const isArchived = query.get("archived") === "true" || query.get("f") === "archived";
    const listed = (list) => list.filter(({ archived = false }) => archived === isArchived);
    if (kind === "session") return [200, { version: { tag: this.version } }];
    if (id === "current") return [200, { is_superuser: this.isAdmin }];
    if (part === "metadata") return [200, { ...all.database[0], tables: TABLES }];
    if (part === "items") {
      const items = listed(all.card).filter(({ collection_id }) => `${collection_id}` === id);
      return [200, { data: items.map((item) => ({ id: item.id, model: "card" })) }];
    }
    const answer = id ? all[kind]?.find((item) => `${item.id}` === id) : all[kind] && listed(all[kind]);
    return answer ? [200, answer] : [404, "Not found."];
  }
}
