import type { Coverage } from "../../base/coverage.js";
import { groupBy } from "../../base/data.js";
import { type FieldKey, type Key, keyText, type TableKey } from "../../base/keys.js";
import type { Missing } from "../../warehouse/warehouse.js";
import type { Identifier } from "./engines.js";

/** An item of a select list, where a column gets its name. */
export interface Site {
  /** Its number among all the items of the SQL, which a rename leaves as it is. */
  id: number;
  /** The offset of its `SELECT`, its place in that list, and the list's length. */
  list: { start: number; index: number; length: number };
  alias: Identifier | undefined;
  /** The name that it has, or would have, without an alias. Undefined if that is not known. */
  ownName: string | undefined;
  /** The column in it after which it has that name. */
  head: Identifier | undefined;
}

export interface SqlColumn {
  /** As the engine stores it. Empty if that is not known. */
  name: string;
  /** The fields whose own name this is. None once it has an alias. */
  fields: FieldKey[];
  /** Likewise for the columns of cards. */
  borrowed?: CardColumn[];
  /** What its values are made from. Absent for a column of a table or a card. */
  inputs?: SqlColumn[];
  /** Whether it is its one input unchanged. */
  isPlain?: boolean;
  /** The columns whose name it takes. */
  namedAfter?: SqlColumn[];
  site?: Site;
  /** Whether it is only supposed to exist, because a name has to come from somewhere. */
  isSupposed?: boolean;
  isAnyCase?: boolean;
  row?: Row;
}

export interface TableMatch {
  /** More than one where the connection's search path decides. */
  keys: Key[];
  isCertain: boolean;
  isWildcard?: boolean;
  missing?: Missing;
}

/** A whole row that is selected as one column, as in BigQuery's `SELECT b FROM boats b`. */
export interface Row {
  members: Relation;
  /** Set if the column has this table's name, and so is renamed with it. */
  table?: TableMatch;
}

/** Something whose columns are not all known: a table, a card, or else what a function makes of its inputs. */
export interface Open {
  tables?: TableKey[];
  card?: string;
  inputs?: SqlColumn[];
}

/** The columns of a table, a subquery or a card. */
export interface Relation {
  columns: SqlColumn[];
  /** Where any other column must come from. */
  open: Open[];
  /** Why the columns are not quite those of a result, though every name is among them. */
  flaw?: string;
}

export const OPAQUE: Relation = { columns: [], open: [{}] };

const MAX_COLUMNS = 2000;

/** Side by side. Past a limit repeats are dropped, or a relation joined to itself would double at every level. */
export function combined(relations: Relation[]): Relation {
  const all = relations.flatMap((relation) => relation.columns);
  const columns = all.length > MAX_COLUMNS ? [...new Set(all)] : all;
  const open = groupBy(
    relations.flatMap((relation) => relation.open),
    (source) => source,
  );
  return {
    columns,
    // Two of a kind stay, since they make a name ambiguous.
    open: [...open.values()].flatMap((same) => same.slice(0, 2)),
    flaw: columns.length < all.length ? "it has too many columns" : relations.find(({ flaw }) => flaw)?.flaw,
  };
}

/** The fields and the cards' columns whose own name these columns have, each once. */
export function ownersOf(columns: SqlColumn[]): { fields: FieldKey[]; borrowed: CardColumn[] } {
  const fields = columns.flatMap((column) => column.fields);
  const borrowed = columns.flatMap((column) => column.borrowed ?? []);
  return {
    fields: fields.length > 1 ? [...new Map(fields.map((key) => [keyText(key), key])).values()] : fields,
    borrowed: [...new Map(borrowed.map((column) => [`${column.card}\0${column.name}`, column])).values()],
  };
}

/** These columns and all that they are made from, the first input first. */
export function withInputs(columns: SqlColumn[]): Set<SqlColumn> {
  const found = new Set<SqlColumn>();
  const pending = columns.toReversed();
  for (let column = pending.pop(); column; column = pending.pop()) {
    if (found.has(column)) continue;
    found.add(column);
    for (const input of column.inputs?.toReversed() ?? []) pending.push(input);
  }
  return found;
}

/** The field of a table whose values a name stands for, through any subqueries that pass it on unchanged. */
export function storedField({
  matches,
  isCertain,
}: {
  matches: { column: SqlColumn }[];
  isCertain: boolean;
}): Key | undefined {
  let column = isCertain && matches.length === 1 ? matches[0]?.column : undefined;
  while (column?.inputs) column = column.isPlain && column.inputs.length === 1 ? column.inputs[0] : undefined;
  return column?.fields.length === 1 ? column.fields[0] : undefined;
}

/** One place where a query names a table or a field. */
export interface Use {
  /** What it names. More than one in `USING`, or where it is not certain which. */
  keys: Key[];
  name: Identifier;
  /** The schema written before a table's name. */
  schema?: Identifier;
  hasAlias?: boolean;
  /** Whether it only qualifies a column. */
  isQualifier?: boolean;
  isCertain: boolean;
  /** The columns of other cards that it names. */
  borrowed?: CardColumn[];
  /** Whether it only feeds a column of the result, and has no say in which rows there are. */
  isSelected?: boolean;
  /** Whether the word does not name just these: a wildcard, or a column that a join matches by name. */
  isShared?: boolean;
  /** What it was found to mean, for a column. */
  columns?: SqlColumn[];
}

/** A column of another card, by the name that SQL sees. */
export interface CardColumn {
  card: string;
  name: string;
}

/** The columns of a card, or of a table that a transform writes. */
export interface Offer {
  names: string[];
  coverage: Coverage;
}

export interface OutputColumn {
  /** As the engine reports it, before Metabase makes equal names distinct. */
  name: string;
  /** What its values are made from. */
  fields: FieldKey[];
  borrowed: CardColumn[];
  /** Whether it is its one input unchanged, under whatever name. */
  isPlain: boolean;
  /** Whether a `*` passes it on from a table or a card, so that it takes any new name of its one input. */
  isStarred: boolean;
}

/** What a query returns, in order. */
export interface Output {
  columns: OutputColumn[];
  /** Why there may be other columns, if there may. */
  unknown?: string;
}
