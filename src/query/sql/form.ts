import type { Key } from "../../base/keys.js";
import type { Identifier } from "./engines.js";
import type { Expansion } from "./expand.js";
import { Identifiers } from "./identifiers.js";
import { parseStatements } from "./parse.js";
import { Statements } from "./statements.js";
import type { Tables } from "./tables.js";
import { Trace } from "./trace.js";
import type { Parser } from "./wasm.js";

/** A query with its optional clauses, or without them. It is parsed anew when asked, as syntax trees are large. */
export class Form {
  readonly trace: Trace;

  constructor(
    private readonly parse: Parser,
    readonly expansion: Expansion,
    tables: Tables,
  ) {
    this.trace = this.retrace(expansion.text, tables);
  }

  /** What the names in an edited text would mean. `keyOf` gives the table of a table tag. */
  retrace(text: string, tables: Tables, keyOf = (key: Key): Key => key): Trace {
    const { expansion } = this;
    const parsed = parseStatements(this.parse, text, tables.engine);
    const sql =
      text === expansion.text
        ? expansion
        : { text, origin: (start: number, end: number) => ({ snippet: undefined, start, end }) };
    const trace = new Trace(tables, new Identifiers(sql, tables.engine, parsed.repair));
    const relations = new Map(
      Array.from(expansion.relations, ([name, source]) => [name, typeof source === "object" ? keyOf(source) : source]),
    );
    new Statements(trace, { relations, fieldTags: expansion.fieldTags }).run(parsed);
    return trace;
  }

  /** The names whose meaning was not found. */
  unexplained(): Identifier[] {
    const { names, tables } = this.trace;
    const { statements, definitions } = parseStatements(this.parse, this.expansion.text, tables.engine);
    return [...names.all([statements, definitions]), ...names.hidden()].filter(
      (name) => !this.trace.isUnderstood(name),
    );
  }
}
