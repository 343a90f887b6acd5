import { asMap, asText } from "../base/data.js";
import { MbtreeError } from "../base/errors.js";
import { type Key, keyText, tableOf } from "../base/keys.js";
import type { ProgressOptions } from "../base/progress.js";
import { Outline } from "../content/outline.js";
import { findContent, forEachEntity, holdsEntities } from "../content/tree.js";
import type { Input } from "../files/input.js";
import { type OpenOptions, openSource } from "../files/open.js";
import { below, isSource, locate, type Source } from "../files/source.js";
import { keyOfDocument, readTreePath } from "../warehouse/layout.js";
import type { Tree } from "../warehouse/tree.js";
import { type Fields, fieldsIn, Warehouse } from "../warehouse/warehouse.js";
import { readYaml, tryYaml } from "../yaml/read.js";
import type { Inventory } from "./known.js";

/** The source can be read, and holds neither kind of tree. */
export class NoTreeError extends MbtreeError {}

const MAX_WRAPPING_FOLDERS = 2;
const FILES_TO_SNIFF = 50;

/** Looks for a metadata tree at the source's root, and up to two folders deep, as in `export/databases/`. */
function findMetadata(source: Source): Source | undefined {
  for (let depth = 0; depth <= MAX_WRAPPING_FOLDERS; depth++) {
    const wrapper = new RegExp(`^(?:[^/]+/){${depth}}`);
    let attempts = 0;
    for (const path of source.paths) {
      const prefix = wrapper.exec(path)?.[0];
      const role = prefix !== undefined && readTreePath(path.slice(prefix.length))?.role;
      if (role && keyOfDocument(role, tryYaml(source.read(path)))) return below(source, prefix);
      if (role && ++attempts > FILES_TO_SNIFF) break;
    }
  }
  return undefined;
}

async function extracted(input: Input): Promise<Tree> {
  const { packTables } = await import("../warehouse/rows/pack-tables.js");
  const { source, absent, warnings } = await packTables(input);
  return {
    kind: "metadata",
    source,
    silentOn: [...absent, "values"],
    notes: warnings.map((warning) => `${input.name}: ${warning}`),
  };
}

/** Opens any source, and finds which kind of tree it holds. A repository may hold both. */
export async function openTree(
  name: string,
  options: OpenOptions,
  preferred: Tree["kind"] = "content",
  earlier?: Tree,
): Promise<Tree> {
  if (name.startsWith("dbt:")) {
    return (await import("../warehouse/dbt/dbt-source.js")).openDbt(name, options, earlier?.source);
  }
  const opened = await openSource(name, options);
  if (!isSource(opened)) return extracted(opened);
  const content = findContent(opened);
  const hasEntities = content !== undefined && holdsEntities(content);
  const metadata = hasEntities && content === opened && preferred === "content" ? undefined : findMetadata(opened);
  if (metadata && (preferred === "metadata" || !hasEntities)) return { kind: "metadata", source: metadata };
  if (content) return { kind: "content", source: content, metadataBeside: metadata?.folder };
  throw new NoTreeError(
    `${name} holds neither Metabase content (collections/, databases/ and so on) nor a metadata tree.`,
  );
}

/** A table's file is read only when its fields are needed, or when its name cannot be taken from the path. */
function metadataWarehouse({ source, someTables, silentOn }: Tree): Warehouse {
  const warehouse = new Warehouse();
  if (!silentOn?.includes("tables")) warehouse.coverage = someTables ? "some" : "all";
  const read = (path: string): unknown => readYaml(locate(source, path), source.read(path));
  for (const path of source.paths) {
    const place = readTreePath(path);
    if (!place || place.role === "values") continue;
    const isSpelled = place.role === "table" && !/__[A-Z0-9]+__|[^ -}]/.test(path);
    const key: Key | undefined = isSpelled ? place.stems : keyOfDocument(place.role, read(path));
    if (!key) continue;
    const database = warehouse.database(key[0] ?? "");
    database.coverage = warehouse.coverage;
    if (place.role === "database") {
      database.engine = asText(asMap(read(path)).engine);
    } else {
      const fields = (): Fields => fieldsIn(tableOf(key), read(path));
      Object.assign(warehouse.addTable(key, fields), {
        origin: { source, paths: [path] },
        ...someTables?.get(keyText(key)),
      });
    }
  }
  return warehouse;
}

export async function warehouseOf(tree: Tree, options: ProgressOptions = {}): Promise<Warehouse> {
  return (await inventoryOf(tree, options)).warehouse;
}

export async function inventoryOf(tree: Tree, options: ProgressOptions): Promise<Inventory> {
  const { kind, source } = tree;
  const outline = new Outline();
  const warehouse = kind === "metadata" ? metadataWarehouse(tree) : new Warehouse();
  if (kind === "content") {
    await forEachEntity(source, options, (entity) =>
      typeof entity.id === "string" ? outline.add(entity) : warehouse.addEntity(entity, source),
    );
  }
  return { outline, warehouse };
}

/** What `--against` names, if it is given. */
export async function openInventory(
  name: string | undefined,
  options: ProgressOptions,
): Promise<Inventory | undefined> {
  return name === undefined ? undefined : inventoryOf(await openTree(name, options), options);
}

/** A source as it was in a git revision. Undefined if the revision has no such tree. */
export async function openAt(
  revision: string,
  name: string,
  kind: Tree["kind"],
  options: OpenOptions,
): Promise<Tree | undefined> {
  const { earlierSource, findObject } = await import("../files/git.js");
  const earlier = name === "-" || name.startsWith("dbt:") ? undefined : earlierSource(`git:${revision}`, name);
  if (!earlier || !(await findObject(earlier).catch(() => undefined))) return undefined;
  return openTree(earlier, options, kind).catch((error) => {
    if (error instanceof NoTreeError) return undefined;
    throw error;
  });
}

/** The tables of a tree that was given as `--metadata`. */
export async function asMetadata(tree: Tree | undefined, options: ProgressOptions): Promise<Warehouse | undefined> {
  const warehouse = tree && (await warehouseOf(tree, options));
  if (warehouse?.databases.size === 0) {
    throw new MbtreeError(`${tree?.source.name} holds no databases, tables or fields.`);
  }
  return warehouse;
}

/** What `--metadata` names, if it is given. */
export async function openWarehouse(
  name: string | undefined,
  options: ProgressOptions,
): Promise<Warehouse | undefined> {
  return name === undefined ? undefined : asMetadata(await openTree(name, options, "metadata"), options);
}
