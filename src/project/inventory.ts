import { asList, asText, type Data, ensure, isKey, isMap, type Key, keyText } from "../base/data.js";
import type { ProgressOptions } from "../base/progress.js";
import type { Entity } from "../content/entity.js";
import { identityOf } from "../content/identity.js";
import { Outline, type Summary } from "../content/outline.js";
import { forEachEntity } from "../content/tree.js";
import { type Wire, wiresOf } from "../content/wiring.js";
import type { Source } from "../files/source.js";
import { allStages, type NativeQuery, nativeQueriesOf, queriesOf, readClause, stagesOf } from "../query/mbql/read.js";
import { type Snippet, toSnippet } from "../query/sql/template.js";
import { Warehouse } from "../warehouse/warehouse.js";

/** What an entity's queries say beyond their references. */
export interface Queries {
  native: NativeQuery[];
  /** The tables and cards that its MBQL reads from. */
  sources: (Key | string)[];
  /** Those of them whose every column reaches the result. */
  shownWhole: (Key | string)[];
  /** Columns that its MBQL names by name only, as it does those of a card. */
  columnNames: string[];
}

/** A content tree as far as lineage needs it. */
export interface Inventory {
  outline: Outline;
  queries: Map<Summary, Queries>;
  snippets: Snippet[];
  /** By the identity of a field, those of the entities that reach another table through its foreign key. */
  implicitJoins: Map<string, string[]>;
  wires: (Wire & { from: string })[];
  /** The tables and fields that are known, from metadata, the data model, or a mention in content. */
  warehouse: Warehouse;
}

function columnNamesIn(value: unknown): string[] {
  if (!Array.isArray(value)) {
    return isMap(value)
      ? Object.entries(value).flatMap(([key, item]) => (key.endsWith("metadata") ? [] : columnNamesIn(item)))
      : [];
  }
  const name = value[0] === "field" ? asText(readClause(value).args[0]) : undefined;
  return name === undefined ? value.flatMap(columnNamesIn) : [name];
}

function sourcesOf(stages: Data[]): (Key | string)[] {
  return stages
    .map((stage) => stage["source-card"] ?? stage["source-table"])
    .filter((source) => isKey(source) || typeof source === "string");
}

function narrows(stage: Data): boolean {
  return [stage.fields, stage.aggregation, stage.breakout].some((list) => asList(list).length > 0);
}

function shownWhole(query: Data): (Key | string)[] {
  const stages = stagesOf({ value: query, path: [] }).map(({ value }) => value);
  const open = stages.slice(stages.findLastIndex(narrows) + 1);
  const joins = open.flatMap(({ joins }) => asList(joins).filter(isMap)).filter(({ fields }) => fields === "all");
  return [...sourcesOf(open), ...joins.flatMap(shownWhole)];
}

function queriesIn(entity: Entity): Queries | undefined {
  const queries = queriesOf(entity);
  if (queries.length === 0) return undefined;
  const hasResult = !("definition" in entity.data);
  return {
    native: nativeQueriesOf(entity),
    sources: sourcesOf(queries.flatMap(allStages).map(({ value }) => value)),
    shownWhole: hasResult ? queries.flatMap(({ value }) => shownWhole(value)) : [],
    columnNames: [...new Set(queries.flatMap(({ value }) => columnNamesIn(value)))],
  };
}

/** `metadata` has the last word on the databases it holds. */
export async function takeInventory(
  tree: Source,
  metadata: Warehouse | undefined,
  options: ProgressOptions,
): Promise<Inventory> {
  const inventory: Inventory = {
    outline: new Outline(),
    queries: new Map(),
    snippets: [],
    implicitJoins: new Map(),
    wires: [],
    warehouse: new Warehouse(),
  };
  const { outline, warehouse } = inventory;
  const mentioned = new Map<string, boolean>();
  await forEachEntity(tree, options, (entity) => {
    const summary = outline.add(entity, ({ id, role, path }) => {
      if (role === "use" && path.at(-1) === "source-field") {
        ensure(inventory.implicitJoins, identityOf("Field", id), () => []).push(entity.identity);
      }
      if (typeof id === "object" && role !== "self") {
        mentioned.set(keyText(id), role === "output" || Boolean(mentioned.get(keyText(id))));
      }
    });
    const queries = queriesIn(entity);
    if (queries) inventory.queries.set(summary, queries);
    inventory.snippets.push(...toSnippet(entity));
    inventory.wires.push(...wiresOf(entity).map((wire) => ({ ...wire, from: summary.identity })));
    warehouse.addEntity(entity);
  });
  if (metadata) warehouse.adopt(metadata);
  const whole = warehouse.wholeDatabases;
  for (const [text, isWritten] of mentioned) {
    const key: Key = JSON.parse(text);
    if (isWritten || !whole.includes(key[0] ?? "")) warehouse.add(key);
  }
  return inventory;
}
