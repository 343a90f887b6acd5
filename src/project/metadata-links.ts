import { asList, asMap, detach, dotted, isKey, type Key, keyText, lazy, mapsIn, type Path } from "../base/data.js";
import { hashOf } from "../base/text.js";
import type { Source } from "../files/source.js";
import { keyOfDocument, pathFitsKey, readTreePath, type TreePath } from "../warehouse/layout.js";
import { fieldsIn, fieldText, fieldTextIn, Warehouse } from "../warehouse/warehouse.js";
import { tryYaml } from "../yaml/read.js";

export interface KeyUse {
  subject: { path: string; name: string };
  path: Path;
  key: Key;
}

/** A file of a metadata tree, and the key of what it describes. */
export interface MetadataFile {
  path: string;
  place: TreePath;
  key: Key;
  data: unknown;
}

const LINKS = ["parent_id", "fk_target_field_id"];

/** Two characters that stand for the name of a field. Ten million names would take 250 MB. */
function sketchOf(names: string): string {
  const hash = hashOf(names);
  return String.fromCharCode(hash >>> 16, hash & 0xffff);
}

/** The fields that a file names, each with where it does. */
function fieldsNamedIn({ place, key, data }: MetadataFile): [Path, Key][] {
  if (place.role === "values") return pathFitsKey(place, key) ? [[["field_id"], key]] : [];
  const named: [Path, Key][] = [];
  for (const [index, field] of asList(asMap(data).fields).map(asMap).entries()) {
    for (const link of field.parent_id || field.fk_target_field_id ? LINKS : []) {
      const target = field[link];
      if (isKey(target) && target.length > 3) named.push([["fields", index, link], target]);
    }
  }
  return named;
}

/** What a metadata tree holds, and the keys by which its files point at each other. There are millions, so all is text. */
export class MetadataLinks {
  private readonly described = new Set<string>();
  /** For each database, the first table that is in its place. */
  private readonly firstTables = new Map<string, KeyUse["subject"]>();
  /** By the text of a table's key. */
  private readonly tables = new Map<string, { path: string; sketches: string }>();
  /** For each file, as JSON, the fields that it names and that had not been seen when it was read. */
  private readonly open: { path: string; json: string }[] = [];

  constructor(private readonly source: Source) {}

  add(file: MetadataFile): void {
    const { path, place, key } = file;
    if (place.role === "database") {
      this.described.add(key[0] ?? "");
      return;
    }
    if (place.role === "table") this.addTable(file);
    const unseen = fieldsNamedIn(file).flatMap(([, field]) => (this.has(field) ? [] : [field]));
    if (unseen.length > 0) this.open.push({ path, json: detach(JSON.stringify(unseen)) });
  }

  /** The uses that are not plainly in order. */
  *doubtful(): Generator<KeyUse> {
    for (const [database, subject] of this.firstTables) {
      if (!this.described.has(database)) yield { subject, path: ["db_id"], key: [database] };
    }
    for (const { path: name, json } of this.open) {
      if (JSON.parse(json).every((field: Key) => this.has(field))) continue;
      const file = this.read(name);
      const subject = { path: name, name: detach(dotted(file.key)) };
      for (const [path, field] of fieldsNamedIn(file)) {
        if (!this.has(field)) yield { subject, path, key: JSON.parse(keyText(field)) };
      }
    }
  }

  /** For a closer look at those. */
  readonly warehouse = lazy(() => {
    const warehouse = new Warehouse();
    for (const name of this.described) warehouse.database(name).engine = "known";
    for (const [text, { path }] of this.tables) {
      const key: Key = JSON.parse(text);
      warehouse.addTable(key, () => fieldsIn(key, this.read(path).data));
    }
    for (const database of warehouse.databases.values()) database.listsAllTables = true;
    return warehouse;
  });

  private addTable({ path, place, key, data }: MetadataFile): void {
    const database = key[0] ?? "";
    if (!this.firstTables.has(database) && pathFitsKey(place, key)) {
      this.firstTables.set(database, { path, name: dotted(key) });
    }
    const text = detach(keyText(key));
    const sketches = mapsIn(asMap(data).fields).map((field) => sketchOf(fieldTextIn(key, field)));
    this.tables.set(text, { path, sketches: [this.tables.get(text)?.sketches, ...sketches].join("") });
  }

  private has(field: Key): boolean {
    return this.tables.get(keyText(field.slice(0, 3)))?.sketches.includes(sketchOf(fieldText(field))) === true;
  }

  private read(path: string): MetadataFile {
    const place = readTreePath(path) as TreePath;
    const data = tryYaml(this.source.read(path));
    return { path, place, data, key: keyOfDocument(place.role, data) ?? [] };
  }
}
