import { type Key, keyText } from "../../base/data.js";
import type { Missing } from "../../warehouse/warehouse.js";
import type { Identifier } from "./engines.js";
import type { Column, Relation, Use } from "./relation.js";
import type { Binding, Lookup, Scope } from "./scope.js";
import type { Tables } from "./tables.js";

/** Bare words that the parser takes for columns: functions without brackets, hidden columns, variables. */
const KEYWORD =
  /^(?:current_\w+|localtime(?:stamp)?|(?:session_)?user|sys(?:date|timestamp)|row(?:id|num)|_rowid_|oid|ctid|xm(?:in|ax)|_(?:partition|table_suffix|file_name)\w*|[@$:].*)$/i;

export interface MissingName extends Missing {
  name: Identifier;
  /** The id of the card that should have had the column, if it can only have been that one. */
  card?: string;
}

/** What the names in one query turn out to mean. */
export class Trace {
  readonly uses: Use[] = [];
  readonly missing: MissingName[] = [];
  /** The fields that a `*` passes on to the result. */
  readonly passedOn: Key[] = [];
  /** The columns of each subquery and common table, whose names must stay distinct. */
  readonly derived: Column[][] = [];
  /** The names that the query itself gives to relations, in lower case. */
  readonly aliases = new Set<string>();
  readonly commonTables = new Set<string>();
  /** Why a part of the query could not be followed. */
  problem: string | undefined;
  private readonly understood = new Set<number>();

  constructor(private readonly tables: Tables) {}

  understand(...names: Identifier[]): void {
    for (const { start } of names) this.understood.add(start);
  }

  isUnderstood({ start }: Identifier): boolean {
    return this.understood.has(start);
  }

  /** The relation that `[catalog.][schema.]table` stands for. */
  qualifier(parts: Identifier[], scope: Scope): Binding | undefined {
    const name = parts.at(-1);
    const binding = name && scope.binding(name);
    if (!name || !binding || (parts.length > 1 && !binding.table)) return undefined;
    this.understand(...parts);
    const { keys, isCertain } = binding.table ?? {};
    if (keys) this.uses.push({ keys, name, schema: parts.at(-2), isQualifier: true, isCertain: Boolean(isCertain) });
    return binding;
  }

  /** `mayBeWord` is for places where a bare word need not be a column, such as `day` in `dateadd(day, …)`. */
  column(parts: Identifier[], scope: Scope, mayBeWord = false): Lookup | undefined {
    for (let length = 1; length < parts.length; length++) {
      const { relation } = this.qualifier(parts.slice(0, length), scope) ?? {};
      const name = parts[length] as Identifier;
      if (relation) return this.record(name, scope.inRelation(relation, name), relation);
    }
    // Any further parts are members of a structure.
    const name = parts[0] as Identifier;
    const found = scope.column(name);
    const isKnown = found?.isCertain && found.fields.every((key) => this.tables.has(key));
    const mayBeOther = name.isQuoted ? this.tables.engine.quotesText : mayBeWord || KEYWORD.test(name.value);
    if (!isKnown && (mayBeOther || scope.binding(name))) return undefined;
    const result = this.record(name, found, scope.relation.columns.length > 0 ? scope.relation : scope.outer?.relation);
    return parts.length === 1 ? result : undefined;
  }

  record(name: Identifier, found: Lookup | undefined, searched?: Relation): Lookup | undefined {
    if (found && !found.isOpaque) this.understand(name);
    if (found?.fields.length) this.uses.push({ ...found, keys: found.fields, name, neighbours: searched?.columns });
    if (found || !searched) return found;
    const [table, second] = new Set(
      searched.columns.flatMap(({ fields }) => fields.map((key) => keyText(key.slice(0, 3)))),
    );
    const own: Key | undefined = table && !second ? [...JSON.parse(table), name.value] : undefined;
    // The table may have the column, and a subquery not pass it on.
    const key = own && !this.tables.has(own) ? own : [null, null, null, name.value];
    this.missing.push({ name, key, level: 3, alternatives: searched.columns.map((column) => column.name) });
    return undefined;
  }
}
