import { asText } from "../base/data.js";
import { fieldName, isKey, type Key, tableOf } from "../base/keys.js";
import { type Identity, idOf, keyIdentity } from "../content/identity.js";
import { DIRECT } from "../lineage/flow.js";
import type { EdgeKind } from "../project/graph.js";
import type { Project } from "../project/project.js";
import { detailsOf, type FieldDetails, isSensitive, type TableDetails } from "../project/tables.js";
import type { WarehouseTable } from "../warehouse/warehouse.js";
import type { Page, PageColumn } from "./data.js";
import { keyRef, keyTrail, type Refs } from "./refs.js";
import type { Hide } from "./secrets.js";

export interface TableOptions {
  withValues: boolean;
  sensitive: Set<Identity>;
  hide: Hide;
}

export function typeName(type: unknown): string | undefined {
  return asText(type)?.replace(/^type\//, "");
}

/** Metabase makes a display name from each name. Only one that someone has chosen is worth showing. */
function chosenName(displayName: string | undefined, name: string): string | undefined {
  const letters = (text: string): string => text.toLowerCase().replace(/[\s_-]/g, "");
  return displayName && letters(displayName) !== letters(name) ? displayName : undefined;
}

function toColumn({ key, row, sampled }: FieldDetails, { withValues, sensitive, hide }: TableOptions): PageColumn {
  const name = fieldName(key);
  const target = row.fk_target_field_id;
  const values = withValues && sampled?.values.map(({ value, label }) => (label ? `${value} (${label})` : `${value}`));
  return {
    name,
    type: asText(row.database_type) ?? typeName(row.base_type),
    description: hide(asText(row.description)),
    displayName: hide(chosenName(asText(row.display_name), name)),
    semanticType: typeName(row.semantic_type),
    isSensitive: isSensitive(row) || (sensitive.size > 0 && sensitive.has(keyIdentity(key))) || undefined,
    references: isKey(target) ? { table: keyRef(tableOf(target)), column: fieldName(target) } : undefined,
    sampled: values ? { values: hide(values), hasMore: sampled?.hasMore === true } : undefined,
  };
}

/** What a table's own files say. */
export function tablePage(key: Key, details: TableDetails, options: TableOptions): Page {
  const ref = keyRef(key);
  return {
    ref: details.isInactive ? { ...ref, flags: ["archived"] } : ref,
    trail: keyTrail(key),
    displayName: options.hide(chosenName(details.displayName, ref.name)),
    description: options.hide(details.description),
    columns: details.fields.map((field) => toColumn(field, options)),
  };
}

/** The content that uses a table, itself or through one of its columns. */
export function usersOfTable(project: Project, key: Key): Identity[] {
  const next = (identity: Identity): Identity[] =>
    project
      .graph()
      .neighbours(identity, "downstream", DIRECT)
      .map(([user]) => user);
  const direct = next(keyIdentity(key));
  const isContent = (identity: Identity): boolean => typeof idOf(identity) === "string";
  const throughColumns = direct.filter((identity) => !isContent(identity)).flatMap(next);
  return [...new Set([...direct, ...throughColumns])].filter(isContent);
}

/** The page of a table that content uses, describes or writes. */
export function usedTablePage(project: Project, refs: Refs, table: WarehouseTable, options: TableOptions): Page {
  const { key } = table;
  const details = detailsOf(table, project.contents);
  const { columns, unknown } = project.columns().table(key);
  // A table that a transform has yet to write has the columns of its query.
  if (project.columns().writerOf(key) && !table.origin && !unknown) {
    details.fields = columns.map(({ alias, type }) => ({ key: [...key, alias], row: { base_type: type } }));
  }
  const page = tablePage(key, details, options);
  const usedBy = refs.all(usersOfTable(project, key));
  const places = new Map(usedBy.map((ref, place) => [ref, place]));
  const usersOf = (field: Key, kinds: EdgeKind[]): number[] =>
    project
      .graph()
      .neighbours(keyIdentity(field), "downstream", kinds)
      .flatMap(([user]) => places.get(refs.of(user)) ?? [])
      .sort((a, b) => a - b);
  return {
    ...page,
    columns: details.fields.map((field, index) => ({
      ...(page.columns?.[index] as PageColumn),
      namedBy: usersOf(field.key, ["uses", "links"]),
      shownBy: usersOf(field.key, ["shows"]),
    })),
    unknown: unknown && "the source does not list them all",
    usedBy: options.hide(usedBy),
  };
}
