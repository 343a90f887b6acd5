import { asList, asMap, type Data, type Path, valueAt } from "../../base/data.js";
import type { Entity } from "../../content/entity.js";
import { slotsOf } from "./clauses.js";
import { type Clause, type Located, nativeQueriesOf, readClause } from "./read.js";

// Where a query compares a column with values that are written out.

export interface Comparison {
  /** Where the column's name or key stands. */
  column: Path;
  values: Located<unknown>[];
  /** Whether it keeps the rows that have none of the values. */
  isNegated: boolean;
}

const EQUALITIES = ["=", "in", "!=", "not-in"];

/** A value is bare, or in a `value` clause. */
function literalAt(item: unknown, path: Path): Located<unknown>[] {
  if (!Array.isArray(item)) return [{ value: item, path }];
  const { operator, args } = readClause(item);
  return operator === "value" ? [{ value: args[0], path }] : [];
}

function comparisonOf({ operator, args, places }: Clause, path: Path): Comparison[] {
  const isField = (item: unknown): boolean => asList(item)[0] === "field";
  // Of two operands, either may be the column.
  const side = args.length === 2 && isField(args[1]) ? 1 : 0;
  if (!isField(args[side])) return [];
  const at = places[side] as number;
  const field = readClause(asList(args[side]));
  const values = places.flatMap((place, index) => literalAt(args[index], [...path, place]));
  if (values.length === 0 || field.options["temporal-unit"] || field.options.binning) return [];
  return [{ column: [...path, at, field.places[0] as number], values, isNegated: ["!=", "not-in"].includes(operator) }];
}

/** At any depth: in filters, in the conditions of summaries and custom columns, and in joins. */
export function comparisonsOf(entity: Entity): Comparison[] {
  const found: Comparison[] = [];
  for (const { clause, path, query } of slotsOf(entity)) {
    if (query && clause && EQUALITIES.includes(clause.operator)) found.push(...comparisonOf(clause, path));
  }
  return found;
}

/** The template tags that are field filters, with their places in the entity. */
export function fieldFiltersOf(entity: Entity): { name: string; tag: Data; path: Path }[] {
  return nativeQueriesOf(entity).flatMap((query) => {
    const path = [...query.path.slice(0, -1), "template-tags"];
    const tags = valueAt(entity.data, path);
    const entries = Array.isArray(tags) ? [...tags.entries()] : Object.entries(asMap(tags));
    return entries
      .map(([key, tag]) => ({ name: `${asMap(tag).name ?? key}`, tag: asMap(tag), path: [...path, key] }))
      .filter(({ tag }) => tag.type === "dimension");
  });
}
