import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";

const EXAMPLE = "examples/v1/content";
const FIELDS_A_TABLE = 20;
const TABLES_A_COPY = 2;

export const DATABASE_FILE = [
  "databases/lantern_shop/lantern_shop.yaml",
  "name: Lantern Shop\nengine: postgres\nserdes/meta:\n- id: Lantern Shop\n  model: Database\n",
];

/** The YAML files of a folder, as pairs of path and text. */
export function readExport(folder) {
  const paths = readdirSync(folder, { recursive: true }).filter((path) => path.endsWith(".yaml"));
  return paths.sort().map((path) => [path.replaceAll("\\", "/"), readFileSync(join(folder, path), "utf8")]);
}

export function* dataModel(table, columns) {
  const folder = `databases/lantern_shop/schemas/public/tables/${table}`;
  const common = "created_at: '2026-06-01T09:00:00Z'\n";
  const meta = `serdes/meta:\n- id: Lantern Shop\n  model: Database\n- id: public\n  model: Schema\n- id: ${table}\n  model: Table\n`;
  yield [
    `${folder}/${table}.yaml`,
    `name: ${table}\ndisplay_name: ${table}\n${common}active: true\ndb_id: Lantern Shop\nschema: public\n${meta}`,
  ];
  for (const [position, name] of columns.entries()) {
    const types = "database_type: int4\nbase_type: type/Integer\neffective_type: type/Integer\ndimensions: []\n";
    const places = `position: ${position}\ncustom_position: 0\ndatabase_position: ${position}\n`;
    const owner = `visibility_type: normal\ntable_id:\n- Lantern Shop\n- public\n- ${table}\n`;
    yield [
      `${folder}/fields/${name}.yaml`,
      `name: ${name}\ndisplay_name: ${name}\n${common}${owner}${types}${places}${meta}- id: ${name}\n  model: Field\n`,
    ];
  }
}

/** The example company's content over and over under new ids, each time with some more tables. */
function* files() {
  yield DATABASE_FILE;
  yield* dataModel("orders", ["id", "customer_id", "product_id", "status", "total", "discount", "ordered_at"]);
  yield* dataModel("customers", ["id", "name", "country"]);
  yield* dataModel("products", ["id", "category"]);
  const example = readExport(EXAMPLE).filter(([path]) => path !== "settings.yaml");
  const ids = new RegExp(
    example.flatMap(([, text]) => [...text.matchAll(/entity_id: (.*)/g)].map(([, id]) => id)).join("|"),
    "g",
  );
  const columns = Array.from({ length: FIELDS_A_TABLE }, (_, index) => `measure_${index}`);
  for (let tenant = 0; ; tenant++) {
    for (let table = 0; table < TABLES_A_COPY; table++) yield* dataModel(`facts_${tenant}_${table}`, columns);
    const copy = example.map(([path, text]) => [
      path.replace(/(?<=\/(sales|paid|not_cancelled))\b/, `_${tenant}`),
      text
        .replace(ids, (id) => id.slice(0, 15) + `${tenant}`.padStart(6, "0"))
        .replace(/(?<=name: |snippet: )Paid\b/g, `Paid ${tenant}`)
        .replace("LIMIT 10", `LIMIT ${tenant + 1}`),
    ]);
    yield* copy;
    yield null;
  }
}

/** Writes a valid export of at least this many files. Four files in five are data model. */
export function writeExport(folder, size) {
  let written = 0;
  for (const file of files()) {
    if (!file && written >= size) return folder;
    if (!file) continue;
    mkdirSync(dirname(join(folder, file[0])), { recursive: true });
    writeFileSync(join(folder, file[0]), file[1]);
    written++;
  }
}
