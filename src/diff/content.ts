import { asMap, type Data, mapsIn } from "../base/data.js";
import type { ProgressOptions } from "../base/progress.js";
import { normalizePair } from "../compare/normalize.js";
import { type Entity, nounOf } from "../content/entity.js";
import { EntityFinder } from "../content/finder.js";
import type { Identity } from "../content/identity.js";
import { isEntityId } from "../content/ids.js";
import { mayHaveSideFiles } from "../content/side-files.js";
import { isEntityFile, readEntity, SETTINGS_FILE } from "../content/tree.js";
import { tabsOf } from "../content/views.js";
import { locate, type Source } from "../files/source.js";
import type { Project } from "../project/project.js";
import type { Column } from "../query/columns.js";
import { Speaker } from "../query/mbql/speak.js";
import { readYaml } from "../yaml/read.js";
import { uniquePairs, withNewColumnKeys, withNewIds, withRenamedJoins } from "./align.js";
import { afterImport } from "./as-import.js";
import type { Change } from "./changes.js";
import type { DetailContext } from "./details.js";
import { pairUp, type Sides } from "./pair.js";
import type { Choice } from "./phrases.js";
import { changeBetween } from "./record.js";
import { markRenames, type RenameClues, renameCluesOf } from "./renames.js";
import { readWithSideFiles } from "./side-files.js";
import { summaryOf } from "./summary.js";

export interface ContentDiffOptions extends ProgressOptions {
  all?: boolean;
  /** Compare with what importing the second tree over the first would give. */
  asImport?: boolean;
  /** If given, these are used to list the columns of a stage or a join that selects "all". */
  projects?: Sides<Project | undefined>;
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

/** The names of an entity's tabs and parameters, by id. */
function innerNames(entity: Entity | undefined): [string, string][] {
  const filters = mapsIn(entity?.data.parameters).map(({ id, name }): [string, string] => [`${id}`, `${name ?? id}`]);
  return [...(entity ? tabsOf(entity) : []).map(({ id, name }): [string, string] => [id, name]), ...filters];
}

function choicesIn(
  project: Project | undefined,
  identity: Identity,
  stage: number,
  join?: string,
): Column[] | undefined {
  const summary = project?.outline.get(identity);
  const scope = summary && project?.columns().evaluation(summary).scopes[stage];
  const source = join === undefined ? scope?.source : scope?.joins.get(join);
  const custom = join === undefined ? [...(scope?.expressions.values() ?? [])] : [];
  return source && !source.unknown ? [...source.columns, ...custom] : undefined;
}

/** Without metadata, the columns that Metabase recorded for a card stand in for those of its last stage. */
function recordedColumns(entity: Entity | undefined, stage: number): Choice[] | undefined {
  const columns = mapsIn(entity?.data.result_metadata);
  const isLast = stage >= mapsIn(asMap(entity?.data.dataset_query).stages).length - 1;
  const isComplete = columns.length > 0 && columns.every((column) => "base_type" in column);
  return isLast && isComplete ? columns.map(({ name }) => ({ name: `${name}` })) : undefined;
}

function entityChange(
  [old, current]: Sides<EntityFinder>,
  before: Entity | undefined,
  after: Entity | undefined,
  { all = false, projects }: ContentDiffOptions,
): Change[] {
  const entity = (after ?? before) as Entity;
  const { model, id, identity, name, path, data } = entity;
  const find = (key: unknown): Entity | undefined => current.find(key) ?? old.find(key);
  const inner = new Map([...innerNames(before), ...innerNames(after)]);
  const speaker = new Speaker((key) => inner.get(key) ?? find(key)?.name);
  const context: Partial<DetailContext> = {
    speaker,
    place(collection) {
      const names = (current.find(collection) ? current : old).collectionPath(collection);
      return collection ? JSON.stringify(names.join(" / ") || collection) : "the root collection";
    },
    nameIn: (dashboard, key) =>
      new Map([old, current].flatMap((side) => innerNames(side.find(dashboard)))).get(`${key}`),
    choices: (side, stage, join) =>
      choicesIn(projects?.[side], identity, stage, join) ??
      (join ? undefined : recordedColumns(side ? after : before, stage)),
  };
  const collection = (after ? current : old).collectionPath(
    model.name === "Collection" ? data.parent_id : data.collection_id,
  );
  const renamed = before && after && withRenamedJoins(before, after);
  const [first, second] = normalizePair(renamed ? withNewColumnKeys(renamed.entity, after) : before, after, all);
  const shortName = typeof id === "string" ? name : (id.at(-1) ?? name);
  const summary = renamed ? [] : summaryOf(entity, speaker);
  const subject = { model: model.name, id, name: shortName, noun: nounOf(entity), file: path, collection };
  return changeBetween(
    { ...subject, ...(summary.length > 0 && { summary }) },
    before && first,
    after && second,
    context,
    renamed?.details,
  );
}

/** Pairs each entity that was recreated under a new id with the removed entity of the same name and collection. */
function markRecreated(changes: Change[], sides: Sides<EntityFinder>, options: ContentDiffOptions): void {
  const [removed = [], added = []] = ["removed", "added"].map((kind) =>
    changes.filter((change) => change.kind === kind && isEntityId(change.id)),
  );
  const nameOf = (card: string): string => (sides[1].find(card) ?? sides[0].find(card))?.name ?? card;
  for (const [old, current] of uniquePairs(removed, added, ({ model, collection, name }) =>
    JSON.stringify([model, collection, name]),
  )) {
    const before = sides[0].find(old.id);
    const after = sides[1].find(current.id);
    if (!before || !after) continue;
    const details = entityChange(sides, withNewIds(before, after, nameOf), after, options)[0]?.details ?? [];
    // Their collections have the same name. If the ids differ, the collection was recreated too, which is not a move.
    current.replaces = {
      id: old.id,
      details: details.filter(({ path }) => path !== "collection_id" && path !== "parent_id"),
    };
    current.attention.push("made again under a new id, so links, bookmarks and subscriptions to the old one are lost");
  }
}

export async function diffContent(sources: Sides<Source>, options: ContentDiffOptions): Promise<Change[]> {
  const sides: Sides<EntityFinder> = [new EntityFinder(sources[0]), new EntityFinder(sources[1])];
  const changes = settingsChanges(sources, options);
  const clues = new Map<Change, RenameClues>();
  // A duplicate file of an entity may be added or removed while the entity stays, so look for the entity in other
  // files.
  const inOtherFile = (side: EntityFinder, other: Entity | undefined): Entity | undefined => {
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
        const old = before ?? inOtherFile(sides[0], after);
        const current = after ?? inOtherFile(sides[1], before);
        const outcome = options.asImport && old && current ? afterImport(old, current) : current;
        for (const change of entityChange(sides, old, outcome, options)) {
          changes.push(change);
          if (change.model === "Field") clues.set(change, renameCluesOf((current ?? old)?.data ?? {}));
        }
      },
    },
    options,
  );
  markRenames(changes, clues);
  markRecreated(changes, sides, options);
  return changes;
}
