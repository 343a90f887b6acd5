import { ensure, type Key } from "../base/data.js";
import type { NativeQuery } from "../content/query.js";
import type { Snippet } from "../content/template.js";
import type { Missing, Warehouse } from "../metadata/warehouse.js";
import type { Engine } from "./engines.js";
import { Expansion, UnreadableSql } from "./expand.js";
import { Identifiers, type Parser, parseStatements } from "./parse.js";
import { OPAQUE, type OwnNames, type Relation, type Use } from "./relation.js";
import { Resolver } from "./resolve.js";
import { Tables } from "./tables.js";

export interface Analysis {
  /** Why some or all of the query could not be followed. */
  problem?: string;
  uses: Use[];
  /** The fields that a `*` passes on to the result. */
  passedOn: Key[];
  /** Tables and columns that the warehouse certainly lacks. */
  missing: Missing[];
  result: Relation;
  ownNames?: OwnNames;
  expansion?: Expansion;
}

function unanalysed(problem: string): Analysis {
  return { problem, uses: [], passedOn: [], missing: [], result: OPAQUE };
}

/** Finds the tables and fields behind native queries. */
export class SqlAnalyser {
  private readonly databases = new Map<string, Tables>();

  constructor(
    private readonly parse: Parser,
    private readonly warehouse: Warehouse,
    private readonly snippets: readonly Snippet[],
    private readonly columnsOfCard: (id: string) => Relation = () => OPAQUE,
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
    if (!whole.problem || !query.sql.includes("[[")) return whole;
    const bare = this.attempt(query, this.tablesOf(query.database), false);
    return bare.problem ? whole : { ...bare, problem: `with its optional clauses, ${whole.problem}` };
  }

  private attempt({ sql, tags }: NativeQuery, tables: Tables, withOptional: boolean): Analysis {
    try {
      const expansion = new Expansion(sql, tags, this.snippets, withOptional);
      const resolver = new Resolver(tables, new Identifiers(expansion.text), (name) => {
        const target = expansion.relations.get(name);
        if (target === undefined) return expansion.relations.has(name) ? OPAQUE : undefined;
        return typeof target === "string" ? this.columnsOfCard(target) : tables.relationOf(target);
      });
      const result = resolver.statements(parseStatements(this.parse, expansion.text, tables.engine));
      const { uses, passedOn, missing, ownNames } = resolver;
      return { uses, passedOn, missing, result, ownNames, expansion };
    } catch (error) {
      if (error instanceof RangeError) return unanalysed("it is nested too deeply");
      if (error instanceof UnreadableSql) return unanalysed(error.message);
      throw error;
    }
  }
}
