import { ensure } from "../../../base/data.js";
import type { Key } from "../../../base/keys.js";
import type { CardColumn, SqlColumn } from "../relation.js";
import type { Trace } from "../trace.js";

export interface NewNames {
  /** The keys that get a new name. */
  entries: { from: Key }[];
  apply: (key: Key) => Key;
  /** The same as `apply`, for a key that the query may not use at all. */
  peek?: (key: Key) => Key;
  /** The name that a column of another card will have. */
  columnOf?: (column: CardColumn) => string;
}

/** The new names of the columns in one query. The items of its final select list keep their names. */
export class ColumnNames {
  readonly keyOf: (key: Key) => Key;
  private readonly kept: Set<unknown>;
  private readonly known = new Map<SqlColumn, string[]>();

  constructor(
    { result }: Trace,
    private readonly names: NewNames,
  ) {
    this.keyOf = names.peek ?? names.apply;
    this.kept = new Set(result.columns.flatMap(({ site }) => site?.id ?? []));
  }

  /** The new name of a column of a table, or of the card with this id. */
  in(source: Key | string, name: string): string {
    if (typeof source === "string") return this.names.columnOf?.({ card: source, name }) ?? name;
    return `${this.keyOf([...source, name])[3]}`;
  }

  /** The column's new names: none if it keeps its name, several if it stands for columns that get different names. */
  of(column: SqlColumn): string[] {
    return ensure(this.known, column, () => {
      if (this.kept.has(column.site?.id)) return [];
      if (column.namedAfter) return this.ofAll(column.namedAfter);
      const pairs = [
        ...column.fields.map((key) => [key[3], this.keyOf(key)[3]]),
        ...(column.borrowed ?? []).map(({ card, name }) => [name, this.in(card, name)]),
      ];
      return pairs.every(([old, name]) => old === name) ? [] : [...new Set(pairs.map(([, name]) => `${name}`))];
    });
  }

  ofAll(columns: SqlColumn[]): string[] {
    if (columns.every((column) => this.of(column).length === 0)) return [];
    return [...new Set(columns.flatMap((column) => (this.of(column).length > 0 ? this.of(column) : column.name)))];
  }
}
