import type { Key } from "../../base/data.js";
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
  isShared?: boolean;
  /** Whether it may come from something that cannot be looked into. */
  isOpaque?: boolean;
}

/** What names mean at one level of a query. */
export class Scope {
  readonly bindings: Binding[] = [];
  readonly commonTables: Binding[] = [];
  /** The names that the `SELECT` list has given so far. */
  readonly aliases: Column[] = [];
  private joined = { bindings: 0, relation: combined([]) };

  constructor(
    private readonly engine: Engine,
    readonly outer?: Scope,
  ) {}

  get relation(): Relation {
    // Every name asks for this, and bindings are only ever added.
    if (this.joined.bindings !== this.bindings.length) {
      this.joined = {
        bindings: this.bindings.length,
        relation: combined(this.bindings.map(({ relation }) => relation)),
      };
    }
    return this.joined.relation;
  }

  inner(): Scope {
    return new Scope(this.engine, this);
  }

  /** A column that the query itself names. */
  ownColumn(name: Identifier): Column {
    return { name: stored(name, this.engine.columns), fields: [] };
  }

  /** The names that a query gives to relations follow the rule for columns, even where tables have another. */
  relationName(name: Identifier): string {
    return stored(name, this.engine.columns);
  }

  commonTable(name: Identifier): Binding | undefined {
    return this.named(this.commonTables, name) ?? this.outer?.commonTable(name);
  }

  binding(name: Identifier): Binding | undefined {
    return this.named(this.bindings, name) ?? this.outer?.binding(name);
  }

  private named(bindings: Binding[], name: Identifier): Binding | undefined {
    return bindings.findLast(
      (binding) => binding.name !== undefined && refersTo(name, binding.name, this.engine.columns),
    );
  }

  matching(columns: Column[], name: Identifier): Column[] {
    return columns.filter((column) => refersTo(name, column.name, this.engine.columns));
  }

  /** A column that is known wins. Failing that, it can only be in a table whose columns are not all known. */
  inRelation({ columns, open }: Relation, name: Identifier): Lookup | undefined {
    const known = this.matching(columns, name);
    if (known.length > 0) {
      return {
        fields: [...new Set(known.flatMap(({ fields }) => fields))],
        isCertain: true,
        isBorrowed: known.some(({ isBorrowed }) => isBorrowed),
      };
    }
    if (open.length === 0) return undefined;
    return {
      fields: open.flatMap((table) => (table ? [[...table, stored(name, this.engine.columns)]] : [])),
      isCertain: open.length === 1,
      isOpaque: open.includes(undefined),
    };
  }

  /** A name without a qualifier. Undefined if nothing in reach can have it. */
  column(name: Identifier): Lookup | undefined {
    const { relation } = this;
    const found = this.inRelation(relation, name);
    if (this.matching(relation.columns, name).length > 0) return found;
    const [alias] = this.matching(this.aliases, name);
    if (alias) {
      return alias.fields.length > 0 || !found
        ? { fields: alias.fields, isCertain: true }
        : { ...found, isCertain: false };
    }
    const outside = this.outer?.column(name);
    if (!found || !outside) return found ?? outside;
    return { fields: [...found.fields, ...outside.fields], isCertain: found.isCertain && outside.fields.length === 0 };
  }
}
