import { asList, asMap, detach, isKey, type Key, keyText, lazy, type Path } from "../base/data.js";
import { pathFitsKey, type TreePath } from "../warehouse/layout.js";
import { type Fields, fieldKey, Warehouse } from "../warehouse/warehouse.js";

export interface KeyUse {
  subject: { path: string; name?: string };
  path: Path;
  key: Key;
}

/** What separates the fields of a table, each as `Fields` has it. */
const BETWEEN = "\x01";
const LINKS = ["parent_id", "fk_target_field_id"];

function hasField(fields: string | undefined, key: Key): boolean {
  return fields?.includes(BETWEEN + key.slice(3).join("\0") + BETWEEN) === true;
}

/** What a metadata tree holds, and the keys by which its files point at each other. There are millions, so all is text. */
export class MetadataLinks {
  private readonly described = new Set<string>();
  private readonly databases = new Set<string>();
  private readonly tables = new Map<string, string>();
  /** For each file, as JSON, the uses that could not be settled when it was read. */
  private readonly open: { path: string; json: string }[] = [];

  add(subject: KeyUse["subject"], place: TreePath, key: Key, data: unknown): void {
    const database = key[0] ?? "";
    const uses: [Path, Key][] = [];
    if (place.role === "database") this.described.add(database);
    if (place.role === "values" && !this.has(key) && pathFitsKey(place, key)) uses.push([["field_id"], key]);
    if (place.role === "table") {
      if (!this.databases.has(database) && pathFitsKey(place, key)) uses.push([["db_id"], [database]]);
      this.databases.add(database);
      const fields = asList(asMap(data).fields).map(asMap);
      const names = fields.map((field) => (field.parent_id ? fieldKey(key, field).slice(3).join("\0") : field.name));
      const text = keyText(key);
      this.tables.set(text, detach([this.tables.get(text) ?? "", ...names, ""].join(BETWEEN)));
      for (const [index, field] of fields.entries()) {
        for (const link of field.parent_id || field.fk_target_field_id ? LINKS : []) {
          const target = field[link];
          if (isKey(target) && target.length > 3 && !this.has(target)) uses.push([["fields", index, link], target]);
        }
      }
    }
    if (uses.length > 0) this.open.push({ path: subject.path, json: JSON.stringify([subject.name, uses]) });
  }

  /** The uses that are not plainly in order. */
  *doubtful(): Generator<KeyUse> {
    for (const { path: file, json } of this.open) {
      const [name, uses] = JSON.parse(json) as [string, [Path, Key][]];
      for (const [path, key] of uses) {
        if (!this.has(key)) yield { subject: { path: file, name }, path, key: JSON.parse(keyText(key)) };
      }
    }
  }

  /** For a closer look at those. */
  readonly warehouse = lazy(() => {
    const warehouse = new Warehouse();
    for (const name of [...this.databases, ...this.described]) {
      Object.assign(warehouse.database(name), {
        listsAllTables: true,
        engine: this.described.has(name) ? "known" : undefined,
      });
    }
    for (const [text, names] of this.tables) {
      const fields = (): Fields => new Map(names.split(BETWEEN).flatMap((name) => (name ? [[name, {}]] : [])));
      warehouse.addTable(JSON.parse(text), fields);
    }
    return warehouse;
  });

  private has(key: Key): boolean {
    return key.length === 1
      ? this.described.has(key[0] ?? "")
      : hasField(this.tables.get(keyText(key.slice(0, 3))), key);
  }
}
