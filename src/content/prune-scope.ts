import { MbtreeError } from "../base/errors.js";
import { someOf } from "../base/text.js";
import type { Source } from "../files/source.js";
import { isOneOf, type ModelName } from "./model-name.js";
import { collectionOf, type Outline, type Summary } from "./outline.js";
import { askedFor, type Selection, withContents } from "./selection.js";
import { logErrors, logWarnings } from "./server-log.js";
import { isEntityFile, LOG_FILE, SETTINGS_FILE } from "./tree.js";

// Decides when an entity's absence from an export proves that it was deleted. `export` and `unpack` prune by this.

/** `pack` adds this file to an archive of single items. Metabase ignores it. */
export const PART_MARKER = ".mbtree-part";

export function logOf(tree: Source): string {
  return tree.paths.includes(LOG_FILE) ? tree.read(LOG_FILE).toString() : "";
}

export function requireCleanLog(log: string): void {
  const errors = logErrors(log);
  if (errors) throw new MbtreeError(`The export failed: ${errors}`);
}

/** Some versions answer a request that they cannot satisfy with an archive that is valid and empty. */
export function requireContent(tree: Source, warnings: string[], selection: Selection): void {
  const entities = tree.paths.filter(isEntityFile);
  const wantsCollections = Boolean(selection.collection?.length);
  const wantsOnlySettings = selection.collections === false && selection.dataModel === false;
  const hasContent = wantsCollections
    ? entities.some((path) => path.startsWith("collections/") || path.startsWith("snippets/"))
    : entities.length > 0 || (wantsOnlySettings && tree.paths.includes(SETTINGS_FILE));
  if (hasContent) return;
  const cause = wantsCollections
    ? "Probably a card needs one outside these collections: add its collection, or use --continue-on-error."
    : "Probably a shared card or dashboard uses a card in a personal collection.";
  const hint = tree.paths.includes(SETTINGS_FILE) && !wantsCollections ? "" : cause;
  throw new MbtreeError(
    `The export failed: it holds no content. ${someOf(warnings)} ${hint}`.replace(/ +/g, " ").trim(),
  );
}

/** Models that the export endpoint never gives. */
const NEVER_EXPORTED: ModelName[] = ["Metabot", "OsiAiContext", "CuratedSearchEntry"];

function wouldBeExported(
  { model }: Summary,
  incoming: Set<ModelName>,
  { collection, collections }: Selection,
): boolean {
  const isSomeCollections = Boolean(collection?.length);
  // An export of some collections includes an action only if a dashboard's button uses it, and never the glossary.
  if (model.name === "Action") return !isSomeCollections;
  if (model.name === "Glossary") return !isSomeCollections && collections !== false;
  return !NEVER_EXPORTED.includes(model.name) || incoming.has(model.name);
}

/** The entities of a folder that an export with this selection would hold, if the server still had them. */
export function pruneScope(existing: Outline, incoming: Outline, log: string, selection: Selection): Set<Summary> {
  if (logErrors(log) || logWarnings(log).losses > 0) return new Set();
  const models = new Set(incoming.summaries.map(({ model }) => model.name));
  const leftOut = existing.summaries.filter(
    ({ isLeftOutOfExports, identity }) => isLeftOutOfExports && !incoming.get(identity),
  );
  const apart = withContents(existing, leftOut);
  const asked = [...askedFor(existing, selection)];
  return new Set(asked.filter((summary) => !apart.has(summary) && wouldBeExported(summary, models, selection)));
}

const PARTS = [
  { group: "collections", option: "collections", words: "collections" },
  { group: "data-model", option: "dataModel", words: "data model" },
  { group: "field-values", option: "fieldValues", words: "field values" },
] as const;

/**
 * An archive does not record its export options, so a part that is entirely absent counts as switched off. Returns the
 * adjusted selection, and the names of the absent parts that the folder has.
 */
export function selectionOfArchive(existing: Outline, incoming: Outline, selection: Selection): [Selection, string[]] {
  const has = ({ summaries }: Outline, group: string): boolean => summaries.some(({ model }) => model.group === group);
  const absent = PARTS.filter(({ group }) => !has(incoming, group));
  const spared = absent.filter(({ group, option }) => selection[option] !== false && has(existing, group));
  const switches = Object.fromEntries(absent.map(({ option }) => [option, false]));
  return [{ ...selection, ...switches }, spared.map(({ words }) => words)];
}

const ITEMS: ModelName[] = ["Card", "Dashboard", "Document", "Timeline"];

/**
 * What the folder has and the source may lack only because it is an export of some collections. Such an export holds
 * their ancestors without items, only the snippets and actions in use, and nothing of the root collection.
 */
export function outsideExportedCollections(existing: Outline, incoming: Outline): Set<Summary> {
  const withItems = new Set(incoming.summaries.filter(({ model }) => ITEMS.includes(model.name)).map(collectionOf));
  if (withItems.has(undefined)) return new Set();
  const withAnything = new Set(incoming.summaries.map(collectionOf));
  const held = existing.summaries.filter(
    ({ model, identity }) =>
      model.name === "Collection" && incoming.get(identity) && (withItems.has(identity) || !withAnything.has(identity)),
  );
  const inside = withContents(existing, held);
  const mayBeLeftOut = (summary: Summary): boolean =>
    isOneOf(summary.model.name, "Action", "Glossary") ||
    (summary.model.group === "collections" && !inside.has(summary));
  return new Set(existing.summaries.filter((summary) => !incoming.get(summary.identity) && mayBeLeftOut(summary)));
}
