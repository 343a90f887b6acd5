import type { Data } from "../../base/data.js";
import { UsageError } from "../../base/errors.js";
import { type Key, keyText } from "../../base/keys.js";
import type { ProgressOptions } from "../../base/progress.js";
import { count } from "../../base/text.js";
import type { Source } from "../../files/source.js";
import { yamlEntry } from "../../yaml/write.js";
import { tablesFolder } from "../layout.js";
import { stemOf } from "../names.js";
import type { Tree } from "../tree.js";
import { alignedWith } from "./align.js";
import { type DbtProject, type Relation, readDbt } from "./artifacts.js";
import { typesOf } from "./types.js";

/** What each source was made from, so that a later build can be aligned with it. */
const projects = new WeakMap<Source, DbtProject>();

function toYaml(document: Data): string {
  return Object.entries(document)
    .map(([key, value]) => (value ? yamlEntry(key, value, "") : ""))
    .join("");
}

function tableFile(key: Key, candidates: Relation[], engine: string): string {
  const description = candidates[0]?.description;
  const columns = candidates.flatMap((relation) => relation.columns?.() ?? []);
  const byName = new Map(columns.map((column) => [column[0], column]));
  const fields = Array.from(byName.values(), ([fullName, type, comment]) => {
    // BigQuery lists the members of a record by their paths.
    const names = engine === "bigquery-cloud-sdk" ? fullName.split(".") : [fullName];
    const parent = names.length > 1 && { parent_id: [...key, ...names.slice(0, -1)] };
    return { name: names.at(-1), ...(comment && { description: comment }), ...typesOf(type, engine), ...parent };
  });
  return toYaml({ name: key[2], schema: key[1], description, db_id: key[0], fields });
}

/** The relations that each name in Metabase's database may mean. There are several if dbt uses several databases. */
function byTable({ relations, engine }: DbtProject, database: string): { key: Key; candidates: Relation[] }[] {
  const tables = new Map<string, { key: Key; built: Relation[]; sources: Map<unknown, Relation> }>();
  for (const [id, relation] of relations) {
    const key = [database, engine === "mysql" ? null : relation.schema, relation.name];
    const table = tables.get(keyText(key)) ?? { key, built: [] as Relation[], sources: new Map() };
    tables.set(keyText(key), table);
    if (!id.startsWith("source.")) {
      table.built.push(relation);
    } else if (!table.sources.get(relation.database)?.columns) {
      table.sources.set(relation.database, relation);
    }
  }
  // A source may be declared on a table that a model builds.
  return Array.from(tables.values(), ({ key, built, sources }) => ({
    key,
    candidates: built.length > 0 ? built : [...sources.values()],
  }));
}

/**
 * Opens `dbt:<database>:<path>` as a metadata tree. With `earlier`, it uses the schema and table names of that build.
 */
export async function openDbt(name: string, options: ProgressOptions, earlier?: Source): Promise<Tree> {
  const [, database, path] = /^dbt:([^:]+):(.+)$/s.exec(name) ?? [];
  if (!database || !path) {
    throw new UsageError(`Write ${name} as dbt:<the database's name in Metabase>:<target folder or catalog.json>.`);
  }
  const built = await readDbt(path, options);
  const unknown = built.hasCatalog
    ? []
    : [`${path} has no catalog.json, so its columns are not known. Run dbt docs generate.`];
  if (built.errors > 0) {
    unknown.push(
      `dbt met ${count(built.errors, "error")} in writing the catalog of ${path}, so it may lack some models.`,
    );
  }
  if (built.hasCatalog && ![...built.relations.values()].some(({ columns }) => columns)) {
    unknown.push(`The catalog of ${path} holds no model, so no column could be checked. Build the models first.`);
  }
  const first = earlier && projects.get(earlier);
  const project = first ? alignedWith(first, built, unknown) : built;
  const { engine } = project;
  const stem = stemOf(database, false);
  const files = new Map([[`${stem}/${stem}.yaml`, (): string => toYaml({ name: database, engine })]]);
  const tables: Tree["someTables"] = new Map();
  for (const { key, candidates } of byTable(project, database)) {
    const [, schema, table] = key as [string, string | null, string];
    const builtAs = candidates.map(({ ref }) => ref);
    if (candidates.length > 1) {
      unknown.push(
        `${builtAs.join(" and ")} share the table name ${table}, so it is not known which of them Metabase reads. A column counts as present while any of them has it.`,
      );
    }
    const coverage = candidates.every(({ columns }) => columns) ? "all" : "none";
    tables.set(keyText(key), { builtAs: builtAs[0], coverage });
    files.set(`${tablesFolder(stem, schema && stemOf(schema, false))}/${stemOf(table, false)}.yaml`, () =>
      tableFile(key, candidates, engine),
    );
  }
  const read = (file: string): Buffer => Buffer.from(files.get(file)?.() ?? "");
  const source = { name, paths: [...files.keys()].sort(), links: [], read };
  projects.set(source, project);
  return { kind: "metadata", source, silentOn: ["values"], someTables: tables, unknown };
}
