import type { FieldKey } from "../../base/keys.js";
import { type Engine, type Identifier, refersTo, stored } from "./engines.js";
import type { Open, Relation, Row, SqlColumn, TableMatch } from "./relation.js";

/** A relation in a `FROM` clause. */
export interface Binding {
  name: string | undefined;
  relation: Relation;
  table?: TableMatch;
  /** Whether a table goes by another name than its own here. */
  isAliased?: boolean;
  /** Whether its columns must be written with its name, as those of `excluded` must. */
  needsQualifier?: boolean;
}

export interface Match {
  column: SqlColumn;
  /** Which relation of which level has it. */
  place: string;
}

export interface Lookup {
  matches: Match[];
  isCertain: boolean;
  /** An alias of the same name, which some engines would take instead. */
  rival?: Match;
  /** Whether it is either an alias or a column, outside the clauses that commonly use aliases. */
  isAliasOrColumn?: boolean;
}

/** The parts of a relation that may have a column of any name. That includes a column whose name is not known. */
function openParts({ open, columns }: Relation): Open[] {
  const unnamed = columns.filter(({ name }) => !name);
  return unnamed.length > 0 ? [...open, { inputs: unnamed }] : open;
}

/** What names mean at one level of a query. */
export class Scope {
  readonly bindings: Binding[] = [];
  readonly commonTables: Binding[] = [];
  /** The names that the `SELECT` list has given so far. */
  aliases: SqlColumn[] = [];
  /** What is being read: anything before `GROUP BY`, that clause, what follows it, or the argument of an aggregate. */
  clause: "early" | "grouping" | "late" | "aggregate" = "early";
  /** The names, in lower case, that a join makes one column of, or that it keeps from one side only. */
  readonly merged = new Set<string>();
  private readonly depth: number;

  constructor(
    private readonly engine: Engine,
    readonly outer?: Scope,
  ) {
    this.depth = outer ? outer.depth + 1 : 0;
  }

  /** The relations of this level and of those around it. */
  get inReach(): Binding[] {
    return [...this.bindings, ...(this.outer?.inReach ?? [])];
  }

  inner(): Scope {
    return new Scope(this.engine, this);
  }

  /** An inner scope in which these columns hide all others of the same name. */
  with(columns: SqlColumn[]): Scope {
    const scope = this.inner();
    scope.bindings.push({ name: undefined, relation: { columns, open: [] } });
    return scope;
  }

  /** A column that the query itself names. */
  newColumn(name: Identifier, inputs: SqlColumn[] = []): SqlColumn {
    const { reports, family } = this.engine;
    const written = { value: name.value, isQuoted: name.isQuoted && family !== "redshift" };
    return { name: stored(written, reports === "declared" ? "any" : reports), fields: [], inputs };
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

  matching(columns: SqlColumn[], name: Identifier): SqlColumn[] {
    const exact = stored(name, this.engine.columns);
    const folded = name.value.toLowerCase();
    const ignoresCase = this.engine.columns === "any";
    return columns.filter((column) =>
      ignoresCase || column.isAnyCase ? column.name.toLowerCase() === folded : column.name === exact,
    );
  }

  /** The relation at a match's place, if that is of this level. */
  bindingAt(place: string): Binding | undefined {
    const [depth, index] = place.split(".").map(Number);
    return depth === this.depth && index !== undefined ? this.bindings[index] : undefined;
  }

  placeOf(binding: Binding): string {
    const index = this.bindings.indexOf(binding);
    return index < 0 && this.outer ? this.outer.placeOf(binding) : `${this.depth}.${index}`;
  }

  /**
   * Looks a name up in these relations. If no known column matches, it is assumed to be in one with unknown columns.
   */
  among(bindings: Binding[], name: Identifier): Lookup | undefined {
    const known = bindings.flatMap((binding) =>
      this.matching(binding.relation.columns, name).map((column) => ({ column, place: this.placeOf(binding) })),
    );
    if (known.length > 0) return { matches: known, isCertain: true };
    const text = stored(name, this.engine.columns);
    const matches = bindings.flatMap((binding) =>
      openParts(binding.relation).map(({ tables, card, inputs }) => ({
        place: this.placeOf(binding),
        column: {
          name: text,
          fields: tables?.map((table): FieldKey => [...table, text]) ?? [],
          borrowed: card === undefined ? [] : [{ card, name: text }],
          inputs: tables || card !== undefined ? undefined : (inputs ?? []),
          isSupposed: true,
        },
      })),
    );
    return matches.length > 0 ? { matches, isCertain: matches.length === 1 } : undefined;
  }

  /** A name without a qualifier. Undefined if nothing in reach can have it. */
  column(name: Identifier): Lookup | undefined {
    const found = this.among(
      this.bindings.filter(({ needsQualifier }) => !needsQualifier),
      name,
    );
    const [alias] = this.seesAliases() ? this.matching(this.aliases, name) : [];
    if (alias) return this.aliasOrColumn({ column: alias, place: `${this.depth}` }, found, name);
    if (found && !isSupposed(found)) return found;
    const outside = this.outer?.column(name);
    if (!found || !outside) return found ?? outside;
    const isOwned = outside.matches.some(({ column }) => column.fields.length > 0 || column.borrowed?.length);
    return { matches: [...found.matches, ...outside.matches], isCertain: found.isCertain && !isOwned };
  }

  private seesAliases(): boolean {
    const { aliases } = this.engine;
    if (aliases === "grouping") return this.clause === "grouping";
    return aliases !== "late" || this.clause === "grouping" || this.clause === "late";
  }

  private aliasOrColumn(alias: Match, found: Lookup | undefined, name: Identifier): Lookup {
    const { aliases } = this.engine;
    if (!found || aliases === "first" || aliases === "late") return { matches: [alias], isCertain: true };
    // `sum(total) AS total` shows that there is such a column.
    const isOwnInput = this.matching(alias.column.inputs ?? [], name).some(({ site }) => !site || !isSupposed(found));
    if (isSupposed(found) && !isOwnInput) {
      return { matches: [alias, ...found.matches], isCertain: false, isAliasOrColumn: this.clause === "early" };
    }
    const isContested = aliases === "fallback" && (this.clause === "grouping" || this.clause === "late");
    return isContested && !(isOwnInput && alias.column.isPlain) ? { ...found, rival: alias } : found;
  }
}

export function isSupposed({ matches }: Lookup): boolean {
  return matches.some(({ column }) => column.isSupposed);
}

/** The row that a name stands for, if it is one. */
export function rowOf(found: Lookup | undefined): Row | undefined {
  return found?.isCertain && found.matches.length === 1 ? found.matches[0]?.column.row : undefined;
}

export function columnsOf(found: Lookup | undefined): SqlColumn[] {
  return [...new Set(found?.matches.map(({ column }) => column))];
}
