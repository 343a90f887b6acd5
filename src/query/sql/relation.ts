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
  defaultName: string | undefined;
  /** The column in the expression that gives it its `defaultName`. */
  head: Identifier | undefined;
}

export interface SqlColumn {
  /** As the engine stores it. Empty if that is not known. */
  name: string;
  /** The fields that the column takes its name from. Empty once it has an alias. */
  fields: FieldKey[];
  /** The columns of cards that it takes its name from. */
  borrowed?: CardColumn[];
  /** What its values are made from. Absent for a column of a table or a card. */
  inputs?: SqlColumn[];
  /** Whether it is its one input unchanged. */
  isPlain?: boolean;
  /** The columns whose name it takes. */
  namedAfter?: SqlColumn[];
  site?: Site;
  /** Set when no known source has the column, so it is assumed to be in a source whose columns are not all known. */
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
  /** Why the list may differ from the real result, even though it has every name that the result can have. */
  flaw?: string;
}

export const OPAQUE: Relation = { columns: [], open: [{}] };

const MAX_COLUMNS = 2000;

/**
 * Concatenates the relations' columns. Past a limit repeats are dropped, or self-joins would double them at every
 * level.
 */
export function combined(relations: Relation[]): Relation {
  const all = relations.flatMap((relation) => relation.columns);
  const columns = all.length > MAX_COLUMNS ? [...new Set(all)] : all;
  const open = groupBy(
    relations.flatMap((relation) => relation.open),
    (source) => source,
  );
  return {
    columns,
    // Up to two copies of a source are kept, because a second one makes a name ambiguous.
    open: [...open.values()].flatMap((same) => same.slice(0, 2)),
    flaw: columns.length < all.length ? "it has too many columns" : relations.find(({ flaw }) => flaw)?.flaw,
  };
}

/** The fields and card columns that these columns take their names from, without repeats. */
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
  /** Whether it only supplies a column of the result, and does not affect which rows are returned. */
  isSelected?: boolean;
  /** Set when the text names more than these keys: a wildcard table, or a column that a NATURAL JOIN matches. */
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
