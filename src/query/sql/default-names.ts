import { asList, asMap, type Data, mapsIn } from "../../base/data.js";
import { type Identifier, stored } from "./engines.js";
import { MADE_UP } from "./expand.js";
import type { Expressions } from "./expressions.js";
import { variantOf } from "./parse.js";
import type { Site, SqlColumn } from "./relation.js";
import type { Trace } from "./trace.js";

/** What an engine calls an expression without an alias. */
export interface DefaultName {
  name: string;
  /** What the expression is named after: `head` is a column in it, and `inner` the column of a subquery. */
  head?: Identifier;
  inner?: SqlColumn;
  /** Whether a cast around it would give it the type's name instead. */
  isWeak?: boolean;
}

/** Postgres names these after the function that it makes of them. */
const POSTGRES_FORMS = new Map(
  Object.entries({
    Array: "array",
    AtTimeZone: "timezone",
    Ceil: "ceil",
    Exists: "exists",
    Extract: "extract",
    Floor: "floor",
    Overlay: "overlay",
    Position: "position",
    Tuple: "row",
  }),
);
const POSTGRES_TRIMS = new Map<unknown, string>([
  ["Leading", "ltrim"],
  ["Trailing", "rtrim"],
]);
const POSTGRES_TYPES = new Map(
  Object.entries({
    int: "int4",
    integer: "int4",
    bigint: "int8",
    smallint: "int2",
    real: "float4",
    float: "float8",
    doubleprecision: "float8",
    decimal: "numeric",
    dec: "numeric",
    boolean: "bool",
    char: "bpchar",
    character: "bpchar",
    charactervarying: "varchar",
    charvarying: "varchar",
    bitvarying: "varbit",
  }),
);
const OPERATOR = /^(?:BinaryOp|UnaryOp|Value|Is[A-Z]\w*|In\w*|Between|I?Like|SimilarTo|AnyOp|AllOp)$/;

/** The name of `count(*)` on the engines that name a column by reformatting its expression. */
const COUNTS = new Map(
  Object.entries({ h2: "COUNT(*)", spark: "count(1)", clickhouse: "count()", duckdb: "count_star()" }),
);
const SIMPLE_AGGREGATE = /^(count|sum|avg|min|max)\s*\(\s*(\*|[a-z_]\w*(?:\.[a-z_]\w*)?)\s*\)$/i;
const MAX_MYSQL_NAME = 255;

/** Works out the names that engines give to expressions. Undefined where that is not known. */
export class DefaultNames {
  constructor(
    private readonly trace: Trace,
    private readonly expressions: Expressions,
  ) {}

  of(expr: unknown, site: Pick<Site, "list" | "alias">): DefaultName | undefined {
    const { namesLike } = this.trace.tables.engine;
    if (namesLike === "postgresql") return this.inPostgres(expr);
    if (!COUNTS.has(namesLike) && !["mysql", "sqlite", "snowflake", "oracle"].includes(namesLike)) return undefined;
    const { names } = this.trace;
    const stretch = names.expressionOf(site);
    // The text of a tag depends on its value.
    if (!stretch || !names.sql.origin(stretch.start, stretch.end)) return undefined;
    const name = this.fromText(names.sql.text.slice(stretch.start, stretch.end), expr);
    return name ? { name } : undefined;
  }

  private fromText(text: string, expr: unknown): string | undefined {
    const { namesLike } = this.trace.tables.engine;
    if (namesLike === "sqlite") return text;
    if (namesLike === "snowflake") return text.toUpperCase();
    if (namesLike === "oracle") return text.length > 30 ? undefined : text.replace(/\s/g, "").toUpperCase();
    if (namesLike === "mysql") {
      const [kind, value] = variantOf(asMap(asMap(expr).Value).value);
      if (kind === "Null") return "NULL";
      return kind.endsWith("QuotedString") ? `${value}` : text.slice(0, MAX_MYSQL_NAME);
    }
    if (/^(?:0|[1-9]\d*)$/.test(text)) return text;
    const [, called, argument] = SIMPLE_AGGREGATE.exec(text) ?? [];
    if (!called || !argument) return undefined;
    if (argument === "*") return COUNTS.get(namesLike);
    if (namesLike === "h2") return `${called}(${argument})`.toUpperCase();
    return argument.includes(".") ? undefined : `${called.toLowerCase()}(${argument})`;
  }

  private inPostgres(node: unknown): DefaultName | undefined {
    const [kind, value] = variantOf(node);
    const body = asMap(value);
    const head = this.expressions.columnParts(node)?.at(-1);
    const form = POSTGRES_FORMS.get(kind);
    if (head) return { name: stored(head, "lower"), head };
    if (form) return { name: form };
    switch (kind) {
      case "Nested":
        return this.inPostgres(value);
      case "Collate":
        return this.inPostgres(body.expr);
      case "Function":
        return this.lastOf(body.name);
      case "Trim":
        return { name: POSTGRES_TRIMS.get(body.trim_where) ?? "btrim" };
      case "Substring":
        return { name: body.shorthand ? "substr" : "substring" };
      case "Interval":
        return { name: "interval", isWeak: true };
      case "TypedString":
        return this.typeName(body.data_type);
      case "Cast":
        return this.orElse(body.expr, this.typeName(body.data_type));
      case "Case":
        return this.orElse(body.else_result ?? { Value: {} }, { name: "case", isWeak: true });
      case "CompoundFieldAccess":
        return this.inPostgres(mapsIn(body.access_chain).findLast((step) => step.Dot)?.Dot ?? body.root);
      case "Subquery": {
        const inner = this.expressions.results.get(value)?.columns[0];
        return inner?.name ? { name: inner.name, inner } : undefined;
      }
      default:
        return OPERATOR.test(kind) ? { name: "?column?", isWeak: true } : undefined;
    }
  }

  private orElse(node: unknown, fallback: DefaultName | undefined): DefaultName | undefined {
    const own = this.inPostgres(node);
    return own?.isWeak ? fallback : own;
  }

  private lastOf(parts: unknown): DefaultName | undefined {
    const last = this.trace.names.dotted(parts).at(-1);
    return last && !last.value.startsWith(MADE_UP) ? { name: stored(last, "lower") } : undefined;
  }

  private typeName(type: unknown): DefaultName | undefined {
    const [kind, body] = variantOf(type);
    if (kind === "Array") return this.typeName([variantOf(body as Data)[1]].flat()[0]);
    const zone = asList(body).some((part) => part === "WithTimeZone" || part === "Tz") ? "tz" : "";
    const builtIn = POSTGRES_TYPES.get(kind.toLowerCase()) ?? kind.toLowerCase() + zone;
    const name = kind === "Custom" ? this.lastOf(asList(body)[0])?.name : builtIn;
    return name ? { name, isWeak: true } : undefined;
  }
}
