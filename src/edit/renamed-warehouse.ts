import { looksComplete } from "../base/coverage.js";
import { isFieldKey, type Key, keyText, type TableKey, tableOf, tableText } from "../base/keys.js";
import { type Fields, fieldText, Warehouse, type WarehouseTable } from "../warehouse/warehouse.js";
import type { Mapping } from "./mapping.js";

// The metadata may date from before a rename or from after it. Tracing columns needs both states, so this derives them.

function copyOf(warehouse: Warehouse): Warehouse {
  const copy = new Warehouse();
  copy.adopt(warehouse);
  return copy;
}

/** Adds or replaces a table. If its database is new, that gets the engine and coverage of the table's old database. */
function put(warehouse: Warehouse, key: Key, table: WarehouseTable, fields: () => Fields): void {
  const { engine, coverage, isAllPublished } = warehouse.database(`${table.key[0]}`);
  const database = warehouse.database(`${key[0]}`);
  if (database.engine === undefined) Object.assign(database, { engine, coverage, isAllPublished });
  database.tables.delete(keyText(key));
  warehouse.addTable(key, fields).coverage = table.coverage;
}

function tablesOf({ databases }: Warehouse): WarehouseTable[] {
  return [...databases.values()].flatMap(({ tables }) => [...tables.values()]);
}

function isShown(fields: Fields, name: string): boolean {
  return fields.has(name) && !fields.get(name)?.isHidden;
}

/** Gives fields their old names back, each in its place. After a sync, the old field may linger as an inactive one. */
function withOldNames(table: TableKey, fields: Fields, mapping: Mapping): Fields {
  let result = fields;
  const pending = mapping.entries
    .map(({ from }) => from)
    .filter((key) => isFieldKey(key) && tableText(key) === keyText(table));
  const isDone = (key: Key): boolean => {
    const name = fieldText(mapping.peek(key));
    return result.has(fieldText(key)) ? !isShown(result, fieldText(key)) && isShown(result, name) : result.has(name);
  };
  // Undoing one entry can free the name that another needs, as with `a=b` and `b=c`, so this repeats until none is
  // left.
  for (let index = pending.findIndex(isDone); index >= 0; index = pending.findIndex(isDone)) {
    const [key] = pending.splice(index, 1) as [Key];
    const old = fieldText(key);
    const name = fieldText(mapping.peek(key));
    result = new Map(
      [...result].filter(([own]) => own !== old).map(([own, facts]) => [own === name ? old : own, facts]),
    );
  }
  return result;
}

/** The warehouse before the remap, in which every old name exists. */
export function warehouseBefore(known: Warehouse, mapping: Mapping): Warehouse {
  const before = copyOf(known);
  const olds = mapping.entries.map(({ from }) => from);
  const changed = new Set(olds.filter(isFieldKey).map((key) => tableText(key)));
  for (const table of tablesOf(known)) {
    const oldKeys = olds.map((from) => [...tableOf(from), ...table.key.slice(from.length)]);
    const isDescribed = (key: Key): boolean => looksComplete(known.coverageOf(tableOf(key)));
    const sources = oldKeys.filter(
      (key) => keyText(mapping.peek(key)) === keyText(table.key) && !isDescribed(key) && isDescribed(table.key),
    );
    for (const key of changed.has(keyText(table.key)) ? [table.key, ...sources] : sources) {
      put(before, key, table, () => withOldNames(tableOf(key), new Map(table.fields), mapping));
    }
  }
  for (const key of olds) if (key.length !== 2) before.add(key);
  return before;
}

/** The warehouse after the remap. If a field's new name exists already, both fields stay, and only content changes. */
export function warehouseAfter(before: Warehouse, mapping: Mapping): Warehouse {
  const after = copyOf(before);
  const changed = new Set(mapping.entries.map(({ from }) => tableText(from)));
  for (const table of tablesOf(before)) {
    const key = mapping.peek(table.key);
    if (key === table.key && !changed.has(keyText(key))) continue;
    const nameOf = (old: string): string => fieldText(mapping.peek([...table.key, ...old.split("\0")]));
    const isTaken = (name: string): boolean => table.fields.has(name) && nameOf(name) === name;
    put(
      after,
      key,
      table,
      () => new Map(Array.from(table.fields, ([old, facts]) => [isTaken(nameOf(old)) ? old : nameOf(old), facts])),
    );
  }
  return after;
}
