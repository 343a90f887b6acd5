import { join } from "node:path";
import { dump } from "js-yaml";
import { writeFiles } from "./helpers";
import { inProcess } from "./in-process";

// Puts one slip into a query, and asks both Postgres and `validate` about it.

const swapped = (word) => word.slice(0, -3) + word.at(-2) + word.at(-3) + word.at(-1);
const shortened = (word) => word.slice(0, -2) + word.at(-1);
const KEYWORDS = /\b(?:select|from|where|group|order|having|join|limit|distinct|when|then|over|with|union|left)\b/gi;

/** Where each slip can happen, and what it leaves there. */
const SLIPS = {
  "misspelt keyword": [KEYWORDS, swapped],
  "lost keyword": [/\b(?:by|on|and|end|then|as|from|where)\b/gi, () => ""],
  "lost comma": [/,/g, () => " "],
  "extra comma": [/\s(?=from|where|group|order)\b/gi, () => ", "],
  "lost bracket": [/[()]/g, () => " "],
  "lost quote": [/'/g, () => ""],
  "double quotes": [/'[^']+'/g, (text) => `"${text.slice(1, -1)}"`],
  "lost qualifier": [/\b[a-z]\w*\.(?=[a-z])/gi, () => ""],
  "wrong qualifier": [/\b[a-z]\w*\.(?=[a-z])/gi, () => "zz."],
  "misspelt column": [/(?<=\.|select |by |where |\()[a-z_]{4,}\b(?![(.])/gi, shortened],
  "misspelt table": [/(?<=\b(?:from|join) (?:\w+\.)?)\w{4,}/gi, shortened],
  "lost group key": [/(?<=group by [\w., ]*)[\w.]+, ?/gi, () => ""],
  "lost GROUP BY": [/\bgroup by [\w.]+(?:, ?[\w.]+)*(?![\w.(])/gi, () => ""],
  "lost aggregate": [/\b(?:sum|avg|min|max)(?=\()/gi, () => ""],
  "WHERE for HAVING": [/\bgroup by [\w., ]+?\s+having\b/gi, () => "where"],
};

/** One query for each kind of slip that it has a place for. `pick` chooses among the places. */
export function slipsOf(sql, pick) {
  return Object.entries(SLIPS).flatMap(([slip, [pattern, change]]) => {
    const places = [...sql.matchAll(pattern)];
    if (places.length === 0) return [];
    const { 0: found, index } = pick(places);
    return { slip, sql: sql.slice(0, index) + change(found) + sql.slice(index + found.length) };
  });
}

const TYPES = [
  [/^(?:int\d|numeric|float\d)$/, "type/Decimal"],
  [/^(?:text|varchar|bpchar)$/, "type/Text"],
  [/^(?:date|timestamp\w*)$/, "type/DateTime"],
];

async function metadataOf(postgres) {
  const { rows } = await postgres.query(`
    select table_schema as schema, table_name as table, column_name as name, udt_name as type, exists (
      select from information_schema.key_column_usage k join information_schema.table_constraints t
        using (constraint_schema, constraint_name)
      where constraint_type = 'PRIMARY KEY'
        and (k.table_schema, k.table_name, k.column_name) = (c.table_schema, c.table_name, c.column_name)
    ) as key
    from information_schema.columns c where table_schema not in ('pg_catalog', 'information_schema')
    order by ordinal_position`);
  const files = { "db/db.yaml": dump({ name: "db", engine: "postgres" }) };
  const tables = Object.groupBy(rows, ({ schema, table }) => `db/schemas/${schema}/tables/${table}.yaml`);
  for (const [path, columns] of Object.entries(tables)) {
    const fields = columns.map(({ name, type, key }) => ({
      name,
      base_type: TYPES.find(([pattern]) => pattern.test(type))?.[1] ?? "type/*",
      ...(key && { semantic_type: "type/PK" }),
    }));
    files[path] = dump({ name: columns[0].table, schema: columns[0].schema, db_id: "db", fields });
  }
  return files;
}

function cardOf(sql, index) {
  const id = `${index}`.padStart(21, "q");
  const dataset_query = { database: "db", type: "native", native: { query: sql } };
  const card = { name: id, entity_id: id, creator_id: "a@example.com", display: "table", dataset_query };
  return dump({ ...card, visualization_settings: {}, "serdes/meta": [{ id, model: "Card" }] });
}

/** Adds to each query what Postgres says against it, and what `validate` does. */
export async function judged(postgres, queries, folder) {
  const pathOf = (index) => `collections/main/q${index}.yaml`;
  writeFiles(join(folder, "databases"), await metadataOf(postgres));
  writeFiles(join(folder, "content"), Object.fromEntries(queries.map(({ sql }, at) => [pathOf(at), cardOf(sql, at)])));
  const args = ["validate", "content", "--metadata", "databases", "--format", "json"];
  const { findings } = JSON.parse((await inProcess(args, { cwd: folder })).stdout);
  const results = [];
  for (const [index, query] of queries.entries()) {
    const refusal = await postgres.query(`explain ${query.sql}`).then(
      () => undefined,
      ({ message }) => message,
    );
    const finding = findings.find(({ file }) => file === pathOf(index));
    results.push({ ...query, refusal, rule: finding?.rule, finding: finding?.message });
  }
  return results;
}
