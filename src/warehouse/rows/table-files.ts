import { ByteWriter } from "../../base/bytes.js";
import { compareText } from "../../base/data.js";
import type { Key } from "../../base/keys.js";
import { count } from "../../base/text.js";
import type { Step } from "../../files/apply.js";
import { yamlEntry } from "../../yaml/write.js";
import { type Catalog, type Database, databasePath, type Table, tableKey, tablePath } from "./catalog.js";
import { FieldIndex, MAX_FIELD_DEPTH } from "./field-index.js";
import type { RecordReader, RowId } from "./records.js";
import { BUCKETS, bucketOf } from "./spill.js";
import type { RowStore } from "./store.js";

export interface TableFileOptions {
  sort?: boolean;
  selects: (key: Key) => boolean;
  /** Called for each table written, with a way to list the names of its fields. */
  onTable?: (table: Table, fieldNames: () => string[][]) => void;
}

const FIELD_INDENT = "    ";

function positionsBy(reader: RecordReader, link: "id" | "owner"): Map<RowId, number[]> {
  const positions = new Map<RowId, number[]>();
  while (reader.next()) {
    const id = link === "id" ? reader.id : reader.owner;
    const list = positions.get(id);
    if (list) {
      list.push(reader.position);
    } else {
      positions.set(id, [reader.position]);
    }
  }
  return positions;
}

/** Joins each table with its fields, one bucket at a time, and counts what it writes and what it cannot. */
export class TableFiles {
  readonly totals = { databases: 0, tables: 0, fields: 0 };
  private readonly losses = { orphans: 0, targets: 0, missing: 0, cycle: 0 };
  private readonly index: FieldIndex;
  private readonly writer = new ByteWriter();

  constructor(
    private readonly store: RowStore,
    private readonly catalog: Catalog,
    private readonly options: TableFileOptions,
  ) {
    this.index = new FieldIndex(store, catalog);
  }

  *steps(): Generator<Step & { content: Uint8Array | string }> {
    const { store, catalog, options } = this;
    const buckets = Array.from({ length: BUCKETS }, (): Table[] => []);
    const databases = new Set<Database>();
    for (const table of catalog.tables.values()) {
      if (!options.selects(tableKey(table))) continue;
      buckets[bucketOf(table.id)]?.push(table);
      databases.add(table.schema.database);
    }
    for (const database of catalog.databases.values()) {
      if (!database.yaml || !(databases.has(database) || options.selects([database.name]))) continue;
      this.totals.databases++;
      yield { path: databasePath(database), content: database.yaml };
    }
    for (const [bucket, tables] of buckets.entries()) {
      const heads = store.tables.bucket(bucket);
      const fields = store.fields.bucket(bucket);
      const headsOf = positionsBy(heads, "id");
      const fieldsOf = positionsBy(fields, "owner");
      for (const [id, positions] of fieldsOf) if (!catalog.tables.has(id)) this.losses.orphans += positions.length;
      for (const table of tables) {
        const [head] =
          headsOf
            .get(table.id)
            ?.map((at) => heads.seek(at).yaml)
            .sort() ?? [];
        const positions = fieldsOf.get(table.id) ?? [];
        options.onTable?.(table, () => positions.map((at) => this.namesOf(fields.seek(at))));
        const content = this.tableFile(table, head ?? catalog.impliedTables.get(table.id) ?? "", fields, positions);
        yield { path: `${tablePath(table)}.yaml`, content };
      }
    }
  }

  warnings(): string[] {
    const { orphans, targets, missing, cycle } = this.losses;
    const { orphanTables, repeatedRows } = this.catalog;
    const parts = [
      orphanTables && `${count(orphanTables, "orphan table")} (database not in the input)`,
      orphans && `${count(orphans, "orphan field")} (table not in the input)`,
      repeatedRows && `${count(repeatedRows, "repeated row")} (same id and name as another)`,
      targets && `${count(targets, "unresolvable foreign key")} (target not in the input)`,
      missing && `${count(missing, "parent link")} (parent not in the input)`,
      cycle && `${count(cycle, "parent link")} (in a cycle, or over ${MAX_FIELD_DEPTH} levels deep)`,
    ].filter(Boolean);
    return parts.length > 0 ? [`Left out: ${parts.join(", ")}.`] : [];
  }

  /** The next call overwrites the returned bytes. */
  private tableFile(table: Table, head: string, fields: RecordReader, positions: number[]): Uint8Array {
    const { writer } = this;
    writer.length = 0;
    writer.text(
      `${head}${yamlEntry("db_id", table.schema.database.name, "")}fields:${positions.length ? "" : " []"}\n`,
    );
    if (this.options.sort) {
      const rows = positions.map((at) => ({
        names: this.namesOf(fields.seek(at)).join("\0"),
        yaml: fields.yaml + this.links(fields),
      }));
      rows.sort((a, b) => compareText(a.names, b.names) || compareText(a.yaml, b.yaml));
      for (const { yaml } of rows) writer.text(yaml);
    } else {
      for (const at of positions) {
        fields.seek(at).copyYamlTo(writer);
        const links = this.links(fields);
        if (links) writer.text(links);
      }
    }
    this.totals.tables++;
    this.totals.fields += positions.length;
    return writer.bytes.subarray(0, writer.length);
  }

  private namesOf(field: RecordReader): string[] {
    const names = this.index.namesOf(field);
    return typeof names === "string" ? [field.name] : names;
  }

  private links({ parent, target }: RecordReader): string {
    let yaml = "";
    if (parent !== undefined) {
      const key = this.index.keyOf(this.index.get(parent));
      if (typeof key === "string") {
        this.losses[key]++;
      } else {
        yaml += FIELD_INDENT + yamlEntry("parent_id", key, FIELD_INDENT);
      }
    }
    if (target !== undefined) {
      const key = this.index.keyOf(this.index.get(target));
      if (typeof key === "string") {
        this.losses.targets++;
      } else {
        yaml += FIELD_INDENT + yamlEntry("fk_target_field_id", key, FIELD_INDENT);
      }
    }
    return yaml;
  }
}
