import { ensure } from "../base/data.js";
import { UsageError } from "../base/errors.js";
import { reachable } from "../base/graph.js";
import { didYouMean } from "../base/suggest.js";
import { identityOf, idOf } from "./identity.js";
import type { Group } from "./models.js";
import type { Outline, Summary } from "./outline.js";

/** Metabase's export options. Everything is in unless it is switched off. */
export interface Selection {
  /** Entity ids of the collections to keep, with all they contain. */
  collection?: string[];
  collections?: boolean;
  settings?: boolean;
  dataModel?: boolean;
  fieldValues?: boolean;
  databaseSecrets?: boolean;
  /** Entity ids of single items, to keep with everything they depend on and nothing else. */
  only?: string[];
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

function withId(outline: Outline, given: string, model?: string): Summary[] {
  const id = given.replace(/^eid:/, "");
  return outline.summaries.filter((summary) => summary.identity === identityOf(model ?? summary.model.name, id));
}

/** The entities with these ids. An id that nothing has is an error. */
function requireIds(outline: Outline, ids: string[], model?: string): Summary[] {
  return ids.flatMap((id) => {
    const found = withId(outline, id, model);
    if (found.length > 0) return found;
    const named = outline.summaries.find((summary) => summary.name === id && (!model || summary.model.name === model));
    const known = outline.summaries.map(({ identity }) => `${idOf(identity)}`);
    const hint = named ? ` "${id}" has the id ${idOf(named.identity)}.` : didYouMean(id, known);
    throw new UsageError(`No ${model?.toLowerCase() ?? "entity"} here has the entity id "${id}".${hint}`);
  });
}

function isSwitchedOn(group: Group, selection: Selection): boolean {
  if (group === "field-values") return selection.fieldValues !== false && selection.dataModel !== false;
  return group !== "data-model" || selection.dataModel !== false;
}

/** What the selection asks for in so many words. This is all that pruning may touch. */
export function askedFor(outline: Outline, selection: Selection): Set<Summary> {
  const roots = selection.collection?.flatMap((id) => withId(outline, id, "Collection"));
  const chosen = selection.collection?.length ? withContents(outline, roots ?? []) : undefined;
  return new Set(
    outline.summaries.filter((summary) => {
      const { group } = summary.model;
      if (group === "collections") return chosen ? chosen.has(summary) : selection.collections !== false;
      return group === "global" ? !chosen || chosen.has(summary) : isSwitchedOn(group, selection);
    }),
  );
}

/** What an export with these options would hold: what was asked for, and what cannot be imported without. */
export function select(outline: Outline, selection: Selection): Set<Summary> {
  requireIds(outline, selection.collection ?? [], "Collection");
  const isOn = ({ model }: Summary): boolean => isSwitchedOn(model.group, selection);
  if (selection.only?.length) {
    const items = [...withContents(outline, requireIds(outline, selection.only))];
    const collections = selection.collection?.length ? [...askedFor(outline, { ...selection, dataModel: false })] : [];
    return reachable([...items, ...collections].filter(isOn), (summary) =>
      outline.targets(summary, ({ role }) => role !== "output").filter(isOn),
    );
  }
  const global = outline.summaries.filter(({ model }) => model.group === "global");
  const hasCollections = selection.collections !== false || Boolean(selection.collection?.length);
  return reachable([...askedFor(outline, selection), ...global], (summary) =>
    outline.targets(
      summary,
      ({ role, model }) =>
        (role === "container" && model === "Collection") || (model === "NativeQuerySnippet" && hasCollections),
    ),
  );
}
