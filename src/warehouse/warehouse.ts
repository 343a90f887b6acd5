import type { Coverage } from "../base/coverage.js";
import { asMap, asText, compareText, type Data, detach, ensure, groupBy, mapsIn } from "../base/data.js";
import {
  type DatabaseKey,
  databaseOf,
  type FieldKey,
  fieldNames,
  isFieldKey,
  isKey,
  isTableKey,
  type Key,
  type TableKey,
  tableOf,
  tableText,
} from "../base/keys.js";
import { NameIndex } from "../base/suggest.js";
import type { Entity } from "../content/entity.js";
import type { Source } from "../files/source.js";

/** What joins the path of an unfolded JSON field into its name. */
const ARROW = " → ";

/** The JSON column that a field is unfolded from, going by its name. */
export function foldedColumn(key: Key): Key | undefined {
  const name = key.length === 4 ? key[3] : undefined;
  return name?.includes(ARROW) ? key.with(3, name.slice(0, name.indexOf(ARROW))) : undefined;
}

/** What a source says of a field, as far as queries depend on it. */
export interface FieldFacts {
  type?: string;
  /** The type that queries see, which a coercion changes. */
  effectiveType?: string;
  /** For a foreign key: the table that it points to, as `tableText` writes it. */
  foreignTable?: string;
  position?: number;
  /** Whether queries leave it out: it is inactive, retired or sensitive. */
  isHidden?: boolean;
}

/** A field by its names from the outermost parent down, joined by NUL. */
export type Fields = Map<string, FieldFacts>;

const NO_FACTS: FieldFacts = {};
const typeNames = new Map<unknown, string | undefined>();

/** Millions of fields share a few names of types. */
function typeName(value: unknown): string | undefined {
  return ensure(typeNames, value, () => asText(value) && detach(`${value}`));
}

export function factsOf(field: Data): FieldFacts {
  const { base_type, fk_target_field_id: target, position, active, visibility_type } = field;
  return {
    type: typeName(base_type),
    effectiveType: typeName(field.effective_type ?? base_type),
    foreignTable: isKey(target) ? tableText(target) : undefined,
    position: typeof position === "number" ? position : undefined,
    isHidden: active === false || visibility_type === "sensitive" || visibility_type === "retired",
  };
}

export class WarehouseTable {
  /** The source that describes it, and the files there that do. */
  origin: { source: Source; paths: string[] } | undefined;
  /** How many of its fields are listed, where that does not follow from its database's coverage. */
  coverage: Coverage | undefined;
  /** What the tool that builds it calls it, such as dbt's `ref('orders')`. */
  builtAs: string | undefined;
  private loaded: Fields | undefined;

  constructor(
    readonly key: TableKey,
    private readonly load: () => Fields = () => new Map(),
  ) {}

  /** Empty if they are not known. */
  get fields(): Fields {
    this.loaded ??= this.load();
    return this.loaded;
  }

  get fieldKeys(): FieldKey[] {
    return Array.from(this.fields.keys(), (names) => [...this.key, ...(names.split("\0") as [string, ...string[]])]);
  }

  /** The names of the fields that are not nested in another, in the table's order where that is known. */
  get columns(): string[] {
    return this.inOrder().map(([name]) => name);
  }

  /** The columns that a query returns when it does not choose any. */
  get shown(): [string, FieldFacts][] {
    return this.inOrder().filter(([, { isHidden }]) => !isHidden);
  }

  /** An unfolded JSON field may be named by its arrow-joined name or by the parts of its path. */
  has(field: FieldKey): boolean {
    return this.fields.has(fieldText(field)) || this.fields.has(fieldNames(field).join(ARROW));
  }

  factsOf(field: FieldKey): FieldFacts | undefined {
    return this.fields.get(fieldText(field));
  }

  private inOrder(): [string, FieldFacts][] {
    const top = [...this.fields].filter(([names]) => !names.includes("\0"));
    const last = Number.MAX_SAFE_INTEGER;
    return top.sort(
      ([a, first], [b, second]) =>
        (first.position ?? last) - (second.position ?? last) ||
        (first.position === undefined ? 0 : compareText(a.toLowerCase(), b.toLowerCase())),
    );
  }
}

export interface WarehouseDatabase {
  engine?: string;
  /**
   * How many of its tables the source claims to list. Prefer `Warehouse.coverageOf`, which also looks at the tables.
   */
  coverage: Coverage;
  /** Whether every table file so far is of a published table, as in a tree that Remote Sync keeps. */
  isAllPublished?: boolean;
  tables: Map<string, WarehouseTable>;
}

/**
 * `key` is cut after the database, table or field that does not exist. `alternatives` are the existing names for
 * `key[level]`.
 */
export interface Missing {
  key: Key;
  level: number;
  alternatives: Iterable<string>;
}

/** The names in a database, as they were when it had `size` tables. */
interface Listing {
  size: number;
  schemas: NameIndex;
  tables: Map<string | null | undefined, NameIndex>;
}

function listingOf({ tables }: WarehouseDatabase): Listing {
  const bySchema = groupBy(tables.values(), ({ key }) => key[1]);
  const namesOf = (some: WarehouseTable[]): NameIndex => new NameIndex(some.map(({ key }) => `${key[2]}`));
  return {
    size: tables.size,
    schemas: new NameIndex(Array.from(bySchema.keys(), String)),
    tables: new Map(Array.from(bySchema, ([schema, some]) => [schema, namesOf(some)])),
  };
}

export function fieldText(key: Key): string {
  return detach(fieldNames(key).join("\0"));
}

/** The key of a field in a table file. */
export function fieldKey(table: TableKey, { name, parent_id }: Data): FieldKey {
  const names = [...(isKey(parent_id) ? fieldNames(parent_id) : []), String(name)];
  return [...table, ...(names as [string, ...string[]])];
}

/** The key in `Fields` for a field of a table file. Most fields are not nested, and simply use their name. */
export function fieldTextIn(table: TableKey, field: Data): string {
  return field.parent_id ? fieldText(fieldKey(table, field)) : String(field.name);
}

export function fieldsIn(table: TableKey, file: unknown): Fields {
  return new Map(mapsIn(asMap(file).fields).map((field) => [detach(fieldTextIn(table, field)), factsOf(field)]));
}

/** Which databases, tables and fields exist, as far as a source says. */
export class Warehouse {
  readonly databases = new Map<string, WarehouseDatabase>();
  /** How many of the instance's databases are listed. */
  coverage: Coverage = "none";
  private readonly listings = new WeakMap<WarehouseDatabase, Listing>();

  database(name: string): WarehouseDatabase {
    return (
      this.databases.get(name) ?? ensure(this.databases, detach(name), () => ({ coverage: "none", tables: new Map() }))
    );
  }

  table(key: Key): WarehouseTable | undefined {
    return this.databases.get(key[0] ?? "")?.tables.get(tableText(key));
  }

  addTable(key: Key, loadFields?: () => Fields): WarehouseTable {
    const text = tableText(key);
    return ensure(this.database(key[0] ?? "").tables, text, () => new WarehouseTable(JSON.parse(text), loadFields));
  }

  /** Adds a database, a table or a field. */
  add(key: Key, facts?: FieldFacts): void {
    if (key.length === 1) {
      this.database(key[0] ?? "");
      return;
    }
    const table = this.addTable(key);
    if (isFieldKey(key) && (facts || !table.has(key as FieldKey))) table.fields.set(fieldText(key), facts ?? NO_FACTS);
  }

  /** Copies another source's databases over these. Later additions to this warehouse do not change the other source. */
  adopt(other: Warehouse, isWanted = (_name: string): boolean => true): void {
    for (const [name, { tables, ...facts }] of [...other.databases].filter(([name]) => isWanted(name))) {
      // A source that lists only some tables leaves the others as they are.
      const known = facts.coverage === "some" && this.databases.get(name);
      const database = known ? { ...known, engine: known.engine ?? facts.engine } : { ...facts, tables: new Map() };
      this.databases.set(name, database);
      for (const [text, table] of tables) {
        if (table.coverage === "all") database.tables.delete(text);
        const copy = this.addTable(table.key, () => new Map(table.fields));
        copy.origin ??= table.origin;
        copy.coverage = table.coverage;
        copy.builtAs = table.builtAs;
      }
    }
  }

  /** Every database and table, and the fields of the tables that `withFields` picks. */
  keys(withFields: (table: WarehouseTable) => boolean): Key[] {
    return [...this.databases].flatMap(([name, { tables }]) => [
      [name],
      ...[...tables.values()].flatMap((table) => [table.key, ...(withFields(table) ? table.fieldKeys : [])]),
    ]);
  }

  /** Takes in a file of an export's data model. */
  addEntity({ model, id, data, path }: Entity, source: Source): void {
    if (typeof id === "string") return;
    if (model.name === "Table" || model.name === "Field") this.add(id, factsOf(data));
    const table =
      id.length < 3 ? undefined : (this.table(id) ?? (model.name === "FieldValues" ? this.addTable(id) : undefined));
    if (table) {
      table.origin ??= { source, paths: [] };
      table.origin.paths.push(path);
    }
    // Old releases leave a nested field's parents out of its id, though not out of references to it.
    if (model.name === "Field" && isKey(data.parent_id)) this.add(fieldKey(tableOf(id), data));
    if (model.name === "Table") {
      const database = this.database(id[0] ?? "");
      database.isAllPublished = database.isAllPublished !== false && data.is_published === true;
    }
    if (model.name !== "Database") return;
    const engine = asText(data.engine);
    const database = this.database(id[0] ?? "");
    database.engine = engine && detach(engine);
    // Only a file written by hand, such as that of usage analytics, has no engine.
    if (data.is_stub !== true) database.coverage = engine ? "all" : "some";
    if (engine) this.coverage = "all";
  }

  /** How many of a database's tables, or of a table's fields, are listed. */
  coverageOf(key: DatabaseKey | TableKey): Coverage {
    if (!isTableKey(key)) {
      const { coverage = "none", tables, isAllPublished } = this.databases.get(key[0]) ?? {};
      if (!tables?.size) return "none";
      return coverage === "all" && isAllPublished ? "some" : coverage;
    }
    const table = this.table(key);
    if (!table?.fields.size) return "none";
    if (table.coverage === "all" || this.coverageOf(databaseOf(key)) === "all") return "all";
    // Remote Sync keeps all the fields of the tables that it keeps. So positions without a gap suggest a complete list.
    const positions = new Set(Array.from(table.fields.values(), ({ position }) => position));
    const hasGap = Array.from(positions, (_, index) => index).some((index) => !positions.has(index));
    return positions.size > 1 && !hasGap ? "probably all" : "some";
  }

  /** The names of the databases whose tables are all listed. */
  get completeDatabases(): string[] {
    return [...this.databases.keys()].filter((name) => this.coverageOf([name]) === "all");
  }

  /** Undefined where this source cannot tell. */
  find(key: Key): "found" | Missing | undefined {
    const database = this.databases.get(key[0] ?? "");
    if (!database) return undefined;
    const table = this.table(key);
    if (key.length === 1 || (table && (isTableKey(key) || table.has(key as FieldKey)))) return "found";
    if (this.coverageOf(table?.key ?? databaseOf(key)) !== "all") return undefined;
    if (table) {
      return {
        key,
        level: key.length - 1,
        alternatives: [...table.fields.keys()].map((names) => names.split("\0").at(-1) ?? ""),
      };
    }
    const { schemas, tables } = this.listing(database);
    const neighbours = tables.get(key[1] || null);
    return { key: tableOf(key), level: neighbours ? 2 : 1, alternatives: neighbours ?? schemas };
  }

  private listing(database: WarehouseDatabase): Listing {
    const kept = this.listings.get(database);
    const listing = kept?.size === database.tables.size ? kept : listingOf(database);
    this.listings.set(database, listing);
    return listing;
  }
}
