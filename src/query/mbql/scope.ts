import { asText, type Data } from "../../base/data.js";
import { type FieldKey, fieldName, isKey, type Key, tableOf } from "../../base/keys.js";
import { type Column, type Columns, fieldColumn } from "../columns.js";

// Resolves a field reference to a column of a stage, with the same fallbacks as the server.

export interface StageScope {
  source: Columns;
  /** The source in words. */
  label: string;
  /** By alias, each with its source in words. */
  joins: Map<string, Columns & { label?: string }>;
  expressions: Map<string, Column>;
}

export interface Resolution {
  column?: Column;
  /** The join of this stage that has it, or the foreign key that this stage follows to it. */
  join?: string;
  via?: FieldKey;
  /** Set when no column matches although every column of the sources is known. */
  isMissing?: boolean;
}

/** As comparing their `keyText`, without making it. */
function isSameKey(first: Key | undefined, second: Key): boolean {
  return (
    first !== undefined &&
    first.length === second.length &&
    first.at(-1) === second.at(-1) &&
    first.every((part, index) => (index === 1 ? (part || null) === (second[1] || null) : part === second[index]))
  );
}

export function columnNamed(columns: Column[], name: string): Column | undefined {
  const lower = name.toLowerCase();
  return (
    columns.find((column) => column.alias === name) ??
    columns.find((column) => column.name === name) ??
    columns.find((column) => column.isFromSql && column.alias.toLowerCase() === lower)
  );
}

function lookUp({ columns, tables }: Pick<Columns, "columns" | "tables">, id: Key | string): Column | undefined {
  if (typeof id === "string") return columnNamed(columns, id);
  const same = columns.find(({ field }) => isSameKey(field, id));
  if (same) return same;
  if (tables.some((table) => isSameKey(table, tableOf(id)))) return fieldColumn(id as FieldKey);
  const namesake = columnNamed(columns, fieldName(id));
  return namesake?.field && !namesake.isFromSql ? undefined : namesake;
}

function inJoin({ joins, source }: StageScope, join: string, id: Key | string): Resolution | undefined {
  const own = joins.get(join);
  if (own) {
    const column = lookUp(own, id);
    return column && { column, join };
  }
  const earlier = { columns: source.columns.filter((column) => column.join === join), tables: [] };
  const column = (typeof id === "string" ? lookUp(earlier, `${join}__${id}`) : undefined) ?? lookUp(earlier, id);
  return column && { column };
}

function anywhere(scope: StageScope, id: Key | string): Resolution | undefined {
  const column = lookUp(scope.source, id);
  if (column) return { column };
  const [, join, rest] = (typeof id === "string" && /^(.*?)__(.*)$/s.exec(id)) || [];
  const match = join && rest ? inJoin(scope, join, rest) : undefined;
  const expression = typeof id === "string" ? scope.expressions.get(id) : undefined;
  const joined = [...scope.joins.keys()].map((alias) => inJoin(scope, alias, id)).find(Boolean);
  return match ?? joined ?? (expression && { column: expression });
}

/** If there is no `id_3`, the server falls back on `id_2`, and then on `id`. */
function withLowerNumber(scope: StageScope, name: string): Resolution | undefined {
  const [, stem = "", digits] = /^(\w+)_([1-9]\d?)$/.exec(name) ?? [];
  for (let number = Number(digits) - 1; number >= 0; number--) {
    const match = anywhere(scope, number > 1 ? `${stem}_${number}` : stem);
    if (match) return match;
  }
  return undefined;
}

export function resolve(scope: StageScope, id: unknown, options: Data = {}): Resolution {
  if (typeof id !== "string" && !isKey(id)) return {};
  const join = asText(options["join-alias"]);
  const via = options["source-field"];
  const joined = join === undefined ? undefined : inJoin(scope, join, id);
  if (joined) return joined;
  const own = join === undefined || via ? undefined : scope.joins.get(join);
  if (own) {
    // Whatever the server falls back on, its SQL asks this join for a column of that name.
    const isKnown = typeof id === "string" ? !own.unknown : own.coverage === "all";
    const alone = { source: own, label: "", joins: new Map(), expressions: new Map() };
    const name = typeof id === "string" ? id.replace(`${join}__`, "") : fieldName(id);
    const column = columnNamed(own.columns, name) ?? (isKnown ? withLowerNumber(alone, name)?.column : undefined);
    return { column, join, isMissing: !column && isKnown };
  }
  if (via) {
    const earlier = scope.source.columns.filter((column) => isKey(via) && isSameKey(column.via, via));
    const column = lookUp({ columns: earlier, tables: [] }, id);
    if (column || typeof id === "string") return { column };
    return { column: fieldColumn(id as FieldKey), via: isKey(via) ? (via as FieldKey) : undefined };
  }
  const isUnknown = [scope.source, ...scope.joins.values()].some(({ unknown, coverage }) =>
    typeof id === "string" ? unknown : coverage !== "all",
  );
  const match = anywhere(scope, id) ?? (typeof id === "string" && !isUnknown ? withLowerNumber(scope, id) : undefined);
  return match ?? { isMissing: !isUnknown };
}
