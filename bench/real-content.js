import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { Document, isScalar, visit } from "yaml";
import { DATABASE_FILE, dataModel } from "./content.js";

// Content of real size and style: a real export repeated under new ids, or a generated one that resembles it.

const DATABASE = "Lantern Shop";
const TABLES = 20;
const COLUMNS = Array.from({ length: 14 }, (_, index) => `measure_${index}`);
const DASHBOARDS = 10;
const CARDS_A_DASHBOARD = 9;
const CREATED = { created_at: "2026-06-01T09:00:00.123456Z", creator_id: "analyst@example.com" };
const TYPES = { "base-type": "type/Integer", "effective-type": "type/Integer" };

/** As in Metabase's usage analytics, a list or a map that holds only scalars stands on one line. */
function toYaml(data) {
  const document = new Document(data, { aliasDuplicateObjects: false, version: "1.1" });
  visit(document, {
    Collection(_, node) {
      node.flow = node.items.every((item) => isScalar(item) || isScalar(item.value));
    },
  });
  const style = { directives: false, flowCollectionPadding: false, indentSeq: false, lineWidth: 0, singleQuote: true };
  return document.toString(style);
}

function idOf(model, number) {
  return `${model}${number}-`.padEnd(21, "x");
}

function identity(model, number) {
  const id = idOf(model, number);
  return { name: `${model} ${number}`, entity_id: id, ...CREATED, "serdes/meta": [{ id, model }] };
}

function fieldKey(card, column) {
  return [DATABASE, "public", `facts_${card % TABLES}`, column];
}

function card(number) {
  const table = fieldKey(number).slice(0, 3);
  const field = (column) => ["field", TYPES, fieldKey(number, column)];
  const legacyField = (column) => ["field", fieldKey(number, column), { "base-type": "type/Integer" }];
  const shown = COLUMNS.slice(0, 5);
  const stage = {
    "lib/type": "mbql.stage/mbql",
    "source-table": table,
    fields: shown.map(field),
    filters: shown.slice(0, 3).map((column) => [">", {}, field(column), number]),
    "order-by": [["desc", {}, field(shown[0])]],
  };
  return {
    ...identity("Card", number),
    collection_id: idOf("Collection", 0),
    type: "question",
    display: "table",
    database_id: DATABASE,
    table_id: table,
    dataset_query: { "lib/type": "mbql/query", database: DATABASE, stages: [stage] },
    result_metadata: shown.map((name) => ({
      name,
      display_name: `Facts → ${name}`,
      description: null,
      base_type: "type/Integer",
      effective_type: "type/Integer",
      field_ref: legacyField(name),
      fk_target_field_id: null,
      id: fieldKey(number, name),
      visibility_type: "normal",
    })),
    visualization_settings: {
      column_settings: Object.fromEntries(
        shown.map((name) => [JSON.stringify(["ref", legacyField(name)]), { column_title: name }]),
      ),
      "table.columns": shown.map((name) => ({ name, enabled: true, fieldRef: legacyField(name) })),
    },
  };
}

function dashboard(number) {
  const filtered = COLUMNS.slice(0, 7);
  const tile = (cardNumber, row) => ({
    entity_id: idOf("Tile", cardNumber),
    card_id: idOf("Card", cardNumber),
    ...{ row, col: 0, size_x: 24, size_y: 6 },
    parameter_mappings: filtered.map((column) => ({
      card_id: idOf("Card", cardNumber),
      parameter_id: column,
      target: ["dimension", ["field", fieldKey(cardNumber, column), TYPES], { "stage-number": 0 }],
    })),
    visualization_settings: { column_settings: null },
    "serdes/meta": [
      { id: idOf("Dashboard", number), model: "Dashboard" },
      { id: idOf("Tile", cardNumber), model: "DashboardCard" },
    ],
  });
  return {
    ...identity("Dashboard", number),
    collection_id: idOf("Collection", 0),
    parameters: filtered.map((name) => ({ id: name, name, slug: name, type: "number/=" })),
    dashcards: Array.from({ length: CARDS_A_DASHBOARD }, (_, index) =>
      tile(number * CARDS_A_DASHBOARD + index, index * 6),
    ),
  };
}

/** A hundred cards and dashboards of about 7 KB each, and their data model. */
export function generatedExport() {
  const entities = [["reports", identity("Collection", 0)]];
  for (let number = 0; number < DASHBOARDS; number++) entities.push([`reports/dashboard_${number}`, dashboard(number)]);
  for (let number = 0; number < DASHBOARDS * CARDS_A_DASHBOARD; number++) {
    entities.push([`reports/card_${number}`, card(number)]);
  }
  const tables = Array.from({ length: TABLES }, (_, number) => [...dataModel(`facts_${number}`, COLUMNS)]);
  return [
    DATABASE_FILE,
    ...tables.flat(),
    ...entities.map(([name, data]) => [`collections/main/${name}.yaml`, toYaml(data)]),
  ];
}

/** The files in `collections/` over and over under new ids, until there are this many of them, and the rest once. */
export function* repeated(files, size) {
  const content = files.filter(([path]) => path.startsWith("collections/"));
  if (content.length === 0) throw new Error("The export has no collections/ to repeat.");
  const ids = new Set(content.flatMap(([, text]) => text.match(/(?<=entity_id: '?)[\w-]{21}/g) ?? []));
  yield* files;
  for (let copy = 1; copy * content.length < size; copy++) {
    const renew = (word) => (ids.has(word) ? word.slice(0, 15) + `${copy}`.padStart(6, "0") : word);
    for (const [path, text] of content) {
      yield [path.replace(/^collections\/(?:main\/)?[^/.]+/, `$&_${copy}`), text.replace(/[\w-]{21,}/g, renew)];
    }
  }
}

export function writeFiles(folder, files) {
  for (const [path, text] of files) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), text);
  }
  return folder;
}
