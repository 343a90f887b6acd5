import { ensure, type Key } from "../base/data.js";
import { deepestFirst } from "../base/graph.js";
import { identityOf } from "../content/identity.js";
import type { Summary } from "../content/outline.js";
import type { NativeQuery } from "../query/mbql/read.js";
import { type Analysis, SqlAnalyser } from "../query/sql/analyse.js";
import { combined, OPAQUE, type Relation } from "../query/sql/relation.js";
import { loadParser, type Parser } from "../query/sql/wasm.js";
import type { Warehouse } from "../warehouse/warehouse.js";
import type { Contents } from "./contents.js";

/** Follows columns through the cards that pass them on, in MBQL and in SQL. */
export class ColumnTracer {
  readonly analyser: SqlAnalyser;
  private readonly analyses = new Map<NativeQuery, Analysis>();
  private readonly cards = new Map<string, Relation>();

  constructor(
    private readonly contents: Contents,
    warehouse: Warehouse,
  ) {
    const parse: Parser = (sql, dialect) => loadParser()(sql, dialect);
    this.analyser = new SqlAnalyser(parse, warehouse, contents.snippets, (id) =>
      typeof id === "string"
        ? { names: this.columnsOf(id).columns.map(({ name }) => name), isComplete: false }
        : undefined,
    );
  }

  analysis(query: NativeQuery): Analysis {
    return ensure(this.analyses, query, () => this.analyser.analyse(query));
  }

  /** The fields behind the columns that an entity's MBQL names by name only. */
  namedFields(summary: Summary): Key[] {
    const names = this.contents.queries.get(summary)?.columnNames ?? [];
    const columns = names.length > 0 ? this.available(summary).columns : [];
    // A joined column is called `Alias__name`.
    const matching = (name: string): Key[] =>
      columns.filter((column) => column.name === name).flatMap(({ fields }) => fields);
    return names.flatMap((name) => (matching(name).length > 0 ? matching(name) : matching(name.replace(/^.*?__/, ""))));
  }

  /** The known columns of a table, or of the card with this id. */
  columnsOf(source: Key | string): Relation {
    if (typeof source !== "string") return this.analyser.tablesOf(source[0] ?? "").relationOf(source);
    if (!this.cards.has(source)) {
      const cards = deepestFirst(source, (id) => this.cardsUnder(id).filter((other) => !this.cards.has(other)));
      // Cards that are built on each other find this.
      for (const id of cards) this.cards.set(id, OPAQUE);
      for (const id of cards) this.cards.set(id, this.borrowedFrom(id));
    }
    return this.cards.get(source) as Relation;
  }

  private cardsUnder(id: string): string[] {
    const card = this.contents.outline.get(identityOf("Card", id));
    const { native = [], sources = [] } = (card && this.contents.queries.get(card)) ?? {};
    return [
      ...native.flatMap((query) => this.analyser.cardsIn(query)),
      ...sources.filter((source) => typeof source === "string"),
    ];
  }

  private borrowedFrom(id: string): Relation {
    const card = this.contents.outline.get(identityOf("Card", id));
    const columns = card ? this.available(card).columns : [];
    // A column stays the same object from card to card, so that one reached by two ways counts once.
    return {
      ...OPAQUE,
      columns: columns.map((column) => (column.isBorrowed ? column : { ...column, isBorrowed: true })),
    };
  }

  private available(summary: Summary): Relation {
    const { native = [], sources = [] } = this.contents.queries.get(summary) ?? {};
    return combined([
      ...native.map((query) => ({ ...OPAQUE, columns: this.analysis(query).output.columns })),
      ...sources.map((source) => this.columnsOf(source)),
    ]);
  }
}
