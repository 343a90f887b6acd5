import { posix } from "node:path";
import { compareText, ensure, groupBy } from "../../base/data.js";
import { MbtreeError } from "../../base/errors.js";
import type { TableKey } from "../../base/keys.js";
import { yamlEntry } from "../../yaml/write.js";
import { tablesFolder } from "../layout.js";
import { type Named, separate, stemOf } from "../names.js";
import type { RowId } from "./records.js";
import type { RowStore } from "./store.js";

export interface Database extends Named {
  id: RowId;
  name: string;
  /** Absent for a database known only from the natural keys of its tables. */
  yaml: string | undefined;
  schemas: Map<string | undefined, Schema>;
}

interface Schema extends Named {
  database: Database;
  name: string | undefined;
  folder: string;
}

export interface Table extends Named {
  id: RowId;
  name: string;
  schema: Schema;
}

export function tableKey({ schema, name }: Table): TableKey {
  return [schema.database.name, schema.name ?? null, name];
}

/** The table's file is this with `.yaml`; its values are in the folder of this name. */
export function tablePath({ schema, stem }: Table): string {
  return `${schema.folder}/${stem}`;
}

export function databasePath({ stem }: Database): string {
  return `${stem}/${stem}.yaml`;
}

export function hasPlacedField({ fields }: RowStore, { tables }: Catalog): boolean {
  for (const row of fields.all()) while (row.next()) if (tables.has(row.owner)) return true;
  return false;
}

function byId(a: { id: RowId }, b: { id: RowId }): number {
  return typeof a.id === "number" && typeof b.id === "number" ? a.id - b.id : compareText(`${a.id}`, `${b.id}`);
}

function repeatedId(kind: string, id: RowId, first: string, second: string): MbtreeError {
  return new MbtreeError(`The ${kind} "${first}" and "${second}" both have the id ${id}. Download the file again.`);
}

/** The databases and tables of the input, by id, each with its place in the tree. */
export class Catalog {
  readonly databases = new Map<RowId, Database>();
  readonly tables = new Map<RowId, Table>();
  /** The YAML of tables known only from the natural keys of their fields. */
  readonly impliedTables = new Map<RowId, string>();
  private readonly folders: Map<string, Table[]>;
  private readonly stems = new Map<string, Map<string, Table>>();
  orphanTables = 0;
  repeatedRows = 0;

  constructor(
    private readonly store: RowStore,
    private readonly portable: boolean,
  ) {
    for (const row of store.databases.all()) while (row.next()) this.addDatabase(row.id, row.name, row.yaml);
    for (const row of store.tables.all()) while (row.next()) this.addTable(row.id, row.owner, row.extra, row.name);
    if (!store.sections.has("tables")) {
      for (const row of store.fields.all()) while (row.next()) this.implyTable(row.owner);
    }
    this.placeSchemas();
    this.folders = groupBy(this.tables.values(), ({ schema }) => schema.folder);
    for (const tables of this.folders.values()) separate(tables, ({ name }) => name, byId);
  }

  /** The table that has this `tablePath`. */
  tableAt(path: string): Table | undefined {
    const folder = posix.dirname(path);
    const byStem = ensure(
      this.stems,
      folder,
      () => new Map(this.folders.get(folder)?.map((table) => [table.stem, table])),
    );
    return byStem.get(posix.basename(path));
  }

  private addDatabase(id: RowId, name: string, yaml?: string): Database {
    const known = this.databases.get(id);
    if (known && known.name !== name) throw repeatedId("databases", id, known.name, name);
    if (known) this.repeatedRows++;
    if (known && compareText(known.yaml ?? "", yaml ?? "") <= 0) return known;
    const database = { id, name, yaml, stem: stemOf(name, this.portable), schemas: new Map() };
    this.databases.set(id, database);
    return database;
  }

  private findDatabase(id: RowId): Database | undefined {
    const isImplied = !this.store.sections.has("databases") && `${id}`.startsWith('"');
    return this.databases.get(id) ?? (isImplied ? this.addDatabase(id, JSON.parse(`${id}`)) : undefined);
  }

  private addTable(id: RowId, databaseId: RowId, schemaName: string | undefined, name: string): void {
    const database = this.findDatabase(databaseId);
    if (!database) {
      this.orphanTables++;
      return;
    }
    const schema = ensure(database.schemas, schemaName, () => ({
      database,
      name: schemaName,
      stem: stemOf(schemaName ?? "", this.portable),
      folder: "",
    }));
    const known = this.tables.get(id);
    if (known && (known.name !== name || known.schema !== schema)) throw repeatedId("tables", id, known.name, name);
    if (known) {
      this.repeatedRows++;
    } else {
      this.tables.set(id, { id, name, schema, stem: stemOf(name, this.portable) });
    }
  }

  private implyTable(id: RowId): void {
    if (typeof id !== "string" || !id.startsWith("[") || this.impliedTables.has(id)) return;
    const [database, schema, name] = JSON.parse(id);
    this.impliedTables.set(id, yamlEntry("name", name, "") + (schema ? yamlEntry("schema", schema, "") : ""));
    this.addTable(id, JSON.stringify(database), schema ?? undefined, name);
  }

  private placeSchemas(): void {
    separate([...this.databases.values()], ({ name }) => name, byId);
    for (const database of this.databases.values()) {
      const schemas = [...database.schemas.values()];
      separate(
        schemas.filter(({ name }) => name),
        ({ name }) => name ?? "",
        () => 0,
      );
      for (const schema of schemas) schema.folder = tablesFolder(database.stem, schema.name ? schema.stem : null);
    }
  }
}
