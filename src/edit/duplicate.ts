import { randomUUID } from "node:crypto";
import { posix } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { type Data, mapsIn } from "../base/data.js";
import { UsageError } from "../base/errors.js";
import { type Entity, toEntity } from "../content/entity.js";
import { type Identity, idOf } from "../content/identity.js";
import { findEntity } from "../content/lookup.js";
import type { ModelName } from "../content/model-name.js";
import { orderedKeys } from "../content/order.js";
import { collectionOf, describe, type Outline, type Summary } from "../content/outline.js";
import { withContents } from "../content/selection.js";
import { unreadWarnings } from "../content/skipped.js";
import { fileSlug, labelSlug } from "../content/slugs.js";
import { editContent, readEntity } from "../content/tree.js";
import type { ApplyOptions, Plan, Writer } from "../files/apply.js";
import type { Source } from "../files/source.js";
import { Project } from "../project/project.js";
import { patchYaml } from "../yaml/patch.js";
import { decodeYaml } from "../yaml/read.js";
import { earlierFiles, withCards } from "./earlier-copy.js";
import { requestsOf } from "./mapping.js";
import { NewIds } from "./new-ids.js";
import { placeCopies } from "./placement.js";
import type { RemappingOptions, RemapResult } from "./remap.js";
import { Remapper } from "./remapper.js";

export interface DuplicateOptions extends RemappingOptions, ApplyOptions {
  folder: string;
  /** A collection, dashboard, document, card or transform: its entity id, file or name. */
  entity: string;
  name: string;
  /** The collection to put the copy in, or `root`. By default the original's. */
  into?: string;
  /** Make a copy that no later run will update. */
  randomIds?: boolean;
  /** Remove what an earlier copy holds and the original does not. */
  prune?: boolean;
  /** Also copy the questions, models and metrics that it uses, wherever they are. */
  deep?: boolean;
}

export interface DuplicateResult extends RemapResult {
  /** The entity id and file of the copy. */
  id: string;
  file: string;
  entities: number;
  /** The files inside an earlier copy that have no original. With `prune` they are among the changes. */
  stale: string[];
}

const COPYABLE: ModelName[] = ["Collection", "Dashboard", "Document", "Card", "Transform"];

/** The identity of the collection that the copy goes into; undefined for the root. */
function destinationOf(
  root: Summary,
  { into }: DuplicateOptions,
  outline: Outline,
  tree: Source,
): Identity | undefined {
  if (into === undefined) return collectionOf(root);
  if (into === "root" && !outline.summaries.some(({ name }) => name === into)) return undefined;
  const destination = findEntity(into, "collection", outline, tree.folder, ["Collection"]);
  const [own, other] = [root, destination].map(
    ({ path }) =>
      /^(?:snippets|transforms)$/.exec(`${readEntity(tree, path)?.data.namespace}`)?.[0] ?? "questions and dashboards",
  );
  if (own !== other) {
    throw new UsageError(`The ${describe(destination)} is for ${other}, so the ${describe(root)} cannot go in it.`);
  }
  return destination.identity;
}

/** Sets keys, in the order in which Metabase writes them. A null is set only if the key exists already. */
function withKeys({ model, data }: Pick<Entity, "model" | "data">, keys: Data): Data {
  const merged = {
    ...data,
    ...Object.fromEntries(Object.entries(keys).filter(([key, value]) => value !== null || key in data)),
  };
  return Object.fromEntries(orderedKeys(merged, model.keyOrder).map((key) => [key, merged[key]]));
}

/** The new name and location, which only the copy of the chosen entity gets, not the copies of its contents. */
function rootKeys({ model, data }: Entity, name: string, place: unknown): Data {
  const isCollection = model.name === "Collection";
  const label = isCollection ? encodeURIComponent(labelSlug(name)) : labelSlug(name);
  const meta = mapsIn(data["serdes/meta"]).map((item) => ("label" in item ? { ...item, label } : item));
  const own = isCollection
    ? { parent_id: place, slug: label }
    : { collection_id: place, dashboard_id: null, document_id: null };
  return { name, "serdes/meta": meta, ...own };
}

function copyOf(entity: Entity, data: Data, ids: NewIds): Entity {
  // An instance has one library and one trash, and a user one personal collection, so their copies are ordinary ones.
  const isSpecial = entity.model.name === "Collection" && /^(?:library|trash|instance-analytics)/.test(`${data.type}`);
  const own = {
    entity_id: ids.of(entity),
    public_uuid: null,
    made_public_by_id: null,
    personal_owner_id: null,
    ...(isSpecial && { type: null }),
  };
  return toEntity(entity.path, withKeys({ ...entity, data: ids.substitute(data) }, own)) as Entity;
}

function chooseOriginals(
  root: Summary,
  destination: Identity | undefined,
  outline: Outline,
  { deep }: DuplicateOptions,
): Summary[] {
  const isCopied = (summary: Summary): boolean =>
    summary.model.identifiedBy === "entity_id" &&
    summary.model.name !== "Metabot" &&
    outline.get(summary.identity) === summary;
  const contents = withContents(outline, [root]);
  const originals = [...(deep ? withCards(outline, contents) : contents)].filter(
    (summary) => summary === root || isCopied(summary),
  );
  if (originals.some(({ identity }) => identity === destination)) {
    throw new UsageError(`The ${describe(root)} cannot be copied into itself.`);
  }
  return originals;
}

function makeCopies(
  entities: Map<Summary, Entity>,
  root: Summary,
  place: unknown,
  ids: NewIds,
  options: DuplicateOptions,
  remapper?: Remapper,
): Map<Summary, Entity> {
  for (const entity of entities.values()) ids.add(entity);
  const copied = new Set<unknown>(Array.from(entities.values(), ({ id }) => id));
  const home = root.model.name === "Collection" ? idOf(root.identity) : place;
  const innerKeys = ({ model, data }: Entity): Data => {
    if (model.name === "DataApp") return { slug: `${data.slug}-${fileSlug(options.name).replaceAll("_", "-")}` };
    if (model.name !== "Card") return {};
    // If a card's collection, dashboard or document is not copied, the card's copy goes into the new copy's collection.
    const outside = ["dashboard_id", "document_id"].filter((key) => !copied.has(data[key]));
    return {
      ...Object.fromEntries(outside.map((key) => [key, null])),
      ...(!copied.has(data.collection_id) && { collection_id: home }),
    };
  };
  return new Map(
    Array.from(entities, ([original, entity]) => {
      const data = remapper?.rewrite(original, entity) ?? entity.data;
      const keys = original === root ? rootKeys(entity, options.name, place) : innerKeys(entity);
      return [original, copyOf(entity, withKeys({ ...entity, data }, keys), ids)];
    }),
  );
}

function writesSameTable(original: Entity, copy: Entity): boolean {
  return original.model.name === "Transform" && isDeepStrictEqual(original.data.target, copy.data.target);
}

async function copy(tree: Source, writer: Writer, options: DuplicateOptions): Promise<DuplicateResult> {
  const project = await Project.open(tree, options);
  const { outline } = project;
  const root = findEntity(
    options.entity,
    "collection, dashboard, document, card or transform",
    outline,
    tree.folder,
    COPYABLE,
  );
  const destination = destinationOf(root, options, outline, tree);
  const contents = chooseOriginals(root, destination, outline, options);
  const requests = requestsOf(options);
  const remapper =
    requests.length > 0 ? Remapper.create(project, requests, { summaries: contents, isCopy: true }) : undefined;

  const originals = remapper?.summaries ?? contents;
  const entities = new Map(originals.map((original) => [original, project.entity(original)]));
  const place = destination ? idOf(destination) : null;
  const ids = new NewIds(options.randomIds ? [randomUUID()] : [options.name, place]);
  const copies = makeCopies(entities, root, place, ids, options, remapper);
  const paths = placeCopies({ root, of: copies, originals: entities, destination }, outline, tree.paths);
  const { replaced, stale } = earlierFiles(copies.values(), outline, options.deep ? ids : undefined);
  function* plan(): Plan {
    for (const [original, { path, data, identity }] of copies) {
      const from = outline.get(identity)?.path ?? path;
      yield { path: paths.get(original) as string, from, content: patchYaml(path, decodeYaml(tree.read(path)), data) };
    }
    const written = new Set(paths.values());
    for (const [original, path] of paths) {
      for (const from of original.sideFiles?.filter((file) => tree.paths.includes(file)) ?? []) {
        const target = posix.dirname(path) + from.slice(posix.dirname(original.path).length);
        written.add(target);
        yield { path: target, content: tree.read(from) };
      }
    }
    for (const path of options.prune ? [...replaced, ...stale] : replaced) {
      if (!written.has(path)) yield { path, content: null };
    }
  }

  const fileOfCopy = new Map(Array.from(paths, ([original, path]) => [original.path, path]));
  const transforms = originals.filter((original) =>
    writesSameTable(entities.get(original) as Entity, copies.get(original) as Entity),
  );
  return {
    id: `${copies.get(root)?.id}`,
    file: paths.get(root) as string,
    entities: copies.size,
    changes: await writer.stage(plan()),
    stale,
    unsure: (remapper?.unsure ?? []).map((query) => ({ ...query, file: fileOfCopy.get(query.file) ?? query.file })),
    warnings: [
      ...unreadWarnings(tree),
      ...(remapper?.warnings ?? []),
      ...transforms.map(
        (summary) =>
          `The copy of the ${describe(summary)} writes the same table as the original. Give it another with --table.`,
      ),
    ],
  };
}

/** Copies a collection with all it contains, or one item with what it owns. Running it again updates the copy. */
export async function duplicate(options: DuplicateOptions): Promise<DuplicateResult> {
  if (!options.name?.trim()) throw new UsageError("Give the copy a name with --name.");
  return editContent(options.folder, options, (tree, writer) => copy(tree, writer, options));
}
