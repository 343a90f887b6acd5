import { groupBy, type Key } from "../../base/data.js";
import type { Identifier } from "./engines.js";

export interface Column {
  /** As the engine stores it. */
  name: string;
  /** The fields whose own name this is. None once it has an alias. */
  fields: Key[];
  /** Whether it is reached through another card, whose query decides its name. */
  isBorrowed?: boolean;
}

/** The columns of a table, a subquery or a card. */
export interface Relation {
  columns: Column[];
  /** Where any other column must come from: a table whose columns are not all known, or undefined for anything else. */
  open: (Key | undefined)[];
}

export const OPAQUE: Relation = { columns: [], open: [undefined] };

/** Repeats are dropped, or a relation joined to itself would double at every level. */
export function combined(relations: Relation[]): Relation {
  const columns = new Set(relations.flatMap((relation) => relation.columns));
  const open = groupBy(
    relations.flatMap((relation) => relation.open),
    (table) => table,
  );
  // Two of a kind stay, since they make a name ambiguous.
  return { columns: [...columns], open: [...open.values()].flatMap((same) => same.slice(0, 2)) };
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
  isBorrowed?: boolean;
  /** Whether the same word also names a column that is no field, as in `USING`. */
  isShared?: boolean;
  /** The columns that it was looked up among, with which a new name must not clash. */
  neighbours?: Column[];
}

/** A column of another card, by the name that SQL sees. */
export interface CardColumn {
  card: string;
  name: string;
}

/** The columns of a card, or of a table that a transform writes. */
export interface Offer {
  names: string[];
  isComplete: boolean;
}

export interface OutputColumn {
  /** As the engine reports it, before Metabase makes equal names distinct. */
  name: string;
  /** What its values are made from. */
  fields: Key[];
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
