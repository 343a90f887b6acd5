import { lazy } from "../base/data.js";
import { type FieldKey, type Key, tableOf } from "../base/keys.js";
import type { ProgressOptions } from "../base/progress.js";
import { foldName } from "../base/text.js";
import type { Entity } from "../content/entity.js";
import { type Identity, keysOf } from "../content/identity.js";
import type { Link, Outline, Summary } from "../content/outline.js";
import { forEachEntity, openContent, readEntity } from "../content/tree.js";
import type { Source } from "../files/source.js";
import { Warehouse } from "../warehouse/warehouse.js";
import { ColumnTracer } from "./columns.js";
import { Contents } from "./contents.js";
import { Graph } from "./graph.js";
import { type Inventory, KnownData } from "./known.js";
import { Needs } from "./needs.js";
import { openInventory, openTree, openWarehouse, warehouseOf } from "./open-tree.js";

export interface ProjectOptions extends ProgressOptions {
  /** A source of the warehouse's tables and fields. */
  metadata?: string;
  /** A source of what the target holds already. */
  against?: string;
}

/** The sources that a tree is checked against: `--metadata` and `--against`. */
export interface Externals {
  metadata?: Warehouse;
  against?: Inventory;
}

export async function openExternals(options: ProjectOptions): Promise<Externals> {
  return {
    metadata: await openWarehouse(options.metadata, options),
    against: await openInventory(options.against, options),
  };
}

/** A content tree, read once. Each answer is worked out when it is first asked for, and kept. */
export class Project {
  readonly outline: Outline;

  constructor(
    readonly source: Source,
    readonly contents: Contents,
    readonly around: Externals = {},
  ) {
    this.outline = contents.outline;
  }

  static async open(source: string | Source, options: ProjectOptions): Promise<Project> {
    const tree = typeof source === "string" ? await openContent(source, options) : source;
    return Project.read(tree, await openExternals(options), options);
  }

  /**
   * Like `open`, but also takes a metadata source, or a folder with both trees. Pass `metadata` if it is already open.
   */
  static async openEither(name: string, options: ProjectOptions, metadata?: Warehouse): Promise<Project> {
    const tree = await openTree(name, options);
    if (tree.kind === "content") {
      if (metadata) return Project.read(tree.source, { metadata }, options);
      return Project.open(tree.source, { ...options, metadata: options.metadata ?? tree.metadataBeside });
    }
    return Project.read({ ...tree.source, paths: [] }, { metadata: await warehouseOf(tree) }, options);
  }

  static async read(tree: Source, around: Externals, options: ProgressOptions): Promise<Project> {
    const contents = new Contents(tree);
    await forEachEntity(tree, options, (entity) => contents.add(entity));
    return new Project(tree, contents, around);
  }

  /** Documents are not kept, so this reads the file again. */
  entity({ path }: Pick<Summary, "path">): Entity {
    return readEntity(this.source, path) as Entity;
  }

  /** An entity of the tree, or else of the target. */
  find(identity: Identity | undefined): Summary | undefined {
    return this.outline.get(identity) ?? this.around.against?.outline.get(identity);
  }

  /** The tables that transforms write. */
  readonly outputs = lazy(() => this.linkedKeys(({ role }) => role === "output"));

  /** Whether a database, table or field exists. */
  readonly known = lazy(
    () => new KnownData(this.contents.dataModel, this.around, this.outputs(), (field) => this.mayWrite(field)),
  );

  /** Every known table and field: from the metadata, from the data model, or from a reference in content. */
  readonly warehouse = lazy(() => {
    const { metadata, against } = this.around;
    const { dataModel } = this.contents;
    const warehouse = new Warehouse();
    warehouse.adopt(dataModel);
    const isCompleteOnlyOnTarget = (name: string): boolean =>
      dataModel.coverageOf([name]) !== "all" && against?.warehouse.coverageOf([name]) === "all";
    if (against) warehouse.adopt(against.warehouse, isCompleteOnlyOnTarget);
    if (metadata) warehouse.adopt(metadata);
    const complete = new Set<unknown>(warehouse.completeDatabases);
    const isDescribed = (key: Key): boolean => complete.has(key[0]) || warehouse.table(key)?.coverage === "all";
    const mentioned = this.linkedKeys(() => true).filter((key) => !isDescribed(key));
    for (const key of [...mentioned, ...this.outputs()]) warehouse.add(key);
    return warehouse;
  });

  readonly columns = lazy(() => new ColumnTracer(this.contents, this.warehouse()));

  readonly needs = lazy(() => new Needs(this.contents, this.columns()));

  /** The same for a pass over all entities. It keeps less, so a column may be another object each time. */
  readonly peekedNeeds = lazy(() => new Needs(this.contents, this.columns(), (card) => this.columns().peek(card)));

  /** Who uses what. */
  readonly graph = lazy(() => new Graph(this.contents, this.warehouse(), this.columns(), this.needs()));

  private mayWrite(field: FieldKey): boolean {
    const writer = this.columns().writerOf(tableOf(field));
    const result = writer && this.columns().evaluation(writer).result;
    const name = foldName(`${field[3]}`);
    return !result || result.unknown !== undefined || result.columns.some(({ alias }) => foldName(alias) === name);
  }

  private linkedKeys(accepts: (link: Link) => boolean): Key[] {
    return keysOf(new Set(this.outline.links.filter(accepts).map(({ target }) => target)));
  }
}
