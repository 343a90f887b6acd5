import { isFieldKey, tableText } from "../../../base/keys.js";
import { rowFor } from "../field-filters.js";
import type { Form } from "../form.js";
import { IN_STRING } from "../skeleton.js";
import type { Trace } from "../trace.js";
import { ColumnNames, type NewNames } from "./new-names.js";

// Reasons why a query is unsafe to rewrite, other than the names that it is known to use.

/** What stands before or after a string that is the name of a table, a schema or a column. */
const BEFORE_NAME =
  /\b(?:(?:pg_\w+|to_reg\w+|has_\w+_privilege|object_id|col_length|ident_current|get_ddl|pragma_\w+|\w+_description)\s*\([^()]*|(?:table_?(?:name|id|schema)|column_name|(?:rel|att|nsp|schema)name|tbl_name)\s*(?:=|i?like|in\s*\([^()]*)\s*)n?$/i;
const AFTER_NAME = /^\s*(?:::|as\s)\s*reg(?:class|namespace)\b/i;

/** The names of tables, schemas and columns that the query writes inside strings, in lower case. */
function namesInStrings({ names }: Trace): string[] {
  if (!names.sql.text.includes("'")) return [];
  const skeleton = names.skeleton();
  return [...skeleton.matchAll(new RegExp(`'${IN_STRING}+'`, "g"))].flatMap(({ 0: { length }, index }) => {
    const isName =
      BEFORE_NAME.test(skeleton.slice(Math.max(0, index - 200), index)) ||
      AFTER_NAME.test(skeleton.slice(index + length, index + length + 40));
    const text = names.sql.text.slice(index + 1, index + length - 1);
    return isName
      ? text
          .toLowerCase()
          .replace(/["`[\]]/g, "")
          .split(".")
      : [];
  });
}

export function whyUnsafeInStrings(trace: Trace, { entries }: NewNames): string | undefined {
  const own = entries.filter(({ from }) => from.length > 1 && from[0] === trace.tables.database);
  const written = own.length > 0 ? namesInStrings(trace) : [];
  const named = own.find(({ from }) =>
    from.slice(Math.min(from.length - 1, 2)).every((part) => written.includes(`${part}`.toLowerCase())),
  );
  return named && `it names ${named.from.at(-1)} inside a string`;
}

export function whyUnsafeByColumnNames(trace: Trace, names: NewNames): string | undefined {
  const columns = new ColumnNames(trace, names);
  const changing = new Set(names.entries.filter(({ from }) => isFieldKey(from)).map(({ from }) => tableText(from)));
  return trace.pinned.find(
    ({ relation }) =>
      relation.columns.some((column) => columns.ofAll(column.namedAfter ?? [column]).length > 0) ||
      relation.open.some(({ tables }) => tables?.some((table) => changing.has(tableText(table)))),
  )?.reason;
}

/**
 * After a rename, the server writes a field filter with the table's new name. That fails if the query uses the old name
 * as an alias, or for a subquery.
 */
export function whyUnsafeInFilters({ fieldTags }: Trace, { apply }: NewNames): string | undefined {
  const lost = fieldTags.find(({ tag, inReach }) => {
    if (tag.alias || !tag.field) return false;
    const [, schema, table] = apply(tag.field);
    const row = rowFor(tag, inReach);
    if (row) return !row.table && (schema !== tag.field[1] || table !== tag.field[2]);
    const namesake = inReach.find(({ name }) => name?.toLowerCase() === tag.field?.[2]?.toLowerCase());
    return table !== tag.field[2] && namesake && (namesake.isAliased || !namesake.table);
  });
  return (
    lost &&
    `the field filter ${lost.tag.name} relies on the name ${lost.tag.field?.[2]}, which the query itself defines`
  );
}

/** Whatever the analysis could not follow is harmless unless it is spelled like a name that changes. */
export function whyUnsafeInUnknownNames(form: Form, { entries }: NewNames, oldColumns: string[]): string | undefined {
  const tables = new Set(form.trace.sources.filter((source) => typeof source !== "string").map(tableText));
  const oldNames = entries.filter(({ from }) => tables.has(tableText(from))).map(({ from }) => `${from.at(-1)}`);
  const schemas = entries.filter(({ from }) => from.length === 2 && from[0] === form.trace.tables.database);
  const isOldPath = (parts: string[]): boolean =>
    parts.length > 1 &&
    parts.some((part) => old.has(part.toLowerCase()) || schemas.some(({ from }) => from[1] === part));
  const old = new Set([...oldNames, ...oldColumns].map((name) => name.toLowerCase()));
  const stray =
    old.size + schemas.length > 0
      ? form.unexplained().find(({ value }) => old.has(value.toLowerCase()) || isOldPath(value.split(".")))
      : undefined;
  return stray && `it is unclear what ${stray.value} stands for in one place`;
}
