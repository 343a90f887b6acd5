import type { Key } from "../base/data.js";
import { type Engine, type Identifier, refersTo, stored } from "./engines.js";
import { type Column, combined, type Relation } from "./relation.js";
import type { TableMatch } from "./tables.js";

/** A relation in a `FROM` clause. */
export interface Binding {
  name: string | undefined;
  relation: Relation;
  /** The table, if it goes by its own name here. */
  table?: TableMatch;
}

export interface Lookup {
  fields: Key[];
  isCertain: boolean;
  isBorrowed?: boolean;
}

/** What names mean at one level of a query. */
export class Scope {
  readonly bindings: Binding[] = [];
  readonly commonTables: Binding[] = [];
  /** The names that the `SELECT` list has given so far. */
  readonly aliases: Column[] = [];

  constructor(
    private readonly engine: Engine,
    readonly outer?: Scope,
  ) {}

  get relation(): Relation {
    return combined(this.bindings.map(({ relation }) => relation));
  }

  commonTable(name: Identifier): Binding | undefined {
    return (
      this.commonTables.findLast((table) => refersTo(name, table.name ?? "", this.engine.tables)) ??
      this.outer?.commonTable(name)
    );
  }

  binding(name: Identifier): Binding | undefined {
    const rule = this.engine.tables === "exact" ? this.engine.columns : this.engine.tables;
    return (
      this.bindings.find((binding) => binding.name !== undefined && refersTo(name, binding.name, rule)) ??
      this.outer?.binding(name)
    );
  }

  matching(columns: Column[], name: Identifier): Column[] {
    return columns.filter((column) => refersTo(name, column.name, this.engine.columns));
  }

  /** A column that is known wins. Failing that, it can only be in a table whose columns are not all known. */
  inRelation({ columns, open }: Relation, name: Identifier): Lookup | undefined {
    const known = this.matching(columns, name);
    if (known.length > 0)
      return {
        fields: known.flatMap(({ fields }) => fields),
        isCertain: true,
        isBorrowed: known.some(({ isBorrowed }) => isBorrowed),
      };
    if (open.length === 0) return undefined;
    return {
      fields: open.flatMap((table) => (table ? [[...table, stored(name, this.engine.columns)]] : [])),
      isCertain: open.length === 1,
    };
  }

  /** A name without a qualifier. Undefined if nothing in reach can have it. */
  column(name: Identifier): Lookup | undefined {
    const { relation } = this;
    const found = this.inRelation(relation, name);
    if (this.matching(relation.columns, name).length > 0) return found;
    const [alias] = this.matching(this.aliases, name);
    if (alias)
      return alias.fields.length > 0 || !found
        ? { fields: alias.fields, isCertain: true }
        : { ...found, isCertain: false };
    const outside = this.outer?.column(name);
    if (!found || !outside) return found ?? outside;
    return { fields: [...found.fields, ...outside.fields], isCertain: found.isCertain && outside.fields.length === 0 };
  }
}
