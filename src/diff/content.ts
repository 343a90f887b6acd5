import { asMap, type Data, mapsIn } from "../base/data.js";
import type { ProgressOptions } from "../base/progress.js";
import { normalizePair } from "../compare/normalize.js";
import { type Entity, listKey, nounOf } from "../content/entity.js";
import { EntityFinder } from "../content/finder.js";
import { mayHaveSideFiles } from "../content/side-files.js";
import { isEntityFile, readEntity, SETTINGS_FILE } from "../content/tree.js";
import { locate, type Source } from "../files/source.js";
import { Speaker } from "../query/mbql/speak.js";
import { readYaml } from "../yaml/read.js";
import { afterImport } from "./as-import.js";
import type { Change } from "./changes.js";
import { pairUp, type Sides } from "./pair.js";
import { changeBetween } from "./record.js";
import { readWithSideFiles } from "./side-files.js";

export interface ContentDiffOptions extends ProgressOptions {
  all?: boolean;
  /** Compare with what importing the second tree over the first would give. */
  asImport?: boolean;
}

function settingsChanges(sources: Sides<Source>, { asImport }: ContentDiffOptions): Change[] {
  const [before, after] = sources.map((tree) =>
    tree.paths.includes(SETTINGS_FILE) ? asMap(readYaml(locate(tree, SETTINGS_FILE), tree.read(SETTINGS_FILE))) : {},
  ) as Sides<Data>;
  return Object.keys(asImport ? after : { ...before, ...after }).flatMap((name) => {
    const [old, current] = [before[name], after[name]].map((value) =>
      value === null || value === undefined ? undefined : { value },
    );
    const subject = { model: "Setting", id: name, name, noun: "setting", file: SETTINGS_FILE };
    return old || current ? changeBetween(subject, old, current, { setting: name }) : [];
  });
}

/** The names of an entity's own tabs and parameters, by id. */
function innerNames(entity: Entity | undefined): [string, string][] {
  const data = asMap(entity?.data);
  return [...mapsIn(data[listKey(data, "tabs")]), ...mapsIn(data.parameters)].map((item) => [
    `${item.entity_id ?? item.id}`,
    `${item.name ?? item.id}`,
  ]);
}

function entityChange(
  [old, current]: Sides<EntityFinder>,
  before: Entity | undefined,
  after: Entity | undefined,
  all: boolean,
): Change[] {
  const entity = (after ?? before) as Entity;
  const { model, id, name, path, data } = entity;
  const inner = new Map([...innerNames(before), ...innerNames(after)]);
  const speaker = new Speaker((key) => inner.get(key) ?? (current.find(key) ?? old.find(key))?.name);
  const place = (collection: unknown): string => {
    const names = (current.find(collection) ? current : old).collectionPath(collection);
    return collection ? JSON.stringify(names.join(" / ") || collection) : "the root collection";
  };
  const collection = (after ? current : old).collectionPath(
    model.name === "Collection" ? data.parent_id : data.collection_id,
  );
  const [first, second] = normalizePair(before, after, all);
  const ownName = typeof id === "string" ? name : (id.at(-1) ?? name);
  const subject = { model: model.name, id, name: ownName, noun: nounOf(entity), file: path, collection };
  return changeBetween(subject, before && first, after && second, { speaker, place });
}

export async function diffContent(sources: Sides<Source>, options: ContentDiffOptions): Promise<Change[]> {
  const sides: Sides<EntityFinder> = [new EntityFinder(sources[0]), new EntityFinder(sources[1])];
  const changes = settingsChanges(sources, options);
  // A stale second file for an entity may come or go while the entity stays.
  const twin = (side: EntityFinder, other: Entity | undefined): Entity | undefined => {
    const found = side.find(other?.id);
    return found?.identity === other?.identity ? found : undefined;
  };
  await pairUp<Entity>(
    sources,
    {
      includes: isEntityFile,
      notice: (side, path, bytes) => sides[side].notice(path, bytes),
      hasMore: mayHaveSideFiles,
      read: (side, path) => (mayHaveSideFiles(path) ? readWithSideFiles : readEntity)(sources[side], path),
      compare(before, after) {
        const old = before ?? twin(sides[0], after);
        const current = after ?? twin(sides[1], before);
        const outcome = options.asImport && old && current ? afterImport(old, current) : current;
        changes.push(...entityChange(sides, old, outcome, Boolean(options.all)));
      },
    },
    options,
  );
  return changes;
}
