import { ensure } from "../base/data.js";
import { UsageError } from "../base/errors.js";
import { reachable } from "../base/graph.js";
import { didYouMean } from "../base/suggest.js";
import { identityOf, idOf } from "./identity.js";
import { isEntityId } from "./ids.js";
import { candidateText, entitiesNamed, theOnly } from "./lookup.js";
import type { Group } from "./models.js";
import type { Link, Outline, Summary } from "./outline.js";

/** Metabase's export options. Everything is in unless it is switched off. */
export interface Selection {
  /** Entity ids of the collections to keep, with all they contain. */
  collection?: string[];
  collections?: boolean;
  settings?: boolean;
  dataModel?: boolean;
  fieldValues?: boolean;
  databaseSecrets?: boolean;
  /** Single items by entity id, file or name, to keep with everything they depend on and nothing else. */
  only?: string[];
  /** False leaves out what is archived, unless something else needs it. */
  archived?: boolean;
  /** False takes public links out of the files. */
  publicLinks?: boolean;
}

/** These entities and all that they contain, at any depth. */
export function withContents(outline: Outline, roots: Summary[]): Set<Summary> {
  const contents = new Map<string, Summary[]>();
  for (const summary of outline.summaries) {
    for (const { role, target } of summary.links) {
      if (role === "container") ensure(contents, target, () => []).push(summary);
    }
  }
  return reachable(roots, ({ identity }) => contents.get(identity) ?? []);
}

function collectionsWithId(outline: Outline, given: string): Summary[] {
  const identity = identityOf("Collection", given.replace(/^eid:/, ""));
  return outline.summaries.filter((summary) => summary.identity === identity);
}

function requireCollections(outline: Outline, ids: string[]): void {
  const id = ids.find((given) => collectionsWithId(outline, given).length === 0);
  if (id === undefined) return;
  const named = outline.summaries.find(({ name, model }) => name === id && model.name === "Collection");
  const known = outline.summaries.map(({ identity }) => `${idOf(identity)}`);
  const hint = named ? ` "${id}" has the id ${idOf(named.identity)}.` : didYouMean(id, known);
  throw new UsageError(`No collection here has the entity id "${id}".${hint}`);
}

/**
 * The command line splits its list at commas, but a name may contain one. So a piece that matches nothing is joined
 * with the pieces after it.
 */
function itemsNamed(outline: Outline, pieces: string[]): Summary[] {
  const matches = (text: string): Summary[] => entitiesNamed(text.replace(/^eid:/, ""), outline, undefined);
  const items: Summary[] = [];
  for (let start = 0; start < pieces.length; ) {
    const joined = pieces.slice(start).map((_, index) => pieces.slice(start, start + index + 1).join(", "));
    const taken = Math.max(
      0,
      joined.findIndex((text) => matches(text).length > 0),
    );
    const text = joined[taken] as string;
    const found = matches(text);
    const known = (): string[] => outline.summaries.flatMap(({ name, identity }) => [name, `${idOf(identity)}`]);
    // An id is unique only within a model.
    const isId = found.length > 1 && isEntityId(text.replace(/^eid:/, "")) && found[0]?.name !== text;
    items.push(
      ...(isId ? found : [theOnly(text, "entity id or name", found, (match) => candidateText(match, outline), known)]),
    );
    start += taken + 1;
  }
  return items;
}

function isSwitchedOn(group: Group, selection: Selection): boolean {
  if (group === "field-values") return selection.fieldValues !== false && selection.dataModel !== false;
  return group !== "data-model" || selection.dataModel !== false;
}

/** The entities that the selection asks for directly, without their dependencies. Pruning may delete only these. */
export function askedFor(outline: Outline, selection: Selection): Set<Summary> {
  const roots = selection.collection?.flatMap((id) => collectionsWithId(outline, id));
  const chosen = selection.collection?.length ? withContents(outline, roots ?? []) : undefined;
  return new Set(
    outline.summaries.filter((summary) => {
      const { group } = summary.model;
      if (group === "collections") return chosen ? chosen.has(summary) : selection.collections !== false;
      return group === "global" ? !chosen || chosen.has(summary) : isSwitchedOn(group, selection);
    }),
  );
}

/** These entities and everything that is needed to import them. */
export function withNeeds(outline: Outline, roots: Summary[], selection: Selection): Set<Summary> {
  const isOn = ({ model }: Summary): boolean => isSwitchedOn(model.group, selection);
  return reachable(roots.filter(isOn), (summary) =>
    outline.targets(summary, ({ role }) => role !== "output").filter(isOn),
  );
}

/** What an export with these options would hold: the entities asked for, and those needed to import them. */
export function select(outline: Outline, selection: Selection): Set<Summary> {
  requireCollections(outline, selection.collection ?? []);
  const archived = selection.archived === false ? outline.summaries.filter((summary) => summary.archived) : [];
  const unwanted = withContents(outline, archived);
  const isWanted = (summary: Summary): boolean => !unwanted.has(summary);
  if (selection.only?.length) {
    const items = [...withContents(outline, itemsNamed(outline, selection.only))];
    const collections = selection.collection?.length ? [...askedFor(outline, { ...selection, dataModel: false })] : [];
    return withNeeds(outline, [...items, ...collections].filter(isWanted), selection);
  }
  const global = outline.summaries.filter(({ model }) => model.group === "global");
  const hasCollections = selection.collections !== false || Boolean(selection.collection?.length);
  const asked = new Set([...askedFor(outline, selection), ...global]);
  const isNeeded = ({ role, model, target }: Link): boolean =>
    (role === "container" && model === "Collection") ||
    (model === "NativeQuerySnippet" && hasCollections) ||
    asked.has(outline.get(target) as Summary);
  return reachable([...asked].filter(isWanted), (summary) => outline.targets(summary, isNeeded));
}
