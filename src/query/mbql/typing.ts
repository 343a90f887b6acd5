import { asList, asText, type Path } from "../../base/data.js";
import type { Column } from "../columns.js";
import { isDateText } from "../dates.js";
import { familyOf, KIND_WORDS, type Kind, kindOf } from "../types.js";
import { OPERATORS } from "./operators.js";
import { type Clause, type Located, readClause } from "./read.js";

/** A value of one kind where another is needed. */
export interface Misfit {
  path: Path;
  /** The part of the query, such as `a filter`. */
  purpose: string;
  /** The operator, or the unit that a column is grouped by. */
  operator: string;
  value: Value;
  wanted: Kind;
  /** Set if it is compared with this value, which is of the wanted kind. */
  comparedWith?: Value;
}

export interface Value {
  kind?: Kind;
  column?: Column;
  literal?: unknown;
}

const TIME_UNIT = /^(?:millisecond|second|minute|hour)/;

/** Grouped by `day-of-week`, a date is a number, though a later stage may still call it a date. A year is either. */
function kindAfterGrouping(kind: Kind | undefined, unit: unknown): Kind | undefined {
  return `${unit}`.includes("-of-") || unit === "year" ? undefined : kind;
}

/** The server parses a text that stands for a number, a date or a boolean. */
function literalFits(literal: unknown, wanted: Kind): boolean {
  if (typeof literal === "number") return wanted === "number";
  if (typeof literal !== "string") return wanted === "boolean";
  const patterns = {
    text: /^/,
    number: /^\s*(?:[-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?\s*)?$/i,
    boolean: /^(?:true|false)$/i,
  };
  return patterns[wanted as keyof typeof patterns]?.test(literal) ?? isDateText(literal);
}

function fits({ kind, literal }: Value, wanted: Kind): boolean {
  if (kind === undefined) return true;
  return literal === undefined ? familyOf(kind) === familyOf(wanted) : literalFits(literal, wanted);
}

const KINDS_OF_LITERALS: Record<string, Kind> = { number: "number", string: "text", boolean: "boolean" };

/** Works out the kind of each clause of a query, and notes the arguments that do not fit. */
export class Typing {
  readonly misfits: Misfit[] = [];
  /** The column that each reference was found to mean. */
  readonly columns = new Map<unknown, Column | undefined>();

  /** For a filter or a join's condition. */
  condition(item: Located<unknown>, purpose: string): void {
    this.require(this.of(item, purpose), "boolean", { path: item.path, purpose, operator: "filter" });
  }

  of({ value, path }: Located<unknown>, purpose: string): Value {
    if (!Array.isArray(value)) return { kind: KINDS_OF_LITERALS[typeof value], literal: value };
    const clause = readClause(value);
    const { operator, args, places } = clause;
    if (operator === "field" || operator === "expression") return this.reference(value, clause, path, purpose);
    if (operator === "value") return this.of({ value: args[0], path }, purpose);
    const items = args.map((arg, index) => ({ value: arg, path: [...path, places[index] as number] }));
    if (operator === "case" || operator === "if") return this.branches(items, purpose);
    const signature = OPERATORS.get(operator);
    if (!signature || typeof value[0] !== "string") return {};
    const values = items.map((item) => this.of(item, purpose));
    const [first = {}] = values;
    for (const [index, argument] of values.entries()) {
      const takes = signature.takes[index] ?? signature.takes.at(-1);
      const place = { path: (items[index] as Located<unknown>).path, purpose, operator };
      if (takes === "alike") {
        this.compare(first, argument, place);
      } else if (operator === "+" || operator === "-") {
        if (argument.kind === "text" && argument.literal === undefined) this.require(argument, "number", place);
      } else if (takes && takes !== "any" && takes !== "unit" && (argument.literal === undefined || takes !== "text")) {
        this.require(argument, takes, place);
      }
    }
    if (operator === "aggregation-options") return { kind: first.kind };
    if (signature.gives === "first") return { kind: first.literal === undefined ? first.kind : undefined };
    const isArithmetic = ["+", "-", "*"].includes(operator) && values.every(({ kind }) => kind === "number");
    return { kind: isArithmetic ? "number" : kindOf(signature.gives) };
  }

  private reference(value: unknown[], { options }: Clause, path: Path, purpose: string): Value {
    const column = this.columns.get(value);
    const [base, effective] = [options["base-type"], options["effective-type"]].map((type) => kindOf(asText(type)));
    // A source such as dbt knows nothing of a coercion that the reference itself records.
    const isCoerced = base && effective && familyOf(base) !== familyOf(effective);
    const own = { column, kind: isCoerced ? effective : column?.kind };
    const unit = asText(options["temporal-unit"]);
    if (options.binning) this.require(own, "number", { path, purpose, operator: "binning" });
    if (unit === undefined || unit === "default") return own;
    const place = { path, purpose, operator: unit };
    const isField = column?.field && !column.isFromSql && !isCoerced;
    if (isField && own.kind === (TIME_UNIT.test(unit) ? "date" : "time")) {
      this.misfits.push({ ...place, value: own, wanted: TIME_UNIT.test(unit) ? "time" : "date" });
    }
    // If the column cannot be grouped, its kind becomes unknown, so that one mistake gives only one finding.
    return { column, kind: this.require(own, "date", place) ? kindAfterGrouping(own.kind, unit) : undefined };
  }

  private branches([branches, ...others]: Located<unknown>[], purpose: string): Value {
    const results = asList(branches?.value).map((branch, index) => {
      const part = (side: number): Located<unknown> => ({
        value: asList(branch)[side],
        path: [...(branches?.path ?? []), index, side],
      });
      this.condition(part(0), purpose);
      return part(1);
    });
    const values = [...results, ...others].map((item) => this.of(item, purpose));
    const kinds = new Set(values.map(({ kind }) => kind));
    // A text may stand for a date.
    const mayBeDate = values.some(({ literal }) => typeof literal === "string" && /^\d/.test(literal));
    return { kind: kinds.size === 1 && !mayBeDate ? [...kinds][0] : undefined };
  }

  private compare(first: Value, second: Value, place: Omit<Misfit, "value" | "wanted">): void {
    const [known, other] = first.literal === undefined ? [first, second] : [second, first];
    if (known.kind && known.literal === undefined) this.require(other, known.kind, { ...place, comparedWith: known });
  }

  private require(value: Value, wanted: Kind, place: Omit<Misfit, "value" | "wanted">): boolean {
    const isFitting = fits(value, wanted);
    if (!isFitting) this.misfits.push({ ...place, value, wanted });
    return isFitting;
  }
}

function valueText({ column, literal, kind }: Value): string {
  const words = KIND_WORDS[kind as Kind];
  if (column) return `the column "${column.name}" (${words})`;
  return literal === undefined ? `a formula that gives ${words}` : JSON.stringify(literal);
}

const HOW_TO_WRITE: Partial<Record<Kind, string>> = {
  number: " Write a bare number, such as 1200.5.",
  date: " Write a date as 2025-12-31.",
  datetime: " Write a date as 2025-12-31.",
  time: " Write a time as 17:30.",
};

/** What is wrong, as the end of a sentence that starts with the misfit's purpose. */
export function misfitText({ operator, value, wanted, comparedWith }: Misfit): string {
  const advice = (typeof value.literal === "string" && HOW_TO_WRITE[wanted]) || "";
  if (comparedWith) return `compares ${valueText(comparedWith)} with ${valueText(value)}.${advice}`;
  if (operator === "filter") return `needs a condition, and has ${valueText(value)}.`;
  const use = OPERATORS.has(operator) || operator === "binning" ? `uses "${operator}" on` : `takes the ${operator} of`;
  return `${use} ${valueText(value)}, but that needs ${KIND_WORDS[wanted]}.`;
}
