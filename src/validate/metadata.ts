import { asMap, dotted, isKey, type Key, keyText, mapsIn, type Path } from "../base/data.js";
import type { ProgressOptions } from "../base/progress.js";
import { nearest } from "../base/suggest.js";
import { forEachFile } from "../files/source.js";
import { keyOfDocument, pathFitsKey, readTreePath, type TreePath, tablesFolder } from "../warehouse/layout.js";
import { stemOf } from "../warehouse/names.js";
import { fieldKey, Warehouse } from "../warehouse/warehouse.js";
import { checkSecrets } from "./entity.js";
import type { Findings, Subject } from "./findings.js";
import { describeMissing } from "./references.js";
import { checkShape } from "./shape.js";
import { parseFile } from "./yaml.js";

interface KeyUse extends Subject {
  at: Path;
  key: Key;
}

function properPath(key: Key): string {
  const database = stemOf(key[0] ?? "", false);
  const table = stemOf(key[2] ?? "", false);
  if (key.length === 1) return `${database}/${database}.yaml`;
  const values = key.length > 3 ? `/${stemOf(key.slice(3) as string[], false)}` : "";
  return `${tablesFolder(database, key[1] ? stemOf(key[1], false) : null)}/${table}${values}.yaml`;
}

/** Checks a metadata tree: shapes, paths, and the keys by which its files point at each other. */
export class MetadataChecker {
  files = 0;
  readonly isEmpty = false;
  private readonly warehouse = new Warehouse();
  private readonly uses: KeyUse[] = [];
  /** What the paths of faulty files suggest they describe. A missing reference to it would only repeat the fault. */
  private readonly excused = new Set<string>();

  constructor(
    private readonly findings: Findings,
    private readonly options: ProgressOptions,
  ) {}

  checkFiles(): Promise<void> {
    return forEachFile(this.findings.source.paths, "Checking", this.options, (path) => {
      const place = readTreePath(path);
      if (place) {
        this.checkFile(path, place);
      } else if (/^[^.].*\/[^.][^/]*\.ya?ml$/.test(path)) {
        this.findings.add(
          { path },
          {
            rule: "skipped-file",
            message: "A metadata tree has no file in this place, so nothing reads it. Move or remove it.",
          },
        );
      }
    });
  }

  checkReferences(): string[] {
    const reported = new Set<string>();
    for (const { at, key, ...subject } of this.uses) {
      const found =
        key.length === 1 && !this.warehouse.databases.get(key[0] ?? "")?.engine ? undefined : this.warehouse.find(key);
      const table = this.warehouse.table(key);
      if (found === "found" || this.excused.has(keyText(key.slice(0, 3)))) continue;
      const missing = found ?? { key: table ? key : key.slice(0, 3), level: 2, alternatives: [] };
      if (reported.has(keyText(missing.key))) continue;
      reported.add(keyText(missing.key));
      // A filtered extraction keeps its foreign keys into the tables it left out.
      const isOutside =
        at.at(-1) === "fk_target_field_id" && !table && !nearest(key[missing.level] ?? "", missing.alternatives);
      const message = isOutside
        ? `The table ${dotted(missing.key)} is not in this tree. That is fine if the tree was filtered; otherwise extract it again.`
        : key.length === 1
          ? `The file of the database ${dotted(key)} is missing. Extract the metadata again.`
          : describeMissing(missing);
      this.findings.add(subject, { rule: isOutside ? "outside-foreign-key" : "missing-reference", path: at, message });
    }
    return [];
  }

  private checkFile(path: string, place: TreePath): void {
    this.files++;
    const syntax = (): ReturnType<Findings["syntaxOf"]> => this.findings.syntaxOf(path);
    const { data, isBroken, problems } = parseFile(this.findings.source.read(path), syntax, false);
    const shape = isBroken ? [] : checkShape(`metadata-${place.role}`, data, syntax);
    problems.push(...shape.filter(({ message }) => !problems.some((problem) => problem.message === message)));
    const parsed = keyOfDocument(place.role, data);
    const key: Key | undefined = parsed && JSON.parse(keyText(parsed));
    const isMisplaced = key && !pathFitsKey(place, key);
    if (isMisplaced) {
      problems.push({
        rule: "misplaced-file",
        message: `By the names in it, this file belongs at ${properPath(key)}. Move it, or correct the names.`,
      });
    }
    const secret = place.role === "database" && checkSecrets("Database", asMap(data));
    if (secret) problems.push(secret);
    const subject = { path, name: key && dotted(key) };
    for (const problem of problems) this.findings.add(subject, problem);
    if (place.role !== "values" && (!key || isMisplaced || problems.some(({ rule }) => rule === "retyped-scalar"))) {
      this.excused.add(keyText(place.stems));
    }
    if (!key) return;

    const use = (target: unknown, ...at: Path): void => {
      if (isKey(target) && target.length > 3) this.uses.push({ ...subject, at, key: JSON.parse(keyText(target)) });
    };
    const database = this.warehouse.database(key[0] ?? "");
    database.listsAllTables = true;
    if (place.role === "database") database.engine = "known";
    if (place.role === "values" && !isMisplaced) use(key, "field_id");
    if (place.role !== "table") return;
    if (database.tables.size === 0 && !isMisplaced) this.uses.push({ ...subject, at: ["db_id"], key: key.slice(0, 1) });
    this.warehouse.addTable(key);
    for (const [index, field] of mapsIn(asMap(data).fields).entries()) {
      this.warehouse.add(fieldKey(key, field));
      for (const link of ["parent_id", "fk_target_field_id"]) use(field[link], "fields", index, link);
    }
  }
}
