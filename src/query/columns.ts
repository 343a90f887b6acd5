import type { Coverage } from "../base/coverage.js";
import { crc32 } from "../base/crc32.js";
import type { Key } from "../base/keys.js";
import { type FieldKey, fieldName, type TableKey } from "../base/keys.js";
import { cutToBytes } from "../base/text.js";
import type { Identity } from "../content/identity.js";
import type { Kind } from "./types.js";

// The columns of a table, a stage or a card, and the names that Metabase gives them.

/**
 * Up to about Metabase 53, a result numbers the fields' own names (`id_3`), and a column that is asked for by name
 * keeps that name (`People__city`). Later releases number the names of the stage before again (`id_2_2`).
 */
export type Naming = "old" | "new" | "either";

export interface Names {
  /** As results and charts have it: `id_2`. */
  name: string;
  /** As later stages and SQL see it: `Orders__id`. */
  alias: string;
  /** Where the naming is `either`: what `name` is in the old one. */
  oldName?: string;
  /** The name to which the old naming adds a number in a later stage, if it differs from `name`. */
  stem?: string;
}

export interface Column extends Names {
  type?: string;
  /** What a query can do with it, after any coercion. */
  kind?: Kind;
  /** For a summary: its clause. Summaries are named by their operator alone, so this tells two sums apart. */
  formula?: unknown;
  /** The field that it is, if it is one. */
  field?: FieldKey;
  /** The fields that its values are made from. */
  fields: FieldKey[];
  /** The columns that it is made from. */
  inputs: Column[];
  /** Whether it takes its names from its one input, and so changes when that does. */
  inherits?: boolean;
  /**
   * `join` is the alias of the join that added the column, in this stage or earlier. `via` is the foreign key that did.
   */
  join?: string;
  via?: FieldKey;
  /** Whether the join or foreign key is in the stage that returns this column. */
  isJoinedHere?: boolean;
  isSummary?: boolean;
  /** Whether the stage that returns it asks for it, as opposed to taking all the columns of a source. */
  isListed?: boolean;
  /** If the stage refers to the input by a name: which of the input's two names it uses. */
  askedBy?: "name" | "alias";
  /** The naming of the stage that returns the column. */
  naming?: Naming;
  /** How the stage groups the column's values, such as by month. */
  bucket?: string;
  /** Whether SQL chose its name, whose case may then be the engine's. */
  isFromSql?: boolean;
  /** The card or transform whose result it is, where another reads it. */
  owner?: Identity;
  /** `given` has the names before repeats were numbered, and `siblings` all the columns of the same result. */
  given?: Names;
  siblings?: Column[];
}

export interface Columns {
  columns: Column[];
  /** The tables whose every field is among them, listed or not. */
  tables: TableKey[];
  /** Why there may be other columns, if there may. */
  unknown?: string;
  /** How many of the columns are either listed or fields of `tables`. */
  coverage: Coverage;
}

export function opaque(unknown: string): Columns {
  return { columns: [], tables: [], unknown, coverage: "some" };
}

export function fieldColumn(field: FieldKey, type?: string, kind?: Kind): Column {
  const name = fieldName(field);
  return { name, alias: name, type, kind, field, fields: [field], inputs: [] };
}

export function passedOn(column: Column, changes: Partial<Column> = {}): Column {
  const { name, alias, oldName, stem, type, kind, field, fields, join, via, isFromSql } = column;
  return {
    name,
    alias,
    oldName,
    stem,
    type,
    kind,
    field,
    fields,
    join,
    via,
    isFromSql,
    inputs: [column],
    inherits: true,
    ...changes,
  };
}

export function computed(name: string, type: string | undefined, inputs: Column[]): Column {
  const fields = new Map(inputs.flatMap((input) => input.fields).map((key) => [key.join("\0"), key]));
  return { name, alias: name, type, fields: [...fields.values()], inputs };
}

const MAX_ALIAS_BYTES = 60;
const CHECKSUM_LENGTH = 9;

function shortened(alias: string): string {
  if (alias.length * 3 <= MAX_ALIAS_BYTES || Buffer.byteLength(alias) <= MAX_ALIAS_BYTES) return alias;
  return `${cutToBytes(alias, MAX_ALIAS_BYTES - CHECKSUM_LENGTH)}_${crc32(alias).toString(16).padStart(8, "0")}`;
}

function distinctNames(fold: (name: string) => string, fit: (name: string) => string): (name: string) => string {
  const counts = new Map<string, number>();
  const next = (name: string): string => {
    const number = (counts.get(fold(name)) ?? 0) + 1;
    counts.set(fold(name), number);
    return number === 1 ? name : next(fit(`${name}_${number}`));
  };
  return (name) => next(fit(name));
}

/** Returns a function that names the columns of one result, in order. `keyOf` gives a field's key after a remap. */
export function namer(isSql: boolean, keyOf = (key: Key): Key => key): (column: Column, given: Names) => Names {
  const nameFor = distinctNames(String, String);
  const oldNameFor = distinctNames(String, String);
  const aliasFor = isSql ? distinctNames(String, String) : distinctNames((alias) => alias.toLowerCase(), shortened);
  return ({ isJoinedHere, join, via, field, isFromSql, askedBy, naming }, given) => {
    const implicit = via && field && `${keyOf(field)[2]}__via__${keyOf(via).at(-1)}`;
    const prefix = isJoinedHere ? `${implicit ?? join}__` : "";
    const fieldStem = field && !isFromSql ? (given.stem ?? given.name) : undefined;
    const stem = askedBy ? given[askedBy] : fieldStem;
    const name = nameFor(given.name);
    const oldName = naming === "old" || naming === "either" ? oldNameFor(stem ?? given.name) : name;
    return {
      name: naming === "old" ? oldName : name,
      alias: aliasFor(prefix + given.alias),
      oldName: naming === "either" ? oldName : undefined,
      stem,
    };
  };
}

/** Makes new columns a result, by giving them distinct names. */
export function named(columns: Column[], isSql = false, naming: Naming = "new"): Column[] {
  const namesFor = namer(isSql);
  for (const column of columns) {
    column.naming = naming;
    column.given = { name: column.name, alias: column.alias, stem: column.stem };
    Object.assign(column, namesFor(column, column.given));
    column.siblings = columns;
  }
  return columns;
}

/** The column of a result that a chart or another setting means by this name. */
export function resultColumn(columns: Column[], name: string): Column | undefined {
  return columns.find((column) => column.name === name) ?? columns.find(({ oldName }) => oldName === name);
}
