import { type Key, sortedBy } from "../base/data.js";
import type { ProgressOptions } from "../base/progress.js";
import { referencesOf } from "../content/entity.js";
import { identityOf, idOf, keyIdentity } from "../content/identity.js";
import { readEntity } from "../content/tree.js";
import type { Source } from "../files/source.js";
import { toNode } from "../lineage/lineage.js";
import { type EdgeKind, Graph } from "../project/graph.js";
import { takeInventory } from "../project/inventory.js";
import { snippetNameOf, templateTokens } from "../query/sql/template.js";
import type { Warehouse } from "../warehouse/warehouse.js";
import { breaksAllUsers, isGone, losesForeignKey, lostInputs } from "./attention.js";
import type { Change, Unknown } from "./changes.js";

/** The table that a transform used to write. */
function formerOutput(change: Change, before: Source, paths: Map<string, string>): Key | undefined {
  const path = change.model === "Transform" ? paths.get(`${change.id}`) : undefined;
  const entity = path === undefined ? undefined : readEntity(before, path);
  return entity && (referencesOf(entity).find(({ role }) => role === "output")?.id as Key | undefined);
}

function usersOfOldName(graph: Graph, { details }: Change): string[] {
  const name = details.find(({ path }) => path === "name")?.before;
  const users = [...graph.inventory.queries].filter(([, { native }]) =>
    native.some(({ sql }) => templateTokens(sql).some((token) => snippetNameOf(token.name) === name)),
  );
  return users.flatMap(([{ identity }]) => [...graph.reach(identity, "downstream", ["uses"], ["uses"])]);
}

/** Those that use the very part that changed: a foreign key, a tag or a parameter. */
function usersOfPart(graph: Graph, change: Change): string[] {
  const { implicitJoins, wires } = graph.inventory;
  const identity = identityOf(change.model, change.id);
  const inputs = lostInputs(change);
  const joining = (losesForeignKey(change) && implicitJoins.get(identity)) || [];
  const wired = wires.filter(({ target, input }) => target === identity && inputs.includes(input));
  return [
    ...joining.flatMap((user) => [...graph.reach(user, "downstream", ["uses"], ["uses"])]),
    ...wired.map(({ from }) => from),
  ];
}

function usersOf(graph: Graph, change: Change, output: Key | undefined): string[] {
  if (!breaksAllUsers(change)) return usersOfPart(graph, change);
  if (change.model === "NativeQuerySnippet" && change.kind === "changed") return usersOfOldName(graph, change);
  const isStillWritten =
    output &&
    graph.neighbours(keyIdentity(output), "upstream", ["uses"]).some(([used]) => used.startsWith('["Transform"'));
  if (isStillWritten) return [];
  // A `*` gets by without a column that is gone, but passes on one that has a new type.
  const direct: EdgeKind[] = isGone(change) ? ["uses", "links", "inside"] : ["uses", "shows"];
  return [
    ...graph.reach(output ? keyIdentity(output) : identityOf(change.model, change.id), "downstream", direct, ["uses"]),
  ].slice(1);
}

/** Fills in what each change breaks in `content`, and returns the queries that may break too. */
export async function addImpact(
  changes: Change[],
  before: Source,
  content: Source,
  metadata: Warehouse | undefined,
  options: ProgressOptions,
): Promise<Unknown[]> {
  const inventory = await takeInventory(content, metadata, options);
  const hasTransforms = changes.some(({ model }) => model === "Transform");
  const old = hasTransforms ? (await takeInventory(before, undefined, options)).outline.summaries : [];
  const paths = new Map(old.map(({ identity, path }) => [`${idOf(identity)}`, path]));
  const outputs = changes.map((change) => formerOutput(change, before, paths));
  // SQL can be traced to a table or column only if that is known, so what is gone is put back.
  const lost = [...outputs, ...changes.map(({ id }) => id)].filter((id) => typeof id === "object");
  const goneTables = new Set(lost.filter((key) => key.length === 3).map(keyIdentity));
  for (const key of lost) {
    if (key.length <= 3 || !goneTables.has(keyIdentity(key.slice(0, 3)))) inventory.warehouse.add(key);
  }

  const graph = await Graph.of(inventory);
  for (const [index, change] of changes.entries()) {
    const users = [...new Set(usersOf(graph, change, outputs[index]))].map((identity) => toNode(graph, identity));
    const live = users.filter(({ id, archived }) => typeof id === "string" && !archived);
    change.breaks = sortedBy(live, ({ model, name, id }) => `${model}\0${name}\0${id}`).map(
      ({ model, id, name, noun }) => ({ model, id, name, noun }),
    );
  }
  // SQL reaches cards and snippets through its tags, which need no parser.
  const databases = new Set<unknown>(lost.map(([database]) => database));
  return [...graph.unanalysed].flatMap(([summary, reason]) => {
    const queries = inventory.queries.get(summary)?.native ?? [];
    const isExposed = queries.some(({ database }) =>
      typeof database === "string" ? databases.has(database) : lost.length > 0,
    );
    const { model, id, name, noun, file } = toNode(graph, summary.identity);
    return isExposed && !summary.archived ? [{ model, id, name, noun, file, reason }] : [];
  });
}
