import type { Key } from "../base/data.js";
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

export function combined(relations: Relation[]): Relation {
  return { columns: relations.flatMap(({ columns }) => columns), open: relations.flatMap(({ open }) => open) };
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
  isBorrowed?: boolean;
  /** Whether the same word also names a column that is no field, as in `USING`. */
  isShared?: boolean;
  /** The columns that it was looked up among, with which a new name must not clash. */
  neighbours?: Column[];
}
