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
/** A link leads to the target itself, not to what the target is made of. */
export const DIRECT: EdgeKind[] = [...DATA_FLOW, "links"];

/** Whether a column's values are made from the one that is followed. */
type Carries = (column: Column) => boolean;

export function carriesField(key: Key): Carries {
  const text = keyText(key);
  // A nested field is part of the one around it.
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

/** `rows` if the column decides which rows there are, so that all of the result depends on it. */
function dependence(project: Project, user: Summary, carries: Carries): "rows" | "column" | undefined {
  const { result } = project.columns().evaluation(user);
  if (decidingColumns(project, user).some(carries)) return "rows";
  const needed = project
    .needs()
    .of(user)
    .flatMap(({ column }) => column ?? []);
  // What cannot be looked into may use anything.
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

/** What one column reaches. A card that only returns it passes it on to those that take it, and to no others. */
export function downstreamOf(project: Project, start: Identity, carries: Carries, depth?: number): Set<Identity> {
  const graph = project.graph();
  const isField = modelOf(start) === "Field";
  const wholly = new Set<Identity>();
  const visit = (from: Identity, to: Identity): boolean => {
    const user = project.outline.get(to);
    const id = idOf(to);
    const isDirect = from === start && isField;
    if (wholly.has(from)) return wholly.add(to).size > 0;
    if (typeof id !== "string" && isTableKey(id) && hasOtherColumns(project, id)) return wholly.add(to).size > 0;
    if (typeof id !== "string") return isDirect || !isFieldKey(id) || carries(project.columns().field(id));
    const how = user && project.contents.queries.has(user) ? dependence(project, user, carries) : "rows";
    if (how === "rows" || (isDirect && !how)) wholly.add(to);
    return isDirect || how !== undefined;
  };
  const next = (from: Identity): Identity[] =>
    graph
      .neighbours(from, "downstream", from === start && isField ? DIRECT : DATA_FLOW)
      .map(([to]) => to)
      .filter((to) => visit(from, to));
  // What is found to depend wholly may have been passed already, so go again until nothing more is.
  for (let known = -1; ; ) {
    const reached = reachable([start], next, depth);
    if (wholly.size === known) return reached;
    known = wholly.size;
  }
}
