import { groupBy, type Key, sortedBy } from "../base/data.js";
import type { ProgressOptions } from "../base/progress.js";
import { type Identity, identityOf, keyIdentity, keysOf, modelOf } from "../content/identity.js";
import type { Source } from "../files/source.js";
import type { EdgeKind } from "../project/graph.js";
import { toNode } from "../project/naming.js";
import { Project } from "../project/project.js";
import { snippetNameOf, templateTokens } from "../query/sql/template.js";
import { breaksAllUsers, isGone, losesForeignKey, lostInputs } from "./attention.js";
import type { Broken, Change, Unknown } from "./changes.js";
import { type Loss, lossesBetween, mayLeaveUnmet } from "./unmet.js";

/** The table that a transform used to write. */
function formerOutput({ model, id }: Change, before: Project | undefined): Key | undefined {
  const links = before?.outline.get(identityOf(model, id))?.links ?? [];
  return keysOf(links.filter(({ role }) => role === "output").map(({ target }) => target))[0];
}

function usersOfOldName(project: Project, { details }: Change): Identity[] {
  const graph = project.graph();
  const name = details.find(({ path }) => path === "name")?.before;
  const users = [...project.contents.queries].filter(([, { native }]) =>
    native.some(({ sql }) => templateTokens(sql).some((token) => snippetNameOf(token.name) === name)),
  );
  return users.flatMap(([{ identity }]) => [...graph.reach(identity, "downstream", ["uses"], ["uses"])]);
}

/** Those that use the very part that changed: a foreign key, a tag or a parameter. */
function usersOfPart(project: Project, change: Change): Identity[] {
  const graph = project.graph();
  const { implicitJoins, wires } = project.contents;
  const identity = identityOf(change.model, change.id);
  const inputs = lostInputs(change);
  const joining = (losesForeignKey(change) && implicitJoins.get(identity)) || [];
  const wired = [...wires].filter(([, own]) =>
    own.some((wire) => wire.kind === "input" && wire.target === identity && inputs.includes(wire.input)),
  );
  return [
    ...joining.flatMap((user) => [...graph.reach(user, "downstream", ["uses"], ["uses"])]),
    ...wired.map(([user]) => user.identity),
  ];
}

function usersOf(project: Project, change: Change, output: Key | undefined): Identity[] {
  const graph = project.graph();
  if (!breaksAllUsers(change)) return usersOfPart(project, change);
  if (change.model === "NativeQuerySnippet" && change.kind === "changed") return usersOfOldName(project, change);
  const isStillWritten =
    output &&
    graph.neighbours(keyIdentity(output), "upstream", ["uses"]).some(([used]) => modelOf(used) === "Transform");
  if (isStillWritten) return [];
  // A `*` gets by without a column that is gone, but passes on one that has a new type.
  const direct: EdgeKind[] = isGone(change) ? ["uses", "links", "inside"] : ["uses", "shows"];
  return [
    ...graph.reach(output ? keyIdentity(output) : identityOf(change.model, change.id), "downstream", direct, ["uses"]),
  ].slice(1);
}

/** A query that fails takes along all that is built on it. A filter or a chart fails alone. */
function brokenBy(project: Project, users: Identity[], losses: Loss[]): Broken[] {
  const failing = losses.filter(({ need }) => need.isInQuery).map(({ user }) => user.identity);
  const further = failing.flatMap((identity) => [...project.graph().reach(identity, "downstream", ["uses"], ["uses"])]);
  const byUser = groupBy(losses, ({ user }) => user.identity);
  const broken = [...new Set([...users, ...byUser.keys(), ...further])].flatMap((identity) => {
    const { model, id, name, noun, archived } = toNode(project, identity);
    const reason = [...new Set(byUser.get(identity)?.map(({ need }) => need.fault))].join(" ");
    return typeof id === "string" && !archived ? [{ model, id, name, noun, ...(reason && { reason }) }] : [];
  });
  return sortedBy(broken, ({ model, name, id }) => `${model}\0${name}\0${id}`);
}

/** Fills in what each change breaks in `content`, and returns the queries that may break too. */
export async function addImpact(
  changes: Change[],
  before: Source,
  content: Project,
  options: ProgressOptions,
): Promise<Unknown[]> {
  const needsOld = changes.some((change) => change.model === "Transform" || mayLeaveUnmet(change));
  const old = needsOld ? await Project.read(before, content.around, options) : undefined;
  const outputs = changes.map((change) => (breaksAllUsers(change) ? formerOutput(change, old) : undefined));
  // SQL can be traced to a table or column only if that is known, so what is gone is put back.
  const lost = [...outputs, ...changes.map(({ id }) => id)].filter((id) => typeof id === "object");
  const goneTables = new Set(lost.filter((key) => key.length === 3).map(keyIdentity));
  const project = content.assuming(
    lost.filter((key) => key.length <= 3 || !goneTables.has(keyIdentity(key.slice(0, 3)))),
  );
  const losses = old ? lossesBetween(old, project, changes) : new Map<Change, Loss[]>();
  for (const [index, change] of changes.entries()) {
    const certain = (losses.get(change) ?? []).filter(({ need }) => need.fault);
    change.breaks = brokenBy(project, usersOf(project, change, outputs[index]), certain);
  }
  const doubts = [...losses.values()].flat().filter(({ need }) => !need.fault);
  const inDoubt = Array.from(
    groupBy(doubts, ({ user }) => user),
    ([user, [loss]]) => {
      const { model, id, name, noun, file } = toNode(project, user.identity);
      const column = [loss?.need.id].flat().at(-1);
      return {
        model,
        id,
        name,
        noun,
        file,
        reason: `it can no longer be told whether ${loss?.need.purpose} finds the column ${column}`,
      };
    },
  );
  // SQL reaches cards and snippets through its tags, which need no parser.
  const databases = new Set<unknown>(lost.map(([database]) => database));
  const unanalysed = [...project.graph().unanalysed].flatMap(([summary, reason]) => {
    const queries = project.contents.queries.get(summary)?.native ?? [];
    const isExposed = queries.some(({ database }) =>
      typeof database === "string" ? databases.has(database) : lost.length > 0,
    );
    const { model, id, name, noun, file } = toNode(project, summary.identity);
    return isExposed && !summary.archived ? [{ model, id, name, noun, file, reason }] : [];
  });
  return [...unanalysed, ...inDoubt];
}
