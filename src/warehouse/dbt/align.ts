import { foldName } from "../../base/text.js";
import type { CatalogColumn, DbtProject, Relation } from "./artifacts.js";

/** The engines that ignore case in column names. */
const IGNORING_CASE = ["sqlserver", "bigquery-cloud-sdk", "redshift", "databricks", "duckdb", "mysql"];

function spelledAs(columns: CatalogColumn[], former: CatalogColumn[]): CatalogColumn[] {
  const spellings = new Map(former.map(([name]) => [foldName(name), name]));
  return columns.map(([name, ...rest]) => [spellings.get(foldName(name)) ?? name, ...rest]);
}

function isMoved({ configured: old }: Relation, { configured: built }: Relation): boolean {
  return Boolean(old && built && (old.schema !== built.schema || old.alias !== built.alias));
}

/** In which of `first`'s schemas a model of the build would be deployed, if it is new or has moved. */
function schemaFinder(first: DbtProject, build: DbtProject): (built: Relation) => string {
  const byConfiguration = new Map<string | undefined, string>();
  const byBuild = new Map<string, string>();
  for (const [id, old] of first.relations) {
    const built = build.relations.get(id);
    if (old.configured) byConfiguration.set(old.configured.schema, old.schema);
    if (built && !isMoved(old, built) && !id.startsWith("source.")) byBuild.set(built.schema, old.schema);
  }
  return ({ configured, schema }) => {
    if (!configured || byConfiguration.size === 0) return byBuild.get(schema) ?? schema;
    // CI may build everything into one schema, whatever is configured.
    return byConfiguration.get(configured.schema) ?? (byBuild.has(schema) ? configured.schema : undefined) ?? schema;
  };
}

/**
 * What `first` would be once this build is deployed. CI builds into temporary schemas, and builds only some of the
 * models.
 */
export function alignedWith(first: DbtProject, build: DbtProject, unknown: string[]): DbtProject {
  const schemaOf = schemaFinder(first, build);
  const byName = new Map(Array.from(first.relations.values(), (old) => [`${old.schema}.${old.name}`, old]));
  // A source that dbt no longer declares is still in the warehouse.
  const relations = new Map([...first.relations].filter(([id]) => id.startsWith("source.")));
  for (const [id, built] of build.relations) {
    const same = first.relations.get(id);
    const unmoved = same && !isMoved(same, built) ? same : undefined;
    const { schema, name } = unmoved ?? { ...built, schema: schemaOf(built) };
    // Two configured databases may differ only because of the dbt target. So warn only if just one side configures one.
    if (same?.configured && built.configured && !same.configured.database !== !built.configured.database) {
      unknown.push(`${id} is configured for another database. If Metabase cannot see it there, its users break.`);
    }
    if (foldName(name) !== foldName(built.name)) {
      unknown.push(
        `${id} is built as ${built.name}, and was compared as ${name}. If it is deployed under the new name, its users break.`,
      );
    }
    const old = unmoved ?? byName.get(`${schema}.${name}`);
    const columns = (): CatalogColumn[] => {
      const current = built.columns?.();
      const former = old?.columns?.();
      return current && former && IGNORING_CASE.includes(first.engine)
        ? spelledAs(current, former)
        : (current ?? former ?? []);
    };
    const isKnown = old ? old.columns : built.columns;
    if (old && !old.columns && built.columns && first.hasCatalog) {
      unknown.push(`The first catalog lacks ${id}, so its columns were not compared.`);
    }
    relations.set(id, {
      ...built,
      schema,
      name,
      description: built.description ?? old?.description,
      columns: isKnown && columns,
    });
  }
  return { ...build, engine: first.engine, relations };
}
