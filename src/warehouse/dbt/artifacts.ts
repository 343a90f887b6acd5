import { existsSync, statSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { asList, asMap, asText, type Data, detached, isMap, mapsIn } from "../../base/data.js";
import { MbtreeError } from "../../base/errors.js";
import type { ProgressOptions } from "../../base/progress.js";
import { openInput } from "../../files/input.js";
import { PackedFiles } from "../../files/packed.js";
import { readJson } from "../../json/stream.js";
import { engineOf } from "./types.js";

/** A model, seed, snapshot or source. */
export interface Relation {
  database?: string;
  schema: string;
  name: string;
  description?: string;
  /** How dbt refers to it: `ref('orders')`. */
  ref: string;
  /**
   * The location in the model's config, before a dbt target changes it. Absent for a source, and without a manifest.
   */
  configured?: { database?: string; schema?: string; alias: string };
  /** Absent if it is not in the catalog. */
  columns?: () => CatalogColumn[];
}

export type CatalogColumn = [name: string, type: string, comment?: string];

export interface DbtProject {
  engine: string;
  /** By dbt's id. */
  relations: Map<string, Relation>;
  hasCatalog: boolean;
  /** How many errors dbt met in writing the catalog. */
  errors: number;
}

const TABLE_KINDS = /^(?:model|seed|snapshot|source)\./;

function refOf(id: string, node: Data = {}): string {
  const [kind, , ...names] = id.split(".");
  const quoted = (name: unknown): string => `'${`${name}`.replace(/['\\]/g, "\\$&")}'`;
  if (kind === "source") return `source(${quoted(node.source_name ?? names[0])}, ${quoted(node.name ?? names[1])})`;
  // Without a manifest only the id is known. It ends in `.v2` for a version, and a name may hold dots too.
  const [, name, versionInId] = /^(.*?)(?:\.v(\d[\d.]*))?$/s.exec(names.join(".")) ?? [];
  const version = node.name === undefined ? versionInId : node.version;
  return `ref(${quoted(node.name ?? name)}${version == null ? "" : `, v=${/^\d+$/.test(`${version}`) ? version : quoted(version)}`})`;
}

/** Streams the nodes and sources of a dbt file to `visit`, and returns the rest of the document. */
async function readNodes(
  file: string,
  options: ProgressOptions,
  visit: (id: string, node: Data) => void,
): Promise<Data> {
  const rest = await readJson(file, (await openInput(file, options)).chunks, {
    isStreamed: (section) => section !== "metadata" && section !== "errors",
    visit(node, section, id) {
      if ((section === "nodes" || section === "sources") && TABLE_KINDS.test(id)) visit(detached(id), asMap(node));
    },
  });
  if (!isMap(rest) || !isMap(rest.nodes)) {
    throw new MbtreeError(`${file} is not one of dbt's catalog.json and manifest.json.`);
  }
  return rest;
}

function filesAt(path: string): { catalog?: string; manifest?: string } {
  const stats = statSync(path, { throwIfNoEntry: false });
  const folder = stats?.isDirectory() ? path : dirname(path);
  const beside = (name: string): string | undefined =>
    existsSync(join(folder, name)) ? join(folder, name) : undefined;
  const files = { catalog: beside("catalog.json"), manifest: beside("manifest.json") };
  if (!stats || (stats.isDirectory() && !files.catalog && !files.manifest)) {
    throw new MbtreeError(
      `${path} has no catalog.json or manifest.json. Run dbt docs generate, and name its target folder.`,
    );
  }
  if (stats.isDirectory() || basename(path) === "manifest.json") return files;
  // A catalog under another name may be of another build than the manifest beside it.
  return basename(path) === "catalog.json" ? files : { catalog: path };
}

/** The manifest says what the project has. The catalog says what was built, and how the warehouse spells it. */
export async function readDbt(path: string, options: ProgressOptions): Promise<DbtProject> {
  const { catalog, manifest } = filesAt(path);
  const relations = new Map<string, Relation>();
  const quoted = new Set<string>();
  const declared =
    manifest &&
    (await readNodes(manifest, options, (id, node) => {
      const config = asMap(node.config);
      if (config.materialized === "ephemeral" || config.enabled === false) return;
      const name = `${node.identifier ?? node.alias ?? node.name}`;
      if (`${node.relation_name}`.endsWith('"')) quoted.add(id);
      const configured = id.startsWith("source.")
        ? undefined
        : { database: asText(config.database), schema: asText(config.schema), alias: `${config.alias ?? node.name}` };
      relations.set(
        id,
        detached({
          database: asText(node.database),
          schema: `${node.schema}`,
          name,
          description: asText(node.description) || undefined,
          ref: refOf(id, node),
          configured,
        }),
      );
    }));
  const adapter = asText(asMap(asMap(declared).metadata).adapter_type);
  for (const [id, relation] of adapter === "snowflake" ? relations : []) {
    if (!quoted.has(id)) {
      Object.assign(relation, { schema: relation.schema.toUpperCase(), name: relation.name.toUpperCase() });
    }
  }

  const stored = new PackedFiles();
  const types = new Set<string>();
  const built =
    catalog &&
    (await readNodes(catalog, options, (id, { metadata, columns }) => {
      const known = relations.get(id);
      // What the manifest no longer has is left over from an earlier build.
      if (manifest && !known) return;
      const { database, schema, name, comment } = asMap(metadata);
      if (typeof name !== "string") throw new MbtreeError(`${catalog} is not a dbt catalog: ${id} has no name.`);
      const inOrder = mapsIn(Object.values(asMap(columns))).sort((a, b) => Number(a.index) - Number(b.index));
      for (const { type } of types.size < 100 ? inOrder : []) types.add(detached(`${type}`));
      stored.add(id, JSON.stringify(inOrder.map((column) => [column.name, `${column.type}`, column.comment])));
      const fromCatalog = detached({
        database: known?.database ?? asText(database),
        schema: `${schema}`,
        name,
        description: known?.description ?? (asText(comment) || undefined),
      });
      relations.set(id, { ref: refOf(id), ...known, ...fromCatalog, columns: () => JSON.parse(`${stored.read(id)}`) });
    }));
  if (relations.size === 0) throw new MbtreeError(`${path} holds no model, seed, snapshot or source.`);
  return {
    engine: engineOf(adapter, [...types]),
    relations,
    hasCatalog: Boolean(built),
    errors: asList(asMap(built).errors).length,
  };
}
