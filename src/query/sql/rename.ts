import { ensure, groupBy, type Key, keyText } from "../../base/data.js";
import type { Splice } from "../../base/splice.js";
import type { Analysis } from "./analyse.js";
import type { Engine, Identifier } from "./engines.js";
import type { CardColumn, Column, Use } from "./relation.js";
import { canStandBare, spell } from "./spell.js";
import type { Trace } from "./trace.js";

export interface NewNames {
  /** The keys that get a new name. */
  entries: { from: Key }[];
  apply: (key: Key) => Key;
  /** The name that a column of another card will have. */
  columnOf?: (column: CardColumn) => string;
}

export interface Renaming {
  /** For the query's own text under `undefined`, and for each snippet under its id. */
  splices: Map<string | undefined, Splice[]>;
  /** Why the query cannot be rewritten with certainty. */
  doubt?: string;
}

function tableOf(key: Key | undefined): string | undefined {
  return key && keyText(key.slice(0, 3));
}

class Renamer {
  /** By snippet and then by start, since a snippet may be included twice. */
  readonly splices = new Map<string | undefined, Map<number, Splice>>();
  private readonly uncertain = new Map<Trace, Set<string>>();
  private readonly byNewName = new Map<Column[], Map<string, Column[]>>();
  private readonly quotesFreely: boolean;

  constructor(
    private readonly analysis: Analysis,
    private readonly engine: Engine,
    private readonly names: NewNames,
  ) {
    const written = analysis.uses.flatMap(({ name, schema }) => (schema ? [schema, name] : [name]));
    const free = written.filter(({ value, isQuoted }) => !isQuoted || canStandBare(value, engine.columns, engine));
    this.quotesFreely = free.filter(({ isQuoted }) => isQuoted).length > free.length / 2;
  }

  /** Returns the first doubt. */
  run(): string | undefined {
    // Even a query that is left alone shows that these entries match something.
    for (const { keys } of this.analysis.uses) keys.forEach(this.names.apply);
    for (const trace of this.analysis.traces) {
      for (const use of trace.uses) {
        const isTable = use.keys[0]?.length === 3;
        const doubt = isTable
          ? (this.rename(trace, use, 1, use.schema) ?? this.rename(trace, use, 2, use.name))
          : this.rename(trace, use, 3, use.name);
        if (doubt) return doubt;
      }
      const twice = trace.derived.flatMap((columns) =>
        columns.filter((column) =>
          this.rivals(column.fields[0], this.newName(column), columns).some((other) => other.name !== column.name),
        ),
      );
      if (twice[0]) return `the query already calls something else ${this.newName(twice[0])}`;
    }
    // Whatever the analysis could not follow is harmless unless it is spelled like a name that changes.
    const tables = new Set(this.analysis.uses.flatMap(({ keys }) => keys.map(tableOf)));
    const old = this.names.entries
      .filter(({ from }) => tables.has(tableOf(from)))
      .map(({ from }) => `${from.at(-1)}`.toLowerCase());
    const stray = old.length > 0 && this.analysis.unexplained().find(({ value }) => old.includes(value.toLowerCase()));
    return stray ? `it is unclear what ${stray.value} stands for in one place` : undefined;
  }

  private newName({ name, fields: [field] }: Column): string {
    return field && this.names.apply(field).at(-1) !== field.at(-1) ? `${this.names.apply(field).at(-1)}` : name;
  }

  /** A column of the same table with that name is no clash: it is the very one meant. */
  private rivals(field: Key | undefined, name: string, others: Column[] | undefined): Column[] {
    if (!others) return [];
    const named = ensure(this.byNewName, others, () => groupBy(others, (other) => this.newName(other).toLowerCase()));
    return (named.get(name.toLowerCase()) ?? []).filter((other) => tableOf(other.fields[0]) !== tableOf(field));
  }

  /** The keys that some name in the query only may stand for. */
  private uncertainKeys(trace: Trace): Set<string> {
    return ensure(this.uncertain, trace, () => {
      const uses = trace.uses.filter(({ isCertain }) => !isCertain);
      return new Set(uses.flatMap(({ keys }) => keys.map(keyText)));
    });
  }

  private rename(trace: Trace, use: Use, level: number, written: Identifier | undefined): string | undefined {
    const { apply } = this.names;
    const key = use.keys.find((old) => (apply(old)[level] || null) !== (old[level] || null));
    if (!key || (!written && use.isQualifier)) return undefined;
    const old = key[level];
    const name = apply(key)[level];
    if (!written) return `${use.name.value} is written without its schema`;
    if (use.isBorrowed) return `${written.value} is a column of another card`;
    const isTableCertain = !this.uncertainKeys(trace).has(keyText(key.slice(0, 3)));
    const isUnanimous = use.keys.every((other) => apply(other)[level] === name);
    if (!use.isCertain || use.isShared || !isTableCertain || !isUnanimous) {
      return `${written.value} may stand for more than one thing`;
    }
    if (!name || !old) return `the schema of ${use.name.value} comes or goes`;
    const hiding = use.schema ? undefined : trace.commonTables;
    const taken = use.hasAlias ? hiding : trace.aliases;
    if (level === 2 ? taken?.has(name.toLowerCase()) : this.rivals(key, name, use.neighbours).length > 0) {
      return `the query already calls something else ${name}`;
    }

    const { origin } = written;
    if (!origin) return `${written.value} is put together from a tag`;
    const { engine, quotesFreely } = this;
    const text = spell(written, old, name, {
      rule: level === 3 ? engine.columns : engine.tables,
      engine,
      quotesFreely,
    });
    if (text === undefined) return `${name} needs quotes, and without metadata it is unclear which kind`;
    const planned = ensure(this.splices, origin.snippet, () => new Map());
    ensure(planned, origin.start, () => ({ start: origin.start, end: origin.end, text }));
    return undefined;
  }
}

/** Works out which identifiers of a query must change when keys do: all of them, or none. */
export function renameIn(analysis: Analysis, engine: Engine, names: NewNames): Renaming {
  const renamer = new Renamer(analysis, engine, names);
  const doubt = renamer.run();
  if (doubt) return { splices: new Map(), doubt };
  return { splices: new Map(Array.from(renamer.splices, ([snippet, planned]) => [snippet, [...planned.values()]])) };
}
