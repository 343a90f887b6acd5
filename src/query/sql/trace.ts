import { type Key, tableOf, tableText } from "../../base/keys.js";
import type { Missing } from "../../warehouse/warehouse.js";
import { type Identifier, mayBeBigQuery } from "./engines.js";
import type { FieldTag } from "./expand.js";
import type { SqlFault } from "./faults/fault.js";
import type { Identifiers } from "./identifiers.js";
import {
  OPAQUE,
  ownersOf,
  type Relation,
  type Site,
  type SqlColumn,
  storedField,
  type TableMatch,
  type Use,
  withInputs,
} from "./relation.js";
import { type Binding, columnsOf, isSupposed, type Lookup, rowOf, type Scope } from "./scope.js";
import type { Tables } from "./tables.js";

/** Bare words that the parser takes for columns: functions without brackets, hidden columns, variables. */
const KEYWORD =
  /^(?:current_\w+|localtime(?:stamp)?|(?:session_|system_)?user|sys(?:date|timestamp)|utc_(?:date|time|timestamp)|(?:db|session)timezone|default|row(?:id|num)|ora_rowscn|_rowid_?|(?:table)?oid|ctid|[xc]m(?:in|ax)|connect_by_\w+|metadata\$\w+|_(?:partition|table_suffix|file_name)\w*|_(?:metadata|part|part_\w+|table|database|path|file|shard_num|sample_factor)|\d+[lsydf]|[@$:].*)$/i;

export interface MissingName extends Missing {
  name: Identifier;
  /** The id of the card that should have had the column, if it can only have been that one. */
  card?: string;
  /** Whether it is the query of a transform that lacks the column, whatever the metadata says. */
  isUnwritten?: boolean;
  /** Whether the select list gives this name, which the clause cannot see. */
  isAlias?: boolean;
  /** Set if it was meant as a table, as in `orders.status`, and the `FROM` has that table under another name. */
  qualifier?: { written: Identifier; meant: string; column: Identifier };
}

/** What one name was found to mean. */
export interface Meaning {
  name: Identifier;
  found: Lookup | undefined;
  isMissing?: boolean;
}

function joined(parts: Identifier[]): Identifier {
  return { ...(parts[0] as Identifier), value: parts.map(({ value }) => value).join(".") };
}

function meantQualifier(parts: Identifier[], { inReach }: Scope): MissingName["qualifier"] {
  const [written, column] = parts.slice(-2);
  if (!written || !column) return undefined;
  const isWritten = (name: string | null | undefined): boolean => name?.toLowerCase() === written.value.toLowerCase();
  const binding =
    inReach.find(({ name }) => parts.length === 2 && isWritten(name)) ??
    inReach.find(({ table, isAliased }) => isAliased && table?.keys.some((key) => isWritten(key[2])));
  return binding?.name ? { written, meant: binding.name, column } : undefined;
}

/** What the names in one query turn out to mean. */
export class Trace {
  readonly uses: Use[] = [];
  readonly missing: MissingName[] = [];
  /** The fields that a `*` passes on to the result. */
  readonly passedOn: Key[] = [];
  /** For every name of a column, in the order of the walk. */
  readonly meanings: Meaning[] = [];
  /** The column names that were resolved, by their offset. */
  readonly lookups = new Map<number, Lookup>();
  readonly faults: SqlFault[] = [];
  readonly sites: Site[] = [];
  /** The tables and the ids of the cards that it reads. */
  readonly sources: (Key | string)[] = [];
  /** The columns of each subquery and common table, whose names must stay distinct. */
  readonly derived: SqlColumn[][] = [];
  /** Relations whose column names affect the result, so that renaming a column is unsafe, each with the reason. */
  readonly pinned: { relation: Relation; reason: string }[] = [];
  /** Each place of a field filter or a time grouping, with the relations that it can name. */
  readonly fieldTags: { tag: FieldTag; inReach: Binding[]; start: number }[] = [];
  /** The names that the query itself gives to relations, in lower case. */
  readonly aliases = new Set<string>();
  readonly commonTables = new Set<string>();
  /** The variables that the script declares, in lower case. */
  readonly variables = new Set<string>();
  result: Relation = OPAQUE;
  /** Why a part of the query could not be followed. */
  problem: string | undefined;
  /** Describes a name that may or may not be a column. It blocks only a rename of that name. */
  unclear: string | undefined;
  private readonly understood = new Set<number>();
  private readonly starred = new Set<SqlColumn>();
  /** The columns that affect which rows are returned. */
  private readonly deciding: SqlColumn[] = [];
  private readonly feeds = new Map<Use, SqlColumn>();
  private hasSelectedRows = false;
  private building: SqlColumn | undefined;

  constructor(
    readonly tables: Tables,
    readonly names: Identifiers,
  ) {}

  understand(...names: Identifier[]): void {
    for (const { start } of names) this.understood.add(start);
  }

  /** A path such as `dataset.table` is understood by its parts, which start after the quote. */
  isUnderstood({ start, isQuoted }: Identifier): boolean {
    return this.understood.has(start) || (isQuoted && this.understood.has(start + 1));
  }

  /** Runs `read`, and records every column that it reads as an input of `column`. */
  build<Result>(column: SqlColumn, read: () => Result): Result {
    const outer = this.building;
    this.building = column;
    const result = read();
    this.building = outer;
    return result;
  }

  /**
   * Records the columns as inputs of the column being built or, if there is none, as affecting which rows are returned.
   */
  feed(columns: SqlColumn[]): void {
    for (const column of columns) {
      (this.building?.inputs ?? this.deciding).push(column);
      if (column.row) this.readRow(column.row.members);
    }
  }

  star(columns: SqlColumn[]): void {
    for (const column of columns) this.starred.add(column);
  }

  isStarred(column: SqlColumn): boolean {
    return this.starred.has(column);
  }

  passOn({ columns }: Relation): void {
    for (const key of ownersOf(columns.filter((column) => this.starred.has(column))).fields) this.passedOn.push(key);
  }

  /** Every column is read, though none is named. */
  readAll(relation: Relation): void {
    this.star(relation.columns);
    this.passOn(relation);
    this.feed([...relation.columns, ...relation.open.flatMap(({ inputs }) => inputs ?? [])]);
  }

  /** Like `readAll`, for a row that is used as one value. Such a value includes the names of its columns. */
  readRow(relation: Relation): void {
    this.readAll(relation);
    this.pinned.push({ relation, reason: "it uses whole rows, which hold the names of their columns" });
  }

  /** Treats each row-valued column as fully read, for when it goes where its members cannot be traced. */
  releaseRows({ columns }: Relation): void {
    for (const column of columns) {
      const { row } = column;
      if (row) this.build(column, () => this.readRow(row.members));
    }
  }

  finish(result: Relation): void {
    this.releaseRows(result);
    this.result = result;
    this.passOn(result);
    const deciding = withInputs(this.deciding);
    for (const [use, column] of this.feeds) use.isSelected = !deciding.has(column);
  }

  /** The relation that `[catalog.][schema.]table` stands for. */
  qualifier(parts: Identifier[], scope: Scope): Binding | undefined {
    const name = parts.at(-1);
    const binding = name && scope.binding(name);
    const table = binding?.isAliased ? undefined : binding?.table;
    if (!name || !binding || (parts.length > 1 && !table)) return undefined;
    this.understand(...parts);
    if (table) this.qualify(parts, table);
    return binding;
  }

  private qualify(parts: Identifier[], { keys, isCertain, isWildcard }: TableMatch): void {
    const name = parts.at(-1) as Identifier;
    this.uses.push({ keys, name, schema: parts.at(-2), isQualifier: true, isCertain, isShared: isWildcard });
  }

  /** `mayBeWord` is for places where a bare word need not be a column, such as `day` in `dateadd(day, …)`. */
  column(parts: Identifier[], scope: Scope, mayBeWord = false): Lookup | undefined {
    const found = this.columnOrRow(parts, scope, mayBeWord);
    if (!rowOf(found)) return found;
    this.feed(columnsOf(found));
    return undefined;
  }

  /** Like `column`, but for a select list, which passes a row on without reading its members. */
  columnOrRow(parts: Identifier[], scope: Scope, mayBeWord = false): Lookup | undefined {
    const path = this.names.split(parts);
    for (let length = 1; length < parts.length; length++) {
      const binding = this.qualifier(parts.slice(0, length), scope);
      if (binding) return this.member(parts.slice(length), binding, scope);
    }
    const selected = this.selectedRow(path, scope, (name) => scope.column(name));
    if (selected) return selected.found;
    const table = path.length > parts.length && this.qualifier(path, scope);
    if (table) return this.row(path, table);
    // Any further parts are members of a structure.
    const name = parts[0] as Identifier;
    const found = scope.column(name);
    const isKnown = found?.isCertain && !isSupposed(found);
    if (this.isText(name) || (!isKnown && (mayBeWord || this.isOther(name)))) {
      this.meanings.push({ name, found });
      return undefined;
    }
    const row = isKnown ? undefined : scope.binding(name);
    if (row && (this.tables.engine.hasRows || !found)) return this.rowOrColumn(name, row, found);
    // In a field filter's alias, what comes before a dot is a table.
    const isStale = !isKnown && parts.length > 1 && name.origin?.tag !== undefined;
    const result = this.record(name, isStale ? undefined : found, scope.inReach);
    const missing = this.missing.at(-1);
    if (missing?.name === name) {
      missing.isAlias = parts.length === 1 && scope.matching(scope.aliases, name).length > 0;
      missing.qualifier = meantQualifier(parts, scope);
    }
    return this.followMembers(result, parts.slice(1));
  }

  /** Notes the fields of a BigQuery structure that a path goes through. Returns the column if there is no path. */
  private followMembers(found: Lookup | undefined, path: Identifier[]): Lookup | undefined {
    if (path.length === 0) return found;
    let parent = found && this.tables.engine.family === "bigquery" ? storedField(found) : undefined;
    for (const name of path) {
      const members = parent ? this.tables.membersOf(parent) : [];
      if (!parent || members.length === 0) break;
      const member = members.find((other) => other.toLowerCase() === name.value.toLowerCase());
      const key = [...parent, member ?? name.value];
      if (member) {
        // `columns` is empty so that a rename leaves this name as it is.
        this.uses.push({ keys: [key], name, isCertain: true, columns: [] });
      } else {
        this.missing.push({ name, key, level: key.length - 1, alternatives: members });
      }
      parent = member ? key : undefined;
    }
    return undefined;
  }

  /** A column of a relation, or a member of that column. */
  private member(parts: Identifier[], binding: Binding, scope: Scope): Lookup | undefined {
    const selected = this.selectedRow(parts, scope, (name) => scope.among([binding], name));
    if (selected) return selected.found;
    const name = parts[0] as Identifier;
    const found = this.record(name, scope.among([binding], name), [binding]);
    return this.followMembers(found, parts.slice(1));
  }

  /** Follows a path that starts with a row which a subquery selected. The row's name may be `dataset.table`. */
  private selectedRow(
    parts: Identifier[],
    scope: Scope,
    lookUp: (name: Identifier) => Lookup | undefined,
  ): { found: Lookup | undefined } | undefined {
    for (let length = 1; this.hasSelectedRows && length <= parts.length; length++) {
      const start = parts.slice(0, length);
      const name = joined(start);
      const found = lookUp(name);
      const row = rowOf(found);
      if (!row) continue;
      this.understand(...start);
      this.meanings.push({ name, found });
      if (row.table) this.qualify(start, row.table);
      const members = { name: undefined, relation: row.members };
      return { found: length === parts.length ? found : this.member(parts.slice(length), members, scope) };
    }
    return undefined;
  }

  private isText({ source }: Identifier): boolean {
    return this.tables.engine.quotesText === "always" && source.startsWith('"');
  }

  /** Whether a word that is no known column has another meaning. */
  private isOther({ value, isQuoted, source }: Identifier): boolean {
    const { quotesText, family } = this.tables.engine;
    if (this.variables.has(value.toLowerCase())) return true;
    if (isQuoted) return (quotesText && source.startsWith('"')) || (value.startsWith("$") && family !== "postgresql");
    return KEYWORD.test(value) || (/^level$/i.test(value) && /\bconnect\s+by\b/i.test(this.names.skeleton()));
  }

  /** A column goes before a table of the same name. */
  private rowOrColumn(name: Identifier, binding: Binding, found: Lookup | undefined): Lookup | undefined {
    const { relation } = binding;
    const { engine } = this.tables;
    const keys = ownersOf(columnsOf(found)).fields;
    const isTable = relation.columns.length > 0 || relation.open.some(({ inputs }) => !inputs);
    if (keys.length > 0 && isTable && engine.family !== "bigquery") {
      this.uses.push({ keys, name, isCertain: false, columns: columnsOf(found) });
      this.unclear ??= `without metadata, it is unclear whether ${name.value} is a column or a whole row`;
    } else if (isTable && mayBeBigQuery(engine)) {
      this.understand(name);
      if (binding.table && !binding.isAliased) this.qualify([name], binding.table);
      return this.row([name], binding);
    }
    this.meanings.push({ name, found });
    this.readRow(relation);
    return undefined;
  }

  private row(parts: Identifier[], { relation, table, isAliased }: Binding): Lookup {
    const name = joined(parts);
    const row = { members: relation, table: isAliased ? undefined : table };
    this.hasSelectedRows = true;
    this.meanings.push({ name, found: undefined });
    return { matches: [{ column: { name: name.value, fields: [], inputs: [], row }, place: "" }], isCertain: true };
  }

  record(name: Identifier, found: Lookup | undefined, searched: Binding[] = [], isShared = false): Lookup | undefined {
    this.meanings.push({ name, found, isMissing: !found });
    if (!found) {
      if (searched.length > 0) this.miss(name, searched);
      return undefined;
    }
    this.lookups.set(name.start, found);
    const columns = columnsOf(found);
    const { fields: keys, borrowed } = ownersOf(columns);
    if (!columns.some((column) => column.isSupposed && column.inputs)) this.understand(name);
    this.feed(columns);
    if (keys.length + borrowed.length === 0) return found;
    const use: Use = { keys, name, isCertain: found.isCertain, isShared, columns };
    if (borrowed.length > 0) use.borrowed = borrowed;
    this.uses.push(use);
    if (this.building) this.feeds.set(use, this.building);
    if (found.isAliasOrColumn && this.tables.engine.family === "unknown") {
      this.unclear ??= `without metadata, it is unclear whether ${name.value} is a column or an alias`;
    }
    return found;
  }

  private miss(name: Identifier, searched: Binding[]): void {
    const columns = [...new Set(searched.flatMap(({ relation }) => relation.columns))];
    const { fields, borrowed } = ownersOf(columns);
    const [table, second] = new Set(fields.map((key) => tableText(key)));
    const own: Key | undefined = table && !second && !borrowed[0] ? [...JSON.parse(table), name.value] : undefined;
    // The table or the card may have the column, and a subquery not pass it on.
    const lacks = (source: Key | string): boolean =>
      this.tables.offerOf(source)?.names.every((other) => other.toLowerCase() !== name.value.toLowerCase()) ?? false;
    const isUnwritten = own && lacks(tableOf(own));
    const key = own && (isUnwritten || !this.tables.has(own)) ? own : [null, null, null, name.value];
    const card = borrowed[0]?.card;
    const isOnlyCard = card !== undefined && fields.length === 0 && borrowed.every((other) => other.card === card);
    const isDirect = columns.every(({ inputs }) => !inputs);
    this.missing.push({
      name,
      key,
      level: 3,
      alternatives: columns.map((column) => column.name).filter(Boolean),
      card: isOnlyCard && (isDirect || lacks(card)) ? card : undefined,
      isUnwritten,
    });
  }
}
