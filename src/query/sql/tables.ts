import { ensure, groupBy } from "../../base/data.js";
import { isFieldKey, type Key, keyText, type TableKey, tableOf } from "../../base/keys.js";
import { NameIndex } from "../../base/suggest.js";
import { type FieldFacts, fieldText, type Warehouse, type WarehouseTable } from "../../warehouse/warehouse.js";
import { type Engine, engineNamed, type Identifier, refersTo, stored } from "./engines.js";
import type { Offer, Relation, TableMatch } from "./relation.js";

const SYSTEM_SCHEMA = /^(?:information_schema|pg_catalog|performance_schema|sys|system|mysql|account_usage)$/i;
const SYSTEM_TABLE = /^(?:pg_|sqlite_|st[lv]_|sv[lv]_|sys_|(?:all|dba)_|v\$|[#@])|^dual$|\*$/i;
const USUAL_SCHEMA = /^(?:public|dbo|main|default)$/i;

/** The columns of the card with this id, or of a table if a transform writes it. */
export type OfferOf = (source: string | Key) => Offer | undefined;

/** Whether it is one part of a dotted name that is quoted as a whole. */
function isPartOfPath({ isQuoted, source, value }: Identifier): boolean {
  return isQuoted && source === value;
}

/** Finds the tables of one database by the names that SQL gives them. */
export class Tables {
  readonly engine: Engine;
  private readonly byName: Map<string, WarehouseTable[]>;
  private readonly names: NameIndex;
  private readonly hasSchemas: boolean;
  /** The best guess at the default schema of an engine that is not known. */
  private readonly onlySchema: string | null | undefined;
  private readonly relations = new Map<string, Relation>();

  constructor(
    private readonly warehouse: Warehouse,
    readonly database: string,
    readonly offerOf: OfferOf = () => undefined,
    engine?: Engine,
  ) {
    const known = warehouse.databases.get(database);
    this.byName = groupBy(known?.tables.values() ?? [], ({ key }) => `${key[2]}`.toLowerCase());
    const schemas = new Set(Array.from(known?.tables.values() ?? [], ({ key }) => key[1]));
    this.engine = engine ?? engineNamed(known?.engine, schemas);
    this.names = new NameIndex(Array.from(known?.tables.values() ?? [], ({ key }) => `${key[2]}`));
    this.hasSchemas = [...schemas].some(Boolean);
    this.onlySchema = schemas.size === 1 ? [...schemas][0] : undefined;
  }

  /** Undefined for a system table. */
  find(parts: Identifier[]): TableMatch | undefined {
    const name = parts.at(-1) as Identifier;
    const schema = parts.at(-2);
    const { tables: rule, defaultSchema } = this.engine;
    const hasAllTables = this.warehouse.coverageOf([this.database]) === "all";
    const matches = name.value.endsWith("*") ? this.startingWith(name.value.slice(0, -1), parts) : [];
    if (matches.length > 0) return { keys: matches, isCertain: true, isWildcard: true };
    const placed = (this.byName.get(name.value.toLowerCase()) ?? [])
      .map(({ key }) => key)
      .filter((key) => refersTo(name, `${key[2]}`, rule) && this.isPlaced(parts, key));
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
          this.isThisCatalog(parts, keys[0] as Key) &&
          (hasAllTables ||
            this.warehouse.table(keys[0] as Key)?.coverage === "all" ||
            schema !== undefined ||
            USUAL_SCHEMA.test(keys[0]?.[1] ?? "public")),
      };
    }

    if (schema ? SYSTEM_SCHEMA.test(schema.value) : SYSTEM_TABLE.test(name.value)) return undefined;
    const key = [
      this.database,
      schema ? stored(schema, rule) : (defaultSchema ?? this.onlySchema ?? null),
      stored(name, rule),
    ];
    const isElsewhere = parts.length > 2 || (schema && !this.hasSchemas) || /\*$|@/.test(name.value);
    return {
      keys: [key],
      isCertain: true,
      missing: hasAllTables && !isElsewhere ? { key, level: 2, alternatives: this.names } : undefined,
    };
  }

  private startingWith(prefix: string, parts: Identifier[]): Key[] {
    const keys = [...this.byName.values()].flat().map(({ key }) => key);
    return keys.filter((key) => key[2]?.startsWith(prefix) && this.isPlaced(parts, key));
  }

  private isPlaced(parts: Identifier[], [, schema]: Key): boolean {
    const written = parts.slice(0, -1).reverse();
    const rule = this.engine.tables;
    // Without schemas, what stands before a table's name is the name of its database on the server.
    if (!written[0] || !schema || refersTo(written[0], schema, rule)) return true;
    // With several catalogs, Metabase calls a schema `catalog.schema`.
    const names = schema.split(".").reverse();
    return names.length === 2 && written.every((part, index) => refersTo(part, names[index] ?? "", rule));
  }

  /**
   * Metadata does not have the database's name on its server. So a catalog in SQL is certain to be this database only
   * if it matches the name in Metabase.
   */
  private isThisCatalog(parts: Identifier[], key: Key): boolean {
    const catalog = parts.at(key[1] ? -3 : -2)?.value.toLowerCase();
    // BigQuery queries name their project as a matter of course.
    const isBigQuery = this.engine.family === "bigquery" || parts.some(isPartOfPath);
    return !catalog || catalog === this.database.toLowerCase() || isBigQuery || Boolean(key[1]?.includes("."));
  }

  has(key: Key): boolean {
    return this.warehouse.find(key) === "found";
  }

  factsOf(field: Key): FieldFacts | undefined {
    return this.warehouse.table(field)?.fields.get(fieldText(field));
  }

  /** The names of a structure's members. Empty unless they are all known. */
  membersOf(field: Key): string[] {
    if (!isFieldKey(field) || this.warehouse.coverageOf(tableOf(field)) !== "all") return [];
    const start = `${fieldText(field)}\0`;
    const nested = [...(this.warehouse.table(field)?.fields.keys() ?? [])].filter((names) => names.startsWith(start));
    return [...new Set(nested.map((names) => names.slice(start.length).split("\0")[0] as string))];
  }

  /** The tables that these words name, and their columns, by their names in lower case. */
  namesAround(words: string[]): Map<string, string> {
    const tables = [...new Set(words)].flatMap((word) => this.byName.get(word.toLowerCase()) ?? []);
    const names = tables.flatMap(({ key, columns }) => [`${key[2]}`, ...columns]);
    return new Map(names.map((name) => [name.toLowerCase(), name]));
  }

  relationOf(key: Key): Relation {
    const table = this.warehouse.table(key);
    const offer = this.offerOf(table?.key ?? key);
    if (offer) return this.written(table?.key ?? tableOf(key), offer, table?.columns ?? []);
    return ensure(this.relations, keyText(key), () => ({
      columns: table?.columns.map((name) => ({ name, fields: [[...table.key, name]] })) ?? [],
      open: table && this.warehouse.coverageOf(table.key) === "all" ? [] : [{ tables: [table?.key ?? tableOf(key)] }],
    }));
  }

  /** The engine may change the case of what a transform writes, so the metadata's spelling goes first. */
  private written(key: TableKey, { names, coverage }: Offer, listed: string[]): Relation {
    const spelled = names.map((name) => listed.find((other) => other.toLowerCase() === name.toLowerCase()) ?? name);
    const all = new Set(coverage === "all" ? spelled : [...spelled, ...listed]);
    return {
      columns: Array.from(all, (name) => ({ name, fields: [[...key, name]], isAnyCase: true })),
      open: coverage === "all" ? [] : [{ tables: [key] }],
    };
  }

  /** The tables that one name may stand for, as one: columns of the same name are the same column. */
  relationOfAll(keys: Key[]): Relation {
    if (keys.length === 1) return this.relationOf(keys[0] as Key);
    const relations = keys.map((key) => this.relationOf(key));
    const byName = groupBy(
      relations.flatMap(({ columns }) => columns),
      ({ name }) => name,
    );
    const tables = relations.flatMap(({ open }) => open.flatMap((source) => source.tables ?? []));
    return {
      columns: Array.from(byName, ([name, same]) => ({ name, fields: same.flatMap(({ fields }) => fields) })),
      open: tables.length > 0 ? [{ tables }] : [],
      flaw: relations.some(({ columns }) => columns.length !== byName.size) ? "its tables differ" : undefined,
    };
  }

  relationOfCard(card: string): Relation {
    const { names = [], coverage = "none" } = this.offerOf(card) ?? {};
    return {
      columns: names.map((name) => ({ name, fields: [], borrowed: [{ card, name }] })),
      open: coverage === "all" ? [] : [{ card }],
    };
  }
}
