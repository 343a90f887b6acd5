import type { Data } from "../base/data.js";
import { dotted } from "../base/keys.js";
import type { ProgressOptions } from "../base/progress.js";
import { someOf } from "../base/text.js";
import { type Entity, nounOf } from "../content/entity.js";
import { type Identity, keysOf } from "../content/identity.js";
import type { ByModel } from "../content/model-name.js";
import { describe, Outline } from "../content/outline.js";
import { forEachEntity } from "../content/tree.js";
import type { Source } from "../files/source.js";
import type { Inventory } from "../project/known.js";

// What an import may run into because of the target's state. Releases differ in these, so they are only warnings.

/** An update writes the keys that the file has, and leaves the others. */
interface Update {
  old: Data;
  sent: Data;
  changes(key: string): boolean;
}

/** Returns the end of the sentence "Metabase refuses to …", or false if the update is allowed. */
type Refusal = (update: Update) => string | false;

const LIBRARY_KEYS = ["name", "description", "archived", "parent_id", "type", "authority_level"];
const TENANT_KEYS = ["authority_level", "parent_id", "archived"];

const creator: Refusal = ({ old, changes }) =>
  changes("creator_id") && `change its creator. Set creator_id to ${old.creator_id}`;

const REFUSALS: ByModel<Refusal[]> = {
  Table: [
    ({ old, sent, changes }) =>
      // Recent exports leave out the null visibility_type of a visible table.
      (old.visibility_type ?? null) !== (sent.visibility_type ?? null) &&
      changes("data_layer") &&
      `${sent.visibility_type ? "hide" : "un-hide"} a table by import, as that changes both visibility_type and data_layer. Do that in Metabase first`,
    ({ old, sent, changes }) =>
      changes("data_authority") &&
      old.data_authority != null &&
      sent.data_authority === "unconfigured" &&
      `set data_authority back to unconfigured. Set it to ${old.data_authority}`,
    ({ old, changes }) =>
      changes("data_source") &&
      old.data_source === "metabase-transform" &&
      "change the data_source of a table that a transform writes. Set it to metabase-transform",
  ],
  Collection: [
    ({ changes }) => changes("namespace") && "change its namespace. Give it a new entity id",
    ({ old, changes }) =>
      `${old.entity_id}`.startsWith("librarylibrary") &&
      LIBRARY_KEYS.some(changes) &&
      `change the ${LIBRARY_KEYS.find(changes)} of the Library's own collections. Keep the target's`,
    ({ old, changes }) =>
      /^library-/.test(`${old.type}`) && changes("type") && changes("parent_id") && "move it out of the Library",
    ({ old, changes }) =>
      old.type === "tenant-specific-root-collection" &&
      TENANT_KEYS.some(changes) &&
      `change the ${TENANT_KEYS.find(changes)} of a tenant's own collection. Keep the target's`,
  ],
  Database: [
    ({ old, changes }) => old.is_sample === true && changes("engine") && "change the engine of the sample database",
  ],
  Segment: [creator],
  Measure: [creator],
  NativeQuerySnippet: [creator],
};

/** Fields are most of an export's files, and nothing here concerns them. */
function withoutFields(tree: Source): Source {
  return { ...tree, paths: tree.paths.filter((path) => !/^databases\/.*\/tables\/[^/]+\/fields\//.test(path)) };
}

function refusedUpdates(entity: Entity, old: Data): string[] {
  const { model, data: sent } = entity;
  const valueIn = (data: Data, key: string): unknown => data[key] ?? model.defaults[key] ?? null;
  const changes = (key: string): boolean => key in sent && valueIn(sent, key) !== valueIn(old, key);
  const subject = describe({ noun: nounOf(entity), name: entity.name });
  return (REFUSALS[model.name] ?? [])
    .flatMap((refusal) => refusal({ old, sent, changes }) || [])
    .map((what) => `The import may stop at the ${subject} (${entity.path}): Metabase refuses to ${what}.`);
}

/** A model that is imported before its tables are synced keeps columns without types, even after the sync. */
function unsyncedDatabases(sent: Outline, { warehouse }: Inventory): string[] {
  const keys = keysOf(new Set(sent.links.filter(({ role }) => role === "use").map(({ target }) => target)));
  const brought = keysOf(sent.summaries.filter(({ model }) => model.name === "Table").map(({ identity }) => identity));
  return [...warehouse.databases].flatMap(([name, { engine, tables }]) => {
    const used = keys.filter((key) => key[0] === name);
    if (!engine || tables.size > 0 || used.length === 0 || brought.some((key) => key[0] === name)) return [];
    const names = new Set(used.filter((key) => key.length > 1).map((key) => dotted(key.slice(1, 3))));
    const unchecked = names.size > 0 ? `, so ${someOf([...names])} could not be checked there` : "";
    return `The target's database ${name} has no tables yet${unchecked}. Let it sync first: a model that is imported before that keeps columns without types.`;
  });
}

/**
 * A model that becomes a question silently loses its actions. A rule covers the actions in the tree; this covers those
 * that only the target has.
 */
function lostActions(sent: Outline, { outline }: Inventory): string[] {
  return outline.summaries
    .filter(({ model, archived, identity }) => model.name === "Action" && !archived && !sent.get(identity))
    .flatMap((action) =>
      outline
        .containers(action)
        .filter(({ noun, identity }) => noun === "model" && sent.get(identity)?.noun === "question")
        .map(
          (card) =>
            `The ${describe(card)} becomes a question, so the target loses the ${describe(action)} and its buttons.`,
        ),
    );
}

export async function warningsOnTarget(
  tree: Source,
  target: Source,
  inventory: Inventory,
  { onProgress }: ProgressOptions,
): Promise<string[]> {
  const existing = new Map<Identity, Data>();
  await forEachEntity(withoutFields(target), { onProgress }, ({ model, identity, data }) => {
    if (REFUSALS[model.name]) existing.set(identity, data);
  });
  const sent = new Outline();
  const warnings: string[] = [];
  await forEachEntity(withoutFields(tree), { onProgress }, (entity) => {
    sent.add(entity);
    const old = existing.get(entity.identity);
    if (old) warnings.push(...refusedUpdates(entity, old));
    if (entity.model.name === "Database" && entity.data.engine === "h2") {
      warnings.push(`Recent servers refuse to import an H2 database, such as ${entity.name}. Remove ${entity.path}.`);
    }
  });
  return [...unsyncedDatabases(sent, inventory), ...warnings, ...lostActions(sent, inventory)];
}
