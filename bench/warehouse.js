import { closeSync, mkdirSync, openSync, writeFileSync } from "node:fs";
import { join } from "node:path";

// A seeded warehouse: about 25 fields a table and a few with 1,000, keys that point both ways, nested fields,
// a database without schemas, and descriptions of which over a third need more than a bare YAML scalar.

const NOUNS = "ledger parcel route vendor tariff basket coupon visit rating depot weight amount status origin".split(
  " ",
);
const TAILS = ["", "", "", "", ".", ".", ": ask finance", " #deprecated", " (Maße, 重量)", ' "as sent"', "\nSee also."];
const TYPES = Object.entries({
  varchar: "Text",
  text: "Text",
  int4: "Integer",
  int8: "BigInteger",
  float8: "Float",
  "numeric(12,4)": "Decimal",
  bool: "Boolean",
  date: "Date",
  "timestamp with time zone": "DateTimeWithLocalTZ",
});
const DATABASES = [
  { id: 1, name: "Lake", engine: "snowflake" },
  { id: 2, name: "Orders (read only)", engine: "postgres" },
  { id: 3, name: "crm", engine: "mysql" },
];

/** A stream of numbers in [0, 1) for one row, so that a row is the same wherever it stands in the file. */
function dice(seed) {
  let state = Math.imul(seed, 0x2c1b3c6d) ^ 0x5bd1e995;
  const roll = () => {
    state = (state + 0x6d2b79f5) | 0;
    let mixed = Math.imul(state ^ (state >>> 15), state | 1);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
    return ((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32;
  };
  const below = (limit) => Math.floor(roll() * limit);
  return { roll, below, oneOf: (list) => list[below(list.length)] };
}

function describe({ below, oneOf }) {
  return `The ${Array.from({ length: 3 + below(12) }, () => oneOf(NOUNS)).join(" ")}${oneOf(TAILS)}`;
}

function tableRow(id) {
  const die = dice(-id);
  const database = die.oneOf(DATABASES);
  const row = { id, db_id: database.id, name: `${die.oneOf(NOUNS)}_${die.oneOf(NOUNS)}_${id}` };
  if (database.engine !== "mysql") row.schema = `${die.oneOf(NOUNS)}_mart`;
  if (die.roll() < 0.5) row.description = describe(die);
  return row;
}

function fieldRow(id, table, primaryKeys) {
  const die = dice(id);
  const kind = die.roll();
  const position = id - primaryKeys[table - 1];
  const row = { id, table_id: table, name: position ? `${die.oneOf(NOUNS)}_${die.oneOf(NOUNS)}_${position}` : "id" };
  if (die.roll() < 0.3) row.description = describe(die);
  const [databaseType, baseType] = die.oneOf(TYPES);
  row.base_type = `type/${baseType}`;
  row.database_type = databaseType;
  if (position === 0) {
    row.semantic_type = "type/PK";
  } else if (kind < 0.06) {
    Object.assign(row, { semantic_type: "type/FK", fk_target_field_id: die.oneOf(primaryKeys) });
  } else if (kind < 0.09) {
    row.parent_id = id - 1;
  } else if (kind > 0.9) {
    row.semantic_type = "type/Category";
  }
  return row;
}

function valuesRow(id) {
  const die = dice(id);
  if (die.roll() < 0.95) return undefined;
  const length = die.roll() < 0.01 ? 1000 : die.below(40);
  const labels = Array.from({ length }, (_, index) => `${die.oneOf(NOUNS)} ${index}`);
  const [values, human_readable_values] = die.roll() < 0.1 ? [[...labels.keys()], labels] : [labels, []];
  return { field_id: id, values, human_readable_values, has_more_values: length === 1000 };
}

function writeJson(path, sections) {
  const file = openSync(path, "w");
  for (const [index, [name, ids, toRow]] of sections.entries()) {
    writeFileSync(file, `${index ? "]," : "{"}"${name}":[`);
    let comma = "";
    for (let start = 0; start < ids.length; start += 10_000) {
      const rows = Array.from(ids.slice(start, start + 10_000), toRow).filter(Boolean);
      if (rows.length === 0) continue;
      writeFileSync(file, comma + JSON.stringify(rows).slice(1, -1));
      comma = ",";
    }
  }
  writeFileSync(file, "]}\n");
  closeSync(file);
}

/** Writes `table_metadata.json` and `field_values.json`, and returns their paths. */
export function writeWarehouse(folder, fields, { shuffled = false, width } = {}) {
  const die = dice(0);
  const primaryKeys = [];
  const tableOf = new Uint32Array(fields + 1);
  const nextWidth = () => (die.roll() < 0.002 ? 1000 : 4 + die.below(39));
  for (let id = 1; id <= fields; id += width ?? nextWidth()) primaryKeys.push(id);
  for (const [index, id] of primaryKeys.entries()) tableOf.fill(index + 1, id, primaryKeys[index + 1]);

  const ids = new Uint32Array(fields).map((_, index) => index + 1);
  for (let last = shuffled ? fields - 1 : 0; last > 0; last--) {
    const other = die.below(last + 1);
    [ids[last], ids[other]] = [ids[other], ids[last]];
  }

  mkdirSync(folder, { recursive: true });
  const files = { metadata: join(folder, "table_metadata.json"), values: join(folder, "field_values.json") };
  writeJson(files.metadata, [
    ["databases", DATABASES, (row) => row],
    ["tables", primaryKeys, (key) => tableRow(tableOf[key])],
    ["fields", ids, (id) => fieldRow(id, tableOf[id], primaryKeys)],
  ]);
  writeJson(files.values, [["field_values", ids, valuesRow]]);
  return files;
}
