import { reachable } from "../base/graph.js";
import { isFieldKey, isTableKey, type Key, keyText, type TableKey } from "../base/keys.js";
import { foldName } from "../base/text.js";
import { type Identity, idOf, modelOf } from "../content/identity.js";
import type { Summary } from "../content/outline.js";
import type { EdgeKind } from "../project/graph.js";
import type { Project } from "../project/project.js";
import type { Column } from "../query/columns.js";
import { foldedColumn } from "../warehouse/warehouse.js";

export const DATA_FLOW: EdgeKind[] = ["uses", "shows"];
/** The edges of the first step. Links count only there: linking to a card does not depend on the card's sources. */
export const DIRECT: EdgeKind[] = [...DATA_FLOW, "links"];

/** Whether a column's values come from the column whose lineage is being traced. */
type Carries = (column: Column) => boolean;

export function carriesField(key: Key): Carries {
  const text = keyText(key);
  // A nested field counts as part of its parent field.
  return ({ fields }) =>
    fields.some(
      (field) =>
        keyText((key.length === 4 && foldedColumn(field)) || field.slice(0, key.length)) === text ||
        keyText(field) === text,
    );
}

export function carriesCardColumn(card: Identity, alias: string): Carries {
  return (column) =>
    [...reachable([column], ({ inputs }) => inputs)].some((input) => input.owner === card && input.alias === alias);
}

/** The columns that decide which rows a query returns, as those of a filter or a join do. */
export function decidingColumns(project: Project, user: Summary): Column[] {
  const tracer = project.columns();
  const inSql = (project.contents.queries.get(user)?.native ?? []).flatMap((query) => tracer.analysis(query).uses);
  const decidingInSql = inSql
    .filter(({ isSelected, isQualifier }) => !isSelected && !isQualifier)
    .flatMap(({ keys, borrowed = [] }) => [
      ...keys.filter(isFieldKey).map((key) => tracer.field(key)),
      ...borrowed.flatMap((column) => tracer.cardColumn(column) ?? []),
    ]);
  return [...tracer.peek(user).deciding, ...decidingInSql];
}

/**
 * How a query depends on the traced column: `rows` if the column decides which rows it returns, so that all of the
 * result depends on it, and `column` if the query only returns or needs the column.
 */
function dependence(project: Project, user: Summary, carries: Carries): "rows" | "column" | undefined {
  const { result } = project.columns().evaluation(user);
  if (decidingColumns(project, user).some(carries)) return "rows";
  const needed = project
    .needs()
    .of(user)
    .flatMap(({ column }) => column ?? []);
  // A query that cannot be fully analysed may use any column.
  if (result.coverage !== "all") return "rows";
  return [...result.columns, ...needed].some(carries) ? "column" : undefined;
}

/** Whether a transform's table has columns that its query does not account for, and so may be made of anything. */
function hasOtherColumns(project: Project, table: TableKey): boolean {
  const written = new Set(
    project
      .columns()
      .table(table)
      .columns.map(({ alias }) => foldName(alias)),
  );
  return (project.warehouse().table(table)?.columns ?? []).some((name) => !written.has(foldName(name)));
}

/**
 * Everything that depends on one column. If a card only returns the column, just those users of the card that take the
 * column depend on it.
 */
export function downstreamOf(project: Project, start: Identity, carries: Carries, depth?: number): Set<Identity> {
  const graph = project.graph();
  const isField = modelOf(start) === "Field";
  const fullyDependent = new Set<Identity>();
  const visit = (from: Identity, to: Identity): boolean => {
    const user = project.outline.get(to);
    const id = idOf(to);
    const isDirect = from === start && isField;
    if (fullyDependent.has(from)) return fullyDependent.add(to).size > 0;
    if (typeof id !== "string" && isTableKey(id) && hasOtherColumns(project, id)) {
      return fullyDependent.add(to).size > 0;
    }
    if (typeof id !== "string") return isDirect || !isFieldKey(id) || carries(project.columns().field(id));
    const how = user && project.contents.queries.has(user) ? dependence(project, user, carries) : "rows";
    if (how === "rows" || (isDirect && !how)) fullyDependent.add(to);
    return isDirect || how !== undefined;
  };
  const next = (from: Identity): Identity[] =>
    graph
      .neighbours(from, "downstream", from === start && isField ? DIRECT : DATA_FLOW)
      .map(([to]) => to)
      .filter((to) => visit(from, to));
  // A node may turn out to be fully dependent after it was visited, so repeat until no more do.
  for (let known = -1; ; ) {
    const reached = reachable([start], next, depth);
    if (fullyDependent.size === known) return reached;
    known = fullyDependent.size;
  }
}
