import { type Data, type Key, keyText } from "../../base/data.js";
import { UsageError } from "../../base/errors.js";
import type { ProgressOptions } from "../../base/progress.js";
import { count } from "../../base/text.js";
import type { Source } from "../../files/source.js";
import { yamlEntry } from "../../yaml/write.js";
import { tablesFolder } from "../layout.js";
import { stemOf } from "../names.js";
import { alignedWith } from "./align.js";
import { type DbtProject, type Relation, readDbt } from "./artifacts.js";
import { typesOf } from "./types.js";

export interface DbtFacts {
  /** Its name in Metabase. */
  database: string;
  project: DbtProject;
  /** By the text of their keys. */
  tables: Map<string, { ref: string; hasColumns: boolean }>;
  /** What a comparison cannot tell. */
  doubts: string[];
}

function toYaml(document: Data): string {
  return Object.entries(document)
    .map(([key, value]) => (value ? yamlEntry(key, value, "") : ""))
    .join("");
}

function tableFile(key: Key, { description, columns }: Relation, engine: string): string {
  const fields = (columns?.() ?? []).map(([whole, type, comment]) => {
    // BigQuery lists the members of a record by their paths.
    const names = engine === "bigquery-cloud-sdk" ? whole.split(".") : [whole];
    const parent = names.length > 1 && { parent_id: [...key, ...names.slice(0, -1)] };
    return { name: names.at(-1), ...(comment && { description: comment }), ...typesOf(type, engine), ...parent };
  });
  return toYaml({ name: key[2], schema: key[1], description, db_id: key[0], fields });
}

/** `dbt:<database>:<path>` as a metadata tree. Given an `earlier` one, it goes by that one's names. */
export async function openDbt(
  name: string,
  options: ProgressOptions,
  earlier?: DbtFacts,
): Promise<{ source: Source; dbt: DbtFacts }> {
  const [, database, path] = /^dbt:([^:]+):(.+)$/s.exec(name) ?? [];
  if (!database || !path) {
    throw new UsageError(`Write ${name} as dbt:<the database's name in Metabase>:<target folder or catalog.json>.`);
  }
  const built = await readDbt(path, options);
  const doubts = built.hasCatalog
    ? []
    : [`${path} has no catalog.json, so its columns are not known. Run dbt docs generate.`];
  if (built.errors > 0) {
    doubts.push(
      `dbt met ${count(built.errors, "error")} in writing the catalog of ${path}, so it may lack some models.`,
    );
  }
  const project = earlier ? alignedWith(earlier.project, built, doubts) : built;
  const { engine } = project;
  const stem = stemOf(database, false);
  const files = new Map([[`${stem}/${stem}.yaml`, (): string => toYaml({ name: database, engine })]]);
  const tables: DbtFacts["tables"] = new Map();
  for (const [id, relation] of project.relations) {
    const schema = engine === "mysql" ? null : relation.schema;
    const key = [database, schema, relation.name];
    // A source may be declared on a table that a model builds.
    if (id.startsWith("source.") && tables.has(keyText(key))) continue;
    tables.set(keyText(key), { ref: relation.ref, hasColumns: relation.columns !== undefined });
    files.set(`${tablesFolder(stem, schema && stemOf(schema, false))}/${stemOf(relation.name, false)}.yaml`, () =>
      tableFile(key, relation, engine),
    );
  }
  const read = (file: string): Buffer => Buffer.from(files.get(file)?.() ?? "");
  return {
    source: { name, paths: [...files.keys()].sort(), links: [], read },
    dbt: { database, project, tables, doubts },
  };
}
