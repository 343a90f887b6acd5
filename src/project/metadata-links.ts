import { asMap, detach, isKey, type Key, keyText, mapsIn, type Path } from "../base/data.js";
import { pathFitsKey, type TreePath } from "../warehouse/layout.js";
import { fieldKey, Warehouse } from "../warehouse/warehouse.js";

export interface KeyUse {
  subject: { path: string; name?: string };
  path: Path;
  key: Key;
}

/** What a metadata tree holds, and the keys by which its files point at each other. */
export class MetadataLinks {
  readonly warehouse = new Warehouse();
  readonly uses: KeyUse[] = [];

  add(subject: KeyUse["subject"], place: TreePath, key: Key, data: unknown): void {
    const use = (target: unknown, ...path: Path): void => {
      if (isKey(target) && target.length > 3) {
        this.uses.push({ subject, path, key: JSON.parse(detach(keyText(target))) });
      }
    };
    const isInPlace = pathFitsKey(place, key);
    const database = this.warehouse.database(key[0] ?? "");
    database.listsAllTables = true;
    if (place.role === "database") database.engine = "known";
    if (place.role === "values" && isInPlace) use(key, "field_id");
    if (place.role !== "table") return;
    if (database.tables.size === 0 && isInPlace) this.uses.push({ subject, path: ["db_id"], key: key.slice(0, 1) });
    this.warehouse.addTable(key);
    for (const [index, field] of mapsIn(asMap(data).fields).entries()) {
      this.warehouse.add(fieldKey(key, field));
      for (const link of ["parent_id", "fk_target_field_id"]) use(field[link], "fields", index, link);
    }
  }
}
