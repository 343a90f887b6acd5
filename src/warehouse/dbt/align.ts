import { foldName } from "../../base/text.js";
import type { CatalogColumn, DbtProject, Relation } from "./artifacts.js";

/** The engines to which a column in another case is the same column. */
const IGNORING_CASE = ["sqlserver", "bigquery-cloud-sdk", "redshift", "databricks", "duckdb", "mysql"];

function spelledAs(columns: CatalogColumn[], former: CatalogColumn[]): CatalogColumn[] {
  const spellings = new Map(former.map(([name]) => [foldName(name), name]));
  return columns.map(([name, ...rest]) => [spellings.get(foldName(name)) ?? name, ...rest]);
}

/** What `first` would be once this build is deployed. CI builds into its own schemas, and only some of the models. */
export function alignedWith(first: DbtProject, build: DbtProject, doubts: string[]): DbtProject {
  const isMoved = (old: Relation, own: Relation): boolean =>
    Boolean(old.configured && own.configured && old.configured !== own.configured);
  const schemas = new Map<string, string>();
  for (const [id, own] of build.relations) {
    const old = first.relations.get(id);
    if (old && !isMoved(old, own) && !id.startsWith("source.")) schemas.set(own.schema, old.schema);
  }
  const byName = new Map(Array.from(first.relations.values(), (old) => [`${old.schema}.${old.name}`, old]));
  // A source that dbt no longer declares is still in the warehouse.
  const relations = new Map([...first.relations].filter(([id]) => id.startsWith("source.")));
  for (const [id, own] of build.relations) {
    const same = first.relations.get(id);
    const { schema, name } =
      same && !isMoved(same, own) ? same : { ...own, schema: schemas.get(own.schema) ?? own.schema };
    if (foldName(name) !== foldName(own.name)) {
      doubts.push(
        `${id} is built as ${own.name}, and was compared as ${name}. If it is deployed under the new name, its users break.`,
      );
    }
    const old = byName.get(`${schema}.${name}`);
    const columns = (): CatalogColumn[] => {
      const current = own.columns?.();
      const former = old?.columns?.();
      return current && former && IGNORING_CASE.includes(first.engine)
        ? spelledAs(current, former)
        : (current ?? former ?? []);
    };
    const isKnown = old ? old.columns : own.columns;
    if (old && !old.columns && own.columns && first.hasCatalog) {
      doubts.push(`The first catalog lacks ${id}, so its columns were not compared.`);
    }
    relations.set(id, {
      ...own,
      schema,
      name,
      description: own.description ?? old?.description,
      columns: isKnown && columns,
    });
  }
  return { ...build, engine: first.engine, relations };
}
