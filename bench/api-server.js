// node bench/api-server.js <cards>: an open-source Metabase with that many cards. Prints its address.
import { createServer } from "node:http";
import { Readable } from "node:stream";

const CARDS = Number(process.argv[2]);
const TABLES = 200;
const COLUMNS = 20;
const upTo = (length, make) => Array.from({ length }, (_, index) => make(index + 1));
const row = (kind, id) => ({
  id,
  name: `${kind} ${id}`,
  entity_id: `${kind}${id}`.padEnd(21, "_"),
  created_at: "2026-06-01T09:00:00Z",
  creator_id: 1,
  creator: { id: 1, email: "analyst@example.com" },
});
const fieldsOf = (table) =>
  upTo(COLUMNS, (n) => ({ id: table * 100 + n, name: `column_${n}`, base_type: "type/Integer" }));

function card(id) {
  const table = (id % TABLES) + 1;
  const filter = [">", { "lib/uuid": "a" }, ["field", { "lib/uuid": "b" }, table * 100 + 1], id];
  const fingerprint = {
    global: { "distinct-count": id, "nil%": 0 },
    type: { "type/Number": { min: 1, max: id, avg: id / 3 } },
  };
  return {
    ...row("card", id),
    type: "question",
    display: "table",
    collection_id: (id % 400) + 1,
    visualization_settings: {},
    dataset_query: { "lib/type": "mbql/query", database: 1, stages: [{ "source-table": table, filters: [filter] }] },
    result_metadata: fieldsOf(table).map((field) => ({ ...field, field_ref: ["field", field.id, null], fingerprint })),
  };
}

function* cards() {
  for (let id = 1; id <= CARDS; id++) yield (id === 1 ? "[" : ",") + JSON.stringify(card(id));
  yield "]";
}

const tile = (id) => ({ ...row("tile", id), card_id: id, row: id % 10, col: 0, size_x: 4, size_y: 1 });
const ANSWERS = {
  "session/properties": () => ({ version: { tag: "v0.57.0" } }),
  "user/current": () => ({ is_superuser: true }),
  collection: () => upTo(400, (id) => ({ ...row("collection", id), location: "/" })),
  "card?f=archived": () => [],
  dashboard: () => upTo(CARDS / 20, (id) => row("dashboard", id)),
  "dashboard?f=archived": () => [],
  "dashboard/:id": (id) => ({ ...row("dashboard", id), dashcards: upTo(10, (n) => tile(id * 10 + n)) }),
  database: () => [{ ...row("database", 1), engine: "postgres" }],
  "database/:id/metadata?include_hidden=true": () => ({
    tables: upTo(TABLES, (id) => ({ ...row("table", id), fields: fieldsOf(id) })),
  }),
  "table/:id/query_metadata?include_hidden_fields=true&include_sensitive_fields=true": (id) => ({
    ...row("table", id),
    fields: fieldsOf(id).map((field) => ({ ...field, dimensions: [] })),
  }),
};

const server = createServer(({ url }, response) => {
  if (url === "/api/card") return Readable.from(cards()).pipe(response);
  const answer = ANSWERS[url.slice("/api/".length).replace(/\d+/, ":id")];
  return answer ? response.end(JSON.stringify(answer(Number(/\d+/.exec(url))))) : response.writeHead(404).end();
});
server.listen(0, "127.0.0.1", () => console.log(`http://127.0.0.1:${server.address().port}`));
