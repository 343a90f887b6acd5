import { ensure } from "../../base/data.js";
import type { Warehouse } from "../../warehouse/warehouse.js";
import type { NativeQuery } from "../mbql/read.js";
import { type Engine, UNKNOWN } from "./engines.js";
import { Expansion, UnreadableSql } from "./expand.js";
import type { SqlFault } from "./faults/fault.js";
import { syntaxFault } from "./faults/syntax.js";
import { type FilterFault, filterFaults } from "./field-filters.js";
import { Form } from "./form.js";
import { outputOf } from "./output.js";
import { TOO_DEEP } from "./parse.js";
import type { Output } from "./relation.js";
import { type OfferOf, Tables } from "./tables.js";
import type { Snippet, Snippets } from "./template.js";
import type { Trace } from "./trace.js";
import type { Parser } from "./wasm.js";

interface Outcome extends Pick<Trace, "uses" | "passedOn" | "missing" | "faults" | "problem"> {
  output: Output;
  /** Whether every part of the query was analysed. If so, a `problem` concerns only a single name. */
  isFollowed: boolean;
  snippets: Snippet[];
}

/** Includes the data that a rename needs, which is too large to keep for every query. */
export interface FullAnalysis extends Outcome {
  /** One for each form that the query can take. None if it could not be read at all. */
  forms: Form[];
}

export interface Analysis extends Outcome {
  filterFaults: FilterFault[];
}

export function condensed({ forms, uses, ...outcome }: FullAnalysis): Analysis {
  return {
    ...outcome,
    uses: uses.map((use) => ({ ...use, columns: undefined })),
    filterFaults: outcome.isFollowed ? filterFaults(forms) : [],
  };
}

/** `[[ {{tag}} --]] default` turns into other SQL when the tag has no value. */
const HAS_DEFAULT = /(?:--|#)[ \t]*\]\]/;
/** Matches an optional clause that may add a column, which is any that does not start with a word such as `AND`. */
const MAY_ADD_COLUMNS = /\[\[(?!\s*(?:and|or|where|having|limit|offset|order)\b)/i;

function unanalysed(problem: string): FullAnalysis {
  return {
    problem,
    uses: [],
    passedOn: [],
    missing: [],
    faults: [],
    output: { columns: [], unknown: problem },
    forms: [],
    isFollowed: false,
    snippets: [],
  };
}

function merged(first: FullAnalysis, second: FullAnalysis): FullAnalysis {
  return {
    problem: first.problem ?? second.problem,
    uses: [...first.uses, ...second.uses],
    passedOn: [...first.passedOn, ...second.passedOn],
    missing: [...first.missing, ...second.missing],
    faults: [...first.faults, ...second.faults],
    output: commonOutput(first, second),
    forms: [...first.forms, ...second.forms],
    isFollowed: first.isFollowed && second.isFollowed,
    snippets: [...new Set([...first.snippets, ...second.snippets])],
  };
}

function commonOutput(whole: FullAnalysis, bare: FullAnalysis): Output {
  if (whole.forms.length === 0) return { ...bare.output, unknown: whole.output.unknown };
  const namesOf = ({ output }: FullAnalysis): string => JSON.stringify(output.columns.map(({ name }) => name));
  const isSame = bare.forms.length === 0 || namesOf(whole) === namesOf(bare);
  return isSame ? whole.output : { ...whole.output, unknown: "its optional clauses change its columns" };
}

/** Finds the tables and fields behind native queries. */
export class SqlAnalyser {
  private readonly databases = new Map<string, Tables>();

  constructor(
    private readonly parse: Parser,
    private readonly warehouse: Warehouse,
    private readonly snippets: Snippets,
    private readonly offerOf: OfferOf = () => undefined,
  ) {}

  tablesOf(database: string): Tables {
    return ensure(this.databases, database, () => new Tables(this.warehouse, database, this.offerOf));
  }

  engineOf(database: string): Engine {
    return this.tablesOf(database).engine;
  }

  analyse(query: NativeQuery): FullAnalysis {
    if (typeof query.database !== "string") return unanalysed("its database is not named");
    const tables = this.tablesOf(query.database);
    const whole = this.attempt(query, tables, true);
    const text = [query.sql, ...whole.snippets.map(({ content }) => content)].join("\n");
    const needsBareForm = whole.forms.length === 0 ? text.includes("[[") : HAS_DEFAULT.test(text);
    if (needsBareForm) return merged(whole, this.attempt(query, tables, false));
    if (!MAY_ADD_COLUMNS.test(text)) return whole;
    return { ...whole, output: commonOutput(whole, this.attempt(query, tables, false)) };
  }

  /**
   * Returns a fault only if the engine certainly rejects the syntax. It is separate from `analyse` because it may load
   * a second parser.
   */
  syntaxFault(
    { sql, tags, database }: NativeQuery,
    { isFollowed }: Pick<Analysis, "isFollowed">,
  ): SqlFault | undefined {
    if (typeof database !== "string") return undefined;
    const tables = this.tablesOf(database);
    try {
      return syntaxFault(
        (keeps) => new Expansion(sql, tags, this.snippets, keeps, tables.engine),
        tables,
        this.parse,
        isFollowed,
      );
    } catch (error) {
      if (error instanceof UnreadableSql) return undefined;
      throw error;
    }
  }

  /** The ids of the cards that a query reads, itself or through its snippets. */
  cardsIn({ sql, tags, database }: NativeQuery): string[] {
    try {
      const engine = typeof database === "string" ? this.engineOf(database) : UNKNOWN;
      const { relations } = new Expansion(sql, tags, this.snippets, () => true, engine);
      return [...relations.values()].filter((target) => typeof target === "string");
    } catch (error) {
      if (error instanceof UnreadableSql) return [];
      throw error;
    }
  }

  private attempt({ sql, tags }: NativeQuery, tables: Tables, withOptional: boolean): FullAnalysis {
    try {
      const expansion = new Expansion(sql, tags, this.snippets, () => withOptional, tables.engine);
      const form = new Form(this.parse, expansion, tables);
      const { uses, passedOn, missing, problem, unclear } = form.trace;
      // What a repair hid from the parser may define a name, or otherwise make the query right.
      const hidden = new Set(form.trace.names.hidden().map(({ value }) => value));
      return {
        uses,
        passedOn,
        missing: missing.filter(({ name }) => !hidden.has(name.value)),
        faults: hidden.size > 0 ? [] : form.trace.faults,
        problem: problem ?? unclear,
        output: outputOf(form.trace),
        forms: [form],
        isFollowed: problem === undefined,
        snippets: [...expansion.snippets],
      };
    } catch (error) {
      if (error instanceof RangeError) return unanalysed(TOO_DEEP);
      if (error instanceof UnreadableSql) return unanalysed(error.message);
      throw error;
    }
  }
}
