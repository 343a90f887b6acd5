import { asList, asMap, lazy, mapsIn, type Path } from "../base/data.js";
import { dotted, isFieldKey, isKey, type Key, keyText, tableOf, tableText } from "../base/keys.js";
import { PackedFiles } from "../files/packed.js";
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

/** The fields that a file refers to, each with the path of the reference. */
function fieldsNamedIn({ place, key, data }: MetadataFile): [Path, Key][] {
  if (place.role === "values") return pathFitsKey(place, key) ? [[["field_id"], key]] : [];
  const named: [Path, Key][] = [];
  for (const [index, field] of asList(asMap(data).fields).map(asMap).entries()) {
    for (const link of field.parent_id || field.fk_target_field_id ? LINKS : []) {
      const target = field[link];
      if (isKey(target) && isFieldKey(target)) named.push([["fields", index, link], target]);
    }
  }
  return named;
}

/** What `MetadataLinks` needs of one file. It is plain data, so another thread can work it out. */
export interface MetadataFacts {
  role: TreePath["role"];
  key: Key;
  isTableAtRightPath: boolean;
  /** The names of a table's fields, as JSON. */
  fieldNames: string;
  /** The fields that it refers to. */
  named: Key[];
}

export function metadataFacts(file: MetadataFile): MetadataFacts {
  const { place, key, data } = file;
  const isTable = place.role === "table";
  const fields = isTable ? mapsIn(asMap(data).fields) : [];
  const table = tableOf(key);
  return {
    role: place.role,
    key,
    isTableAtRightPath: isTable && pathFitsKey(place, key),
    fieldNames: JSON.stringify(fields.map((field) => fieldTextIn(table, field))),
    named: fieldsNamedIn(file).map(([, field]) => field),
  };
}

/** What a metadata tree holds, and the keys by which its files point at each other. */
export class MetadataLinks {
  private readonly described = new Set<string>();
  /** For each database, the first table whose file is at the right path. */
  private readonly firstTables = new Map<string, KeyUse["subject"]>();
  /** The file of each table, by the text of its key. */
  private readonly tables = new Map<string, string>();
  /** The field names of each table, as JSON, by the path of its file. Uncompressed, they would take too much memory. */
  private readonly fieldNames = new PackedFiles();
  /** The field names of the last table read, for its values files, which come next. */
  private latest = { table: "", names: (): Set<string> => new Set() };
  /** The references that `latest` could not resolve: by table, the field and the file that refers to it. */
  private readonly named = new Map<string, { field: string; file: string }[]>();

  constructor(private readonly source: Source) {}

  add(path: string, file: MetadataFacts): void {
    const { role, key } = file;
    if (role === "database") {
      this.described.add(key[0] ?? "");
      return;
    }
    if (role === "table") this.addTable(path, file);
    for (const field of file.named) {
      const table = tableText(field);
      if (table === this.latest.table && this.latest.names().has(fieldText(field))) continue;
      const reference = { field: fieldText(field), file: path };
      const references = this.named.get(table);
      if (references) {
        references.push(reference);
      } else {
        // Most tables have only one reference. Pushing it onto an empty list would make V8 reserve room for 17.
        this.named.set(table, [reference]);
      }
    }
  }

  /** All the references of each file that has an unresolved one. The caller checks them against `warehouse`. */
  *suspectUses(): Generator<KeyUse> {
    for (const [database, subject] of this.firstTables) {
      if (!this.described.has(database)) yield { subject, path: ["db_id"], key: [database] };
    }
    const suspects = new Set<string>();
    // The names are quickest to read in the order in which they were added.
    for (const [table, path] of this.tables) {
      const references = this.named.get(table);
      if (!references) continue;
      const names = new Set(JSON.parse(`${this.fieldNames.read(path)}`));
      for (const { field, file } of references) if (!names.has(field)) suspects.add(file);
    }
    for (const [table, references] of this.named) {
      if (!this.tables.has(table)) for (const { file } of references) suspects.add(file);
    }
    for (const name of [...suspects].sort()) {
      const file = this.read(name);
      const subject = { path: name, name: dotted(file.key) };
      for (const [path, field] of fieldsNamedIn(file)) yield { subject, path, key: JSON.parse(keyText(field)) };
    }
  }

  /** The tree as a warehouse, for looking up the results of `suspectUses`. */
  readonly warehouse = lazy(() => {
    const warehouse = new Warehouse();
    for (const name of this.described) warehouse.database(name).engine = "known";
    for (const [text, path] of this.tables) {
      const key: Key = JSON.parse(text);
      warehouse.addTable(key, () => fieldsIn(tableOf(key), this.read(path).data));
    }
    for (const database of warehouse.databases.values()) database.coverage = "all";
    return warehouse;
  });

  private addTable(path: string, { key, isTableAtRightPath, fieldNames }: MetadataFacts): void {
    const database = key[0] ?? "";
    if (!this.firstTables.has(database) && isTableAtRightPath) {
      this.firstTables.set(database, { path, name: dotted(key) });
    }
    this.latest = { table: keyText(key), names: lazy(() => new Set(JSON.parse(fieldNames))) };
    this.tables.set(this.latest.table, path);
    this.fieldNames.add(path, fieldNames);
  }

  private read(path: string): MetadataFile {
    const place = readTreePath(path) as TreePath;
    const data = tryYaml(this.source.read(path));
    return { path, place, data, key: keyOfDocument(place.role, data) ?? [] };
  }
}
