import { looksComplete } from "../base/coverage.js";
import { type Data, ensure, type Path } from "../base/data.js";
import { deepestFirst } from "../base/graph.js";
import {
  dotted,
  type FieldKey,
  fieldName,
  foldedTable,
  type Key,
  keyText,
  type TableKey,
  tableOf,
} from "../base/keys.js";
import { identityOf, keyIdentity, keysOf } from "../content/identity.js";
import { describe, type Summary } from "../content/outline.js";
import {
  type Column,
  type Columns,
  computed,
  fieldColumn,
  type Naming,
  named,
  opaque,
  passedOn,
} from "../query/columns.js";
import { type Evaluation, evaluate, type Sources } from "../query/mbql/evaluate.js";
import type { Located, NativeQuery } from "../query/mbql/read.js";
import { columnNamed, type StageScope } from "../query/mbql/scope.js";
import { type Analysis, condensed, SqlAnalyser } from "../query/sql/analyse.js";
import type { CardColumn, Offer, OutputColumn } from "../query/sql/relation.js";
import { loadParser, type Parser } from "../query/sql/wasm.js";
import { kindOf } from "../query/types.js";
import { fieldText, type Warehouse } from "../warehouse/warehouse.js";
import type { Contents } from "./contents.js";

function withoutQuery(reason: string): Evaluation {
  return { scopes: [], result: opaque(reason), uses: [], misfits: [], deciding: [], tables: [] };
}

/** Whether the old or the new way of naming columns matches more of the recorded names. Undefined for a tie. */
function namingIn(recorded: string[], columns: Column[]): Naming | undefined {
  const old = columns.filter(({ name, oldName = name }) => recorded.includes(oldName)).length;
  const recent = columns.filter(({ name }) => recorded.includes(name)).length;
  if (old === recent) return undefined;
  return old > recent ? "old" : "new";
}

/** Enough for a dashboard and the cards that are saved in it, whose files follow each other. */
const MAX_RECENT = 50;

const CIRCULAR = withoutQuery("it is built on itself");

/** Which columns each query sees and returns, in MBQL and in SQL, through the cards and transforms that pass them on. */
export class ColumnTracer {
  readonly analyser: SqlAnalyser;
  /** The results that `evaluation` has cached. Each comes after those of its sources. */
  readonly evaluations = new Map<Summary, Evaluation>();
  private readonly recent = new Map<Summary, Evaluation>();
  private readonly analyses = new Map<NativeQuery, Analysis>();
  private readonly offered = new Map<Summary, Columns>();
  private readonly tables = new Map<string, Columns>();
  private readonly writers = new Map<string, Summary>();
  /** Chooses another tracer for an entity that sees other tables, such as one that a partial remap leaves unchanged. */
  tracerFor: ((summary: Summary) => ColumnTracer) | undefined;

  constructor(
    private readonly contents: Contents,
    private readonly warehouse: Warehouse,
  ) {
    const parse: Parser = (sql, dialect) => loadParser()(sql, dialect);
    this.analyser = new SqlAnalyser(parse, warehouse, contents.snippets, (source) => this.offerOf(source));
    for (const summary of contents.queries.keys()) {
      const outputs = summary.links.filter(({ role }) => role === "output").map(({ target }) => target);
      for (const key of keysOf(outputs)) this.writers.set(foldedTable(key), summary);
    }
  }

  analysis(query: NativeQuery): Analysis {
    return ensure(this.analyses, query, () => condensed(this.analyser.analyse(query)));
  }

  /** For a pass over all entities: the answer is kept only for a while, unless something else needs it. */
  peek(summary: Summary): Evaluation {
    if (this.recent.size > MAX_RECENT) this.recent.delete(this.recent.keys().next().value as Summary);
    return this.evaluations.get(summary) ?? ensure(this.recent, summary, () => this.evaluate(summary));
  }

  evaluation(summary: Summary): Evaluation {
    if (!this.evaluations.has(summary)) {
      const pending = deepestFirst(summary, (user) =>
        this.sourcesOf(user).filter((source) => !this.evaluations.has(source)),
      );
      // A card that is built on itself gets this placeholder, which ends the recursion.
      for (const source of pending) this.evaluations.set(source, CIRCULAR);
      for (const source of pending) this.evaluations.set(source, this.evaluate(source));
    }
    return this.evaluations.get(summary) as Evaluation;
  }

  /**
   * The columns that a query gets by reading a card or a transform. For a metric, these are the columns of its source.
   */
  offeredBy(summary: Summary): Columns {
    return ensure(this.offered, summary, () => {
      const { result, scopes } = this.evaluation(summary);
      const columns = (summary.noun === "metric" && scopes.at(-1)?.source) || result;
      return { ...columns, columns: columns.columns.map((column) => passedOn(column, { owner: summary.identity })) };
    });
  }

  card(id: string): Summary | undefined {
    return this.contents.outline.get(identityOf("Card", id));
  }

  cardColumn({ card, name }: CardColumn): Column | undefined {
    const summary = this.card(card);
    return summary && columnNamed(this.offeredBy(summary).columns, name);
  }

  /** The transform that writes a table. */
  writerOf(table: TableKey): Summary | undefined {
    return this.writers.size > 0 ? this.writers.get(foldedTable(table)) : undefined;
  }

  table(key: TableKey): Columns {
    return ensure(this.tables, keyText(key), () => this.written(key) ?? this.stored(key));
  }

  /** A field as a column, with what is behind it if a transform writes it. */
  field(key: FieldKey): Column {
    const column = columnNamed(this.table(tableOf(key)).columns, fieldName(key));
    return column ?? fieldColumn(key);
  }

  private stored(key: TableKey): Columns {
    const table = this.warehouse.table(key);
    const columns = (table?.shown ?? []).map(([name, facts]) =>
      fieldColumn([...key, name], facts.type, kindOf(facts.effectiveType)),
    );
    const unknown = `the columns of ${dotted(key)} are not all known`;
    const coverage = this.warehouse.coverageOf(key);
    return { columns, tables: [key], coverage: "all", unknown: looksComplete(coverage) ? undefined : unknown };
  }

  private written(key: TableKey): Columns | undefined {
    const writer = this.writerOf(key);
    const { columns, unknown } = writer ? this.offeredBy(writer) : opaque("no transform writes it");
    if (unknown) return undefined;
    const asField = (input: Column): Column => {
      const column = fieldColumn([...key, input.alias], input.type, input.kind);
      return { ...column, fields: [...column.fields, ...input.fields], inputs: [input], isFromSql: input.isFromSql };
    };
    return { columns: columns.map(asField), tables: [], coverage: "all" };
  }

  private offerOf(source: Key | string): Offer | undefined {
    const card = typeof source === "string" ? this.card(source) : undefined;
    const offer = typeof source === "string" ? card && this.offeredBy(card) : this.written(source as TableKey);
    return offer && { names: offer.columns.map(({ alias }) => alias), coverage: offer.unknown ? "some" : "all" };
  }

  private sourcesOf(summary: Summary): Summary[] {
    const { outline, queries } = this.contents;
    const inSql = (queries.get(summary)?.native ?? []).flatMap((query) => this.analyser.cardsIn(query));
    const linked = outline.targets(summary, ({ inQuery }) => inQuery);
    return [...linked, ...inSql.flatMap((id) => this.card(id) ?? [])].filter((source) => queries.has(source));
  }

  private evaluate(summary: Summary): Evaluation {
    const tracer = this.tracerFor?.(summary) ?? this;
    if (tracer !== this) return tracer.evaluate(summary);
    const { json, native = [], mapped, naming = "new", recorded } = this.contents.queries.get(summary) ?? {};
    const query: Located<Data> | undefined = json && JSON.parse(json);
    if (!query) return withoutQuery("it has no query");
    const sources: Sources = {
      read: (source) => this.read(source),
      native: (path: Path) => {
        const nativeQuery = native.find((candidate) => path.every((step, index) => candidate.path[index] === step));
        return nativeQuery ? this.resultOf(nativeQuery, mapped) : opaque("it is not SQL");
      },
      summaryOf: (operator, id) => {
        const definition = this.contents.outline.get(identityOf(operator === "metric" ? "Card" : "Measure", `${id}`));
        const column = definition && this.evaluation(definition).result.columns.find(({ isSummary }) => isSummary);
        return column && passedOn(column, { owner: definition.identity });
      },
      field: (key) => this.field(key),
      isInactive: (field) => this.isInactive(field),
    };
    if (!recorded) return evaluate(query, sources, naming);
    const both = evaluate(query, sources, "either");
    const differing = both.result.columns.filter(({ name, oldName = name }) => oldName !== name);
    if (differing.length === 0 && naming !== "old") return both;
    // `result_metadata` is from the card's last run, so it is better evidence than the version that created the card.
    return evaluate(query, sources, namingIn(recorded.split("\n"), both.result.columns) ?? naming);
  }

  /** A field is inactive if the data model says so, unless the metadata lists it as active and visible. */
  private isInactive(field: FieldKey): boolean {
    const { inactive } = this.contents;
    if (inactive.size === 0 || !inactive.has(keyIdentity(field))) return false;
    return this.warehouse.table(field)?.fields.get(fieldText(field))?.isHidden !== false;
  }

  private read(source: Key | string): Pick<StageScope, "source" | "label"> {
    if (typeof source !== "string") {
      return { source: this.table(source as TableKey), label: `the table ${dotted(source.slice(1))}` };
    }
    const card = this.card(source);
    if (!card) return { source: opaque("a card that it reads is not in the source"), label: "its source" };
    return { source: this.offeredBy(card), label: `the ${describe(card)}` };
  }

  private resultOf(query: NativeQuery, mapped: Map<string, FieldKey> | undefined): Columns {
    const { columns, unknown } = this.analysis(query).output;
    const toColumn = ({ name, fields, borrowed, isPlain, isStarred }: OutputColumn): Column => {
      const inputs = [
        ...fields.map((key) => this.field(key)),
        ...borrowed.flatMap((column) => this.cardColumn(column) ?? []),
      ];
      const column = computed(name, isPlain ? inputs[0]?.type : undefined, inputs);
      // SQL sees what is stored, without Metabase's coercions.
      column.kind = kindOf(column.type) === inputs[0]?.kind ? inputs[0]?.kind : undefined;
      return { ...column, field: mapped?.get(name), inherits: isStarred && inputs.length === 1, isFromSql: true };
    };
    return {
      columns: named(columns.map(toColumn), true),
      tables: [],
      unknown,
      coverage: unknown === undefined ? "all" : "some",
    };
  }
}
