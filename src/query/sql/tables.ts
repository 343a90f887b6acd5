import { ensure, groupBy, type Key } from "../../base/data.js";
import { NameIndex } from "../../base/suggest.js";
import type { Missing, Warehouse, WarehouseTable } from "../../warehouse/warehouse.js";
import { type Engine, engineNamed, type Identifier, refersTo, stored } from "./engines.js";
import type { Relation } from "./relation.js";

const SYSTEM_SCHEMA = /^(?:information_schema|pg_catalog|performance_schema|sys|system|mysql|account_usage)$/i;
const SYSTEM_TABLE = /^(?:pg_|sqlite_|st[lv]_|sv[lv]_|sys_|(?:all|dba)_|v\$|[#@])|^dual$|\*$/i;
const USUAL_SCHEMA = /^(?:public|dbo|main|default)$/i;

export interface TableMatch {
  /** More than one where the connection's search path decides. */
  keys: Key[];
  isCertain: boolean;
  missing?: Missing;
}

/** Finds the tables of one database by the names that SQL gives them. */
export class Tables {
  readonly engine: Engine;
  private readonly byName: Map<string, WarehouseTable[]>;
  private readonly names: NameIndex;
  private readonly hasSchemas: boolean;
  /** The best guess at the default schema of an engine that is not known. */
  private readonly onlySchema: string | null | undefined;
  private readonly relations = new Map<WarehouseTable, Relation>();

  constructor(
    private readonly warehouse: Warehouse,
    readonly database: string,
  ) {
    const known = warehouse.databases.get(database);
    this.engine = engineNamed(known?.engine);
    this.byName = groupBy(known?.tables.values() ?? [], ({ key }) => `${key[2]}`.toLowerCase());
    const schemas = new Set(Array.from(known?.tables.values() ?? [], ({ key }) => key[1]));
    this.names = new NameIndex(Array.from(known?.tables.values() ?? [], ({ key }) => `${key[2]}`));
    this.hasSchemas = [...schemas].some(Boolean);
    this.onlySchema = schemas.size === 1 ? [...schemas][0] : undefined;
  }

  /** Undefined for the engine's own tables. */
  find(parts: Identifier[]): TableMatch | undefined {
    const name = parts.at(-1) as Identifier;
    const schema = parts.at(-2);
    const { tables: rule, defaultSchema } = this.engine;
    const isWhole = this.warehouse.isWhole(this.database);
    const named = (this.byName.get(name.value.toLowerCase()) ?? [])
      .map(({ key }) => key)
      .filter((key) => refersTo(name, `${key[2]}`, rule));
    // Without schemas, what stands before a table's name is the name of its database on the server.
    const placed = named.filter((key) => !schema || !key[1] || refersTo(schema, key[1], rule));
    const keys = [
      (key: Key) => key[1] === defaultSchema && key[2] === name.value,
      (key: Key) => key[1] === defaultSchema,
      (key: Key) => key[2] === name.value,
      () => true,
    ]
      .map((isPreferred) => placed.filter(isPreferred))
      .find(({ length }) => length > 0);
    if (keys) {
      return {
        keys,
        isCertain:
          keys.length === 1 &&
          this.isOwnCatalog(parts, keys[0] as Key) &&
          (isWhole || schema !== undefined || USUAL_SCHEMA.test(keys[0]?.[1] ?? "public")),
      };
    }

    if (schema ? SYSTEM_SCHEMA.test(schema.value) : SYSTEM_TABLE.test(name.value)) return undefined;
    const key = [
      this.database,
      schema ? stored(schema, rule) : (defaultSchema ?? this.onlySchema ?? null),
      stored(name, rule),
    ];
    const isElsewhere = parts.length > 2 || (schema && !this.hasSchemas) || name.value.endsWith("*");
    return {
      keys: [key],
      isCertain: true,
      missing: isWhole && !isElsewhere ? { key, level: 2, alternatives: this.names } : undefined,
    };
  }

  /** What the server calls this database is not in any metadata, so only its name in Metabase is sure to be it. */
  private isOwnCatalog(parts: Identifier[], key: Key): boolean {
    const catalog = parts.at(key[1] ? -3 : -2)?.value.toLowerCase();
    // BigQuery queries name their project as a matter of course.
    return catalog === undefined || catalog === this.database.toLowerCase() || this.engine.dialects[0] === "bigquery";
  }

  has(key: Key): boolean {
    return this.warehouse.find(key) === "found";
  }

  relationOf(key: Key): Relation {
    const table = this.warehouse.table(key);
    if (!table) return { columns: [], open: [key] };
    return ensure(this.relations, table, () => ({
      columns: table.columns.map((name) => ({ name, fields: [[...table.key, name]] })),
      open: this.warehouse.isWhole(this.database) && table.fields.size > 0 ? [] : [table.key],
    }));
  }
}
