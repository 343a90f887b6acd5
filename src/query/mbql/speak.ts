import { asList, asMap, asText, isMap, mapsIn, Verbatim } from "../../base/data.js";
import { dotted, isKey, isTableKey, type Key } from "../../base/keys.js";
import { shorten } from "../../base/text.js";
import { OPERATORS } from "./operators.js";
import { readClause } from "./read.js";

const INFIX = new Set(["=", "!=", "<", ">", "<=", ">=", "+", "-", "*", "/", "and", "or"]);
const TEXT_MATCHES = new Set(["contains", "does-not-contain", "starts-with", "ends-with"]);
const LONGEST_VALUE = 160;

/** Tells an MBQL clause from a list of column names such as `[name, source]`. */
function isClause([head, second, ...rest]: unknown[]): boolean {
  if (head === "field") return isMap(second) || isKey(second) || isMap(rest[0]) || rest[0] === null;
  return (
    typeof head === "string" && (isMap(second) || (Array.isArray(second) && /^(?:dimension|variable|ref)$/.test(head)))
  );
}

function binningText(binning: unknown): string {
  const { "num-bins": bins, "bin-width": width } = asMap(binning);
  if (bins === undefined && width === undefined) return " in bins";
  return bins === undefined ? ` in bins of ${width}` : ` in ${bins} bins`;
}

/** `-3, month` is the previous three months. */
function periodText(amount: unknown, unit: unknown): string {
  if (amount === "current" || amount === 0) return `the current ${unit}`;
  if (typeof amount !== "number") return `the ${amount === "last" ? "previous" : amount} ${unit}`;
  return `the ${amount < 0 ? "previous" : "next"} ${Math.abs(amount) === 1 ? unit : `${Math.abs(amount)} ${unit}s`}`;
}

/** Puts values into the user's words: names for ids, dotted names for keys, formulas for MBQL. */
export class Speaker {
  constructor(
    private readonly nameOf: (id: string) => string | undefined,
    /** Whether to spell keys out in full, for when the short forms of two would be the same. */
    private readonly isExact = false,
  ) {}

  get exact(): Speaker {
    return new Speaker(this.nameOf, true);
  }

  value(value: unknown): string {
    return this.isExact ? this.spell(value) : shorten(this.spell(value), LONGEST_VALUE);
  }

  /** Like `value`, but never shortened. */
  inFull(value: unknown): string {
    return this.spell(value);
  }

  /** A map key, which may be a column written as JSON. */
  key(key: string): string {
    try {
      return key.startsWith('["') ? this.formula(JSON.parse(key), false) : key;
    } catch {
      return key;
    }
  }

  /** Replaces the entity id in each card tag of the SQL with the card's name. */
  sql(text: string): string {
    return text.replace(/\{\{#([\w-]{21})\}\}/g, (_, id) => `{{#${this.spell(id)}}}`);
  }

  /** A document as lines of text, with what it embeds by name. */
  prose(node: unknown): string {
    const { type, text, attrs, content, marks } = asMap(node);
    const urls = [attrs, ...mapsIn(marks).map((mark) => mark.attrs)].flatMap(
      (own) => asText(asMap(own).href ?? asMap(own).src) ?? [],
    );
    if (urls.length > 0) return `${asText(text) ?? ""}<${urls.join(" ")}>`;
    const target = mapsIn(asMap(attrs).id ?? asMap(attrs).entityId).at(-1)?.id;
    const inner = asList(content)
      .map((child) => this.prose(child))
      .join("");
    if (type === "cardEmbed") return `[card ${this.spell(target)}]\n`;
    if (type === "smartLink") return `[link to ${this.spell(target)}]`;
    return asText(text) ?? (inner.endsWith("\n") ? inner : `${inner}\n`);
  }

  private spell(value: unknown): string {
    if (value instanceof Verbatim) return value.text;
    if (value instanceof Object && "toJSON" in value && typeof value.toJSON === "function") {
      return this.spell(value.toJSON());
    }
    if (typeof value === "string") {
      const name = this.nameOf(value);
      return name === undefined ? JSON.stringify(value) : JSON.stringify(name) + (this.isExact ? ` (${value})` : "");
    }
    if (isMap(value)) {
      const entries = Object.entries(value).map(([key, item]) => `${this.key(key)}: ${this.spell(item)}`);
      return `(${entries.join(", ")})`;
    }
    if (!Array.isArray(value)) return String(value ?? null);
    if (isKey(value) && value[1] === null) return dotted(value);
    if (isClause(value)) return this.formula(value, false);
    const items = value.map((item) => this.spell(item)).join(", ");
    // Texts in square brackets would read as raw JSON.
    return items.startsWith('"') ? `(${items})` : `[${items}]`;
  }

  naturalKey(key: Key): string {
    return this.isExact ? dotted(key) : dotted(key.slice(isTableKey(key) && key[1] ? 1 : 2));
  }

  private column(id: unknown): string {
    return isKey(id) ? this.naturalKey(id) : (asText(id) ?? this.spell(id));
  }

  private formula(list: unknown[], isNested: boolean): string {
    const { operator, options, args } = readClause(list);
    const [first] = args;
    const parts = args.map((item) =>
      typeof asList(item)[0] === "string" && !isKey(item) ? this.formula(asList(item), true) : this.spell(item),
    );
    const { "temporal-unit": unit, "display-name": title, "source-field": foreignKey, binning, ...rest } = options;
    const {
      "include-current": hasCurrent,
      "case-sensitive": hasCase,
      "join-alias": join,
      "stage-number": stage,
      ...others
    } = rest;
    const exactly = [
      join && ` of the join ${this.spell(join)}`,
      typeof stage === "number" && ` at stage ${stage + 1}`,
      Object.keys(others).length > 0 && ` ${this.spell(others)}`,
    ];
    const suffix = [
      foreignKey && ` via ${this.column(foreignKey)}`,
      unit && (unit !== "default" || this.isExact) && ` by ${unit}`,
      binning && binningText(binning),
      hasCurrent === true && " or the current one",
      hasCase === false && " in any case",
      title && ` as ${this.spell(title)}`,
      ...(this.isExact ? exactly : []),
    ]
      .filter(Boolean)
      .join("");
    // A clause that lacks arguments is spelt as a plain call, whatever it is.
    if (args.length < (OPERATORS.get(operator)?.least ?? 1)) return `${operator}(${parts.join(", ")})${suffix}`;
    if (operator === "time-interval") return `${parts[0]} in ${periodText(args[1], args[2])}${suffix}`;
    if (operator === "relative-time-interval") {
      const start = `${Math.abs(Number(args[3]))} ${args[4]}s ${Number(args[3]) < 0 ? "ago" : "from now"}`;
      return `${parts[0]} in ${periodText(args[1], args[2])}, starting ${start}`;
    }
    if (TEXT_MATCHES.has(operator)) {
      return `${parts[0]} ${operator.replaceAll("-", " ")} ${parts.slice(1).join(" or ")}${suffix}`;
    }
    if (operator === "field") return this.column(first) + suffix;
    if (["expression", "name"].includes(operator)) return this.column(first) + suffix;
    if (["dimension", "variable", "ref", "value"].includes(operator)) return parts[0] + suffix;
    if (operator === "template-tag" || operator === "text-tag") return `{{${first}}}`;
    if (operator === "aggregation") return `summary ${Number(first) + 1}`;
    if (["asc", "desc", "is-null", "not-null", "is-empty", "not-empty"].includes(operator)) {
      return `${parts[0]} ${operator.replace("-", " ")}`;
    }
    if (operator === "between") return `${parts[0]} between ${parts[1]} and ${parts[2]}`;
    if (operator === "in" || operator === "not-in" || ((operator === "=" || operator === "!=") && parts.length > 2)) {
      return `${parts[0]} ${operator === "=" || operator === "in" ? "in" : "not in"} (${parts.slice(1).join(", ")})`;
    }
    if (!INFIX.has(operator) || parts.length < 2) return `${operator}(${parts.join(", ")})${suffix}`;
    return (isNested ? `(${parts.join(` ${operator} `)})` : parts.join(` ${operator} `)) + suffix;
  }
}
