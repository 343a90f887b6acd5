import type { Key } from "../../base/data.js";
import { ensure } from "../../base/data.js";
import type { Warehouse } from "../../warehouse/warehouse.js";
import type { NativeQuery } from "../mbql/read.js";
import type { Engine, Identifier } from "./engines.js";
import { Expansion, UnreadableSql } from "./expand.js";
import { Identifiers, parseStatements, TOO_DEEP } from "./parse.js";
import type { Offer, Output } from "./relation.js";
import { OPAQUE } from "./relation.js";
import { Resolver } from "./resolve.js";
import { Tables } from "./tables.js";
import type { Snippet } from "./template.js";
import type { Trace } from "./trace.js";
import type { Parser } from "./wasm.js";

export interface Analysis extends Pick<Trace, "uses" | "passedOn" | "missing" | "problem"> {
  output: Output;
  /** One for each form that the query can take. None if it could not be read at all. */
  traces: Trace[];
  snippets: Snippet[];
  /** The names in it whose meaning was not found. */
  unexplained(): Identifier[];
}

/** `[[ {{tag}} --]] default` turns into other SQL when the tag has no value. */
const HAS_DEFAULT = /(?:--|#)[ \t]*\]\]/;

function unanalysed(problem: string): Analysis {
  return {
    problem,
    uses: [],
    passedOn: [],
    missing: [],
    output: { columns: [], unknown: problem },
    traces: [],
    snippets: [],
    unexplained: () => [],
  };
}

function merged(first: Analysis, second: Analysis): Analysis {
  return {
    problem: first.problem ?? second.problem,
    uses: [...first.uses, ...second.uses],
    passedOn: [...first.passedOn, ...second.passedOn],
    missing: [...first.missing, ...second.missing],
    output: first.output,
    traces: [...first.traces, ...second.traces],
    snippets: [...new Set([...first.snippets, ...second.snippets])],
    unexplained: () => [...first.unexplained(), ...second.unexplained()],
  };
}

/** Finds the tables and fields behind native queries. */
export class SqlAnalyser {
  private readonly databases = new Map<string, Tables>();

  constructor(
    private readonly parse: Parser,
    private readonly warehouse: Warehouse,
    private readonly snippets: readonly Snippet[],
    private readonly offerOf: (source: string | Key) => Offer | undefined = () => undefined,
  ) {}

  tablesOf(database: string): Tables {
    return ensure(this.databases, database, () => new Tables(this.warehouse, database));
  }

  engineOf(database: string): Engine {
    return this.tablesOf(database).engine;
  }

  analyse(query: NativeQuery): Analysis {
    if (typeof query.database !== "string") return unanalysed("its database is not named");
    const whole = this.attempt(query, this.tablesOf(query.database), true);
    const needsBareForm = whole.traces.length === 0 ? query.sql.includes("[[") : HAS_DEFAULT.test(query.sql);
    return needsBareForm ? merged(whole, this.attempt(query, this.tablesOf(query.database), false)) : whole;
  }

  /** The ids of the cards that a query reads, itself or through its snippets. */
  cardsIn({ sql, tags }: NativeQuery): string[] {
    try {
      const { relations } = new Expansion(sql, tags, this.snippets, true);
      return [...relations.values()].filter((target) => typeof target === "string");
    } catch (error) {
      if (error instanceof UnreadableSql) return [];
      throw error;
    }
  }

  private attempt({ sql, tags }: NativeQuery, tables: Tables, withOptional: boolean): Analysis {
    try {
      const expansion = new Expansion(sql, tags, this.snippets, withOptional);
      const names = new Identifiers(expansion);
      const resolver = new Resolver(tables, names, (name) => {
        const target = expansion.relations.get(name);
        if (target === undefined) return expansion.relations.has(name) ? OPAQUE : undefined;
        return typeof target === "string"
          ? { ...OPAQUE, columns: (this.offerOf(target)?.names ?? []).map((name) => ({ name, fields: [] })) }
          : tables.relationOf(target);
      });
      const result = resolver.statements(parseStatements(this.parse, expansion.text, tables.engine));
      const { trace } = resolver;
      const { uses, passedOn, missing, problem } = trace;
      // Parsed again, because few callers ask and syntax trees are large.
      const unexplained = (): Identifier[] =>
        names
          .all(parseStatements(this.parse, expansion.text, tables.engine))
          .filter((name) => !trace.isUnderstood(name));
      return {
        uses,
        passedOn,
        missing,
        problem,
        output: {
          columns: result.columns.map(({ name, fields }) => ({
            name,
            fields,
            borrowed: [],
            isPlain: fields.length > 0,
            isStarred: passedOn.includes(fields[0] as Key),
          })),
          unknown: result.open.length > 0 ? "not all its columns are known" : undefined,
        },
        traces: [trace],
        snippets: [...expansion.snippets],
        unexplained,
      };
    } catch (error) {
      if (error instanceof RangeError) return unanalysed(TOO_DEEP);
      if (error instanceof UnreadableSql) return unanalysed(error.message);
      throw error;
    }
  }
}
