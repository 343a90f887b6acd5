import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { dump } from "js-yaml";

// Content of one extreme shape at a time, on the database of examples/v1.

const DATABASE = "Lantern Shop";

const range = (length, make) => Array.from({ length }, (_, index) => make(index));
const cardId = (index) => `card${index}`.padEnd(21, "_");
const stage = (more) => ({ "lib/type": "mbql.stage/mbql", ...more });
const onTable = (name) => stage({ "source-table": [DATABASE, "public", name] });
const native = (sql, tags = {}) => ({ "lib/type": "mbql.stage/native", native: sql, "template-tags": tags });
const tableName = (index) => `sales_${index}_daily`;
const misspelt = (index) => `sales_${index * 10}_dialy`;

function onCardInSql(index) {
  const name = `#${index + 1}`;
  const tag = { id: `tag${index}`, name, "display-name": name, type: "card", "card-id": cardId(index) };
  return native(`SELECT * FROM {{${name}}} earlier`, { [name]: tag });
}

/** Each card reads the next, so the first one that is read has all the others under it. */
function chain(size, onCard) {
  return [...range(size - 1, (index) => onCard(index + 1)), onTable("orders")];
}

function cases(size, label, separator) {
  const branches = range(size, (index) => `WHEN total = ${index} THEN '${label}'`);
  return [native(`SELECT CASE ${branches.join(separator)} END FROM orders`)];
}

function selfJoins(size) {
  const levels = range(size, (index) => `t${index + 1} AS (SELECT * FROM t${index} a JOIN t${index} b USING (id))`);
  return [native(`WITH t0 AS (SELECT * FROM orders), ${levels.join(",\n")} SELECT total FROM t${size}`)];
}

/** For a size, the query of each card. */
export const SHAPES = {
  chain: (size) => chain(size, (index) => stage({ "source-card": cardId(index) })),
  sqlChain: (size) => chain(size, onCardInSql),
  selfJoins,
  unions: (size) => [native(range(size, () => "SELECT total FROM orders").join("\nUNION ALL "))],
  emoji: (size) => cases(size, "🍵", " "),
  cases: (size) => cases(size, "tea", "\n"),
  missingTables: (size) => range(size, (index) => onTable(misspelt(index))),
  missingInSql: (size) => range(size, (index) => native(`SELECT id FROM ${misspelt(index)}`)),
  missingCards: (size) => range(size, (index) => stage({ "source-card": `${cardId(index + 1).slice(0, -1)}x` })),
};

function write(file, text) {
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, text);
}

export function writeCards(folder, stages) {
  for (const [index, only] of stages.entries()) {
    const card = {
      name: `Card ${index}`,
      entity_id: cardId(index),
      creator_id: "a@example.com",
      display: "table",
      visualization_settings: {},
      dataset_query: { "lib/type": "mbql/query", database: DATABASE, stages: [only] },
      "serdes/meta": [{ id: cardId(index), model: "Card" }],
    };
    write(join(folder, `collections/main/card_${index}.yaml`), dump(card, { lineWidth: -1 }));
  }
  return folder;
}

/** A `table_metadata.json` of tables whose names the shapes above narrowly miss. */
export function writeTables(file, size) {
  const metadata = {
    databases: [{ id: 1, name: DATABASE, engine: "postgres" }],
    tables: range(size, (index) => ({ id: index + 1, db_id: 1, schema: "public", name: tableName(index) })),
    fields: [],
  };
  write(file, JSON.stringify(metadata));
  return file;
}
