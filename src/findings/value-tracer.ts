import { asMap, ensure, isMap, mapsIn, mapValues } from "../base/data.js";
import { ColumnTracer } from "../project/columns.js";
import { Contents } from "../project/contents.js";
import type { Project } from "../project/project.js";
import { OPERATORS } from "../query/mbql/operators.js";
import type { NativeQuery } from "../query/mbql/read.js";
import { type Analysis, condensed, SqlAnalyser } from "../query/sql/analyse.js";
import { variantOf } from "../query/sql/parse.js";
import { loadParser } from "../query/sql/wasm.js";

// `count(email)` is made from a column, and shows none of its values. Neither does `CASE WHEN email = …`.

const MBQL_COUNTS = ["count", "cum-count", "distinct", "count-where", "distinct-where", "share"];
const SQL_COUNT = /^(?:(?:approx_)?count(?:_?if|_big|_?distinct)?|approx_distinct|uniq(?:exact)?)$/i;
const SQL_COMPARISON = /^(?:Eq|NotEq|Lt|LtEq|Gt|GtEq)$/;
/** Keys of the syntax tree that hold a test, or that only pick and order the rows of a function. */
const SQL_TEST = /^(?:Is[A-Z]\w*|In|Between|I?Like|condition|operand|filter|over)$/;

function withoutMbqlTests(value: unknown): unknown {
  if (isMap(value)) return mapValues(value, withoutMbqlTests);
  if (!Array.isArray(value) || value[0] === "field") return value;
  const [operator, options] = value;
  const isTest = MBQL_COUNTS.includes(operator) || OPERATORS.get(operator)?.gives === "type/Boolean";
  return isTest ? [operator, asMap(options)] : value.map(withoutMbqlTests);
}

function withoutSqlTests(node: unknown): unknown {
  if (Array.isArray(node)) return node.map(withoutSqlTests);
  if (!isMap(node)) return node;
  return mapValues(node, (value, key) => {
    const { name, op } = asMap(value);
    const called = key === "Function" && asMap(variantOf(mapsIn(name).at(-1))[1]).value;
    if (called && SQL_COUNT.test(`${called}`)) return { name };
    const isTest = SQL_TEST.test(key) || (key === "BinaryOp" && typeof op === "string" && SQL_COMPARISON.test(op));
    return value && isTest ? {} : withoutSqlTests(value);
  });
}

function contentsWithoutTests({ source, contents }: Project): Contents {
  const queries: Contents["queries"] = new Map();
  for (const [summary, query] of contents.queries) {
    const pruned = JSON.parse(query.json, (key, value) =>
      key === "aggregation" || key === "expressions" ? withoutMbqlTests(value) : value,
    );
    queries.set(summary, { ...query, json: JSON.stringify(pruned) });
  }
  return Object.assign(new Contents(source), contents, { queries });
}

/** Traces a column only to the columns whose values it reveals. A count or a comparison reveals none. */
export class ValueTracer extends ColumnTracer {
  private readonly valueAnalyser: SqlAnalyser;
  private readonly valueAnalyses = new Map<NativeQuery, Analysis>();

  constructor(project: Project) {
    super(contentsWithoutTests(project), project.warehouse());
    this.valueAnalyser = new SqlAnalyser(
      (sql, dialect) => loadParser()(sql, dialect).map(withoutSqlTests),
      project.warehouse(),
      project.contents.snippets,
      this.analyser.tablesOf("").offerOf,
    );
  }

  override analysis(query: NativeQuery): Analysis {
    return ensure(this.valueAnalyses, query, () => condensed(this.valueAnalyser.analyse(query)));
  }
}
