import { isUtf8 } from "node:buffer";
import { readFileSync, writeFileSync } from "node:fs";
import { asMap, pathText } from "../base/data.js";
import { type Entity, nounOf, toEntity } from "../content/entity.js";
import { describe } from "../content/outline.js";
import { overlapsIn } from "../content/overlaps.js";
import { replaceFile } from "../files/temporary.js";
import { examine } from "../findings/examine.js";
import { onlyRules, type RuleId } from "../findings/rules/index.js";
import { toMetabaseYaml } from "../yaml/metabase-style.js";
import { tryYaml } from "../yaml/read.js";
import { hasComments } from "../yaml/syntax.js";
import { looseEndsIn, renamedSummary } from "./loose-ends.js";
import { exactly, mergeAsText, readExactly, withMarkers, writtenLike } from "./text.js";
import { Merger, type Three } from "./values.js";

export interface MergeFileOptions {
  base: string;
  /** This file is replaced by the result. */
  ours: string;
  theirs: string;
}

export interface MergeFileResult {
  /** A sentence for each conflict. If there are any, the file has conflict markers. */
  conflicts: string[];
  warnings: string[];
}

type Merged = MergeFileResult & { content: Buffer | string };

const PATH = "collections/merged.yaml";
/** The keys at the top of a file that refer to each other. */
const LINKED_KEYS = [
  ...["dataset_query", "definition", "source", "query", "display", "visualization_settings"],
  ...["tabs", "dashcards", "ordered_tabs", "ordered_cards", "parameters", "embedding_params", "enable_embedding"],
];
/** The keys of a card that the server works out from its query. */
const DERIVED_KEYS = ["table_id", "source_card_id", "query_type"];
/** The file is checked alone, so its references are all missing. The other rules here are too minor for a conflict. */
const IGNORED_RULES: RuleId[] = [
  "missing-reference",
  "stale-column",
  "overlapping-tiles",
  "unwired-filter",
  "unlisted-value",
  "unknown-display",
];

/** What is wrong with one version of the file. A `key` is the same for the same fault in another version. */
async function faultsIn(entity: Entity, versions: Entity[]): Promise<{ key: string; message: string }[]> {
  const source = { name: "the file", paths: [PATH], links: [], read: () => Buffer.from(toMetabaseYaml(entity.data)) };
  const rules = onlyRules(({ id }) => !IGNORED_RULES.includes(id));
  const { faults } = await examine({ tree: { kind: "content", source } }, undefined, { rules });
  return [...faults.flat(), ...looseEndsIn(entity, versions).map((message) => ({ key: message, message }))];
}

/** A fault of the result that neither side brought with it. */
async function newFault(versions: Entity[], result: Entity): Promise<string | undefined> {
  const faults = await Promise.all([...versions, result].map((entity) => faultsIn(entity, versions)));
  const isNew = ({ key }: { key: string }): boolean => {
    const [base = 0, ours = 0, theirs = 0, now = 0] = faults.map((all) => all.filter((one) => one.key === key).length);
    return now > Math.max(ours, theirs, ours + theirs - base);
  };
  return faults.at(-1)?.find(isNew)?.message ?? renamedSummary(versions, result);
}

function titleOf(entity: Entity): string {
  return describe({ noun: nounOf(entity), name: entity.name });
}

function overlapWarnings([, ours, theirs]: Three<Entity>, result: Entity): string[] {
  const before = new Set([ours, theirs].flatMap(overlapsIn).map(({ ids }) => ids));
  const added = overlapsIn(result).filter(({ ids }) => !before.has(ids));
  return added.map(({ names }) => `In the ${titleOf(ours)}, the tiles ${names} now overlap. Move one of them.`);
}

async function mergeEntity(entity: Entity, texts: Three<string>, files: MergeFileOptions): Promise<Merged> {
  const sides = texts.map(readExactly) as Three;
  const entityOf = (data: unknown): Entity => ({ ...entity, data: asMap(data) });
  const versions = sides.map(entityOf) as Three<Entity>;
  // The columns of a model hold what people wrote about them. Those of other cards are a cache.
  const isModel = versions.some((version) => nounOf(version) === "model");
  const cached = entity.model.name === "Card" ? [...DERIVED_KEYS, ...(isModel ? [] : ["result_metadata"])] : [];
  const merge = (winner: 1 | 2, atomic: string[] = []): { value: unknown; places: string[] } => {
    const merger = new Merger(winner, entity.model.defaults, { cached, atomic });
    return { value: merger.merge(sides), places: [...new Set(merger.conflicts.map(pathText))] };
  };
  // If their side changed comments, `write` gives up, because only a line merge can carry those changes over.
  const comments = (text: string): string => (hasComments(text) ? `${text.match(/#.*/g)}` : "");
  const write = (value: unknown): string | undefined =>
    comments(texts[0]) === comments(texts[2]) ? writtenLike(texts[1], value) : undefined;
  const conflicted = (conflicts: string[], atomic?: string[]): Merged => {
    const ours = write(merge(1, atomic).value);
    const theirs = write(merge(2, atomic).value);
    const content = ours && theirs && ours !== theirs ? withMarkers(ours, theirs) : withMarkers(texts[1], texts[2]);
    return { content, conflicts, warnings: [] };
  };

  const title = titleOf(entity);
  const { value, places } = merge(1);
  if (places.length > 0) {
    return conflicted(places.map((place) => `both sides changed ${place ? `${place} of ` : ""}the ${title}.`));
  }
  const fault = await newFault(versions, entityOf(value));
  if (fault) return conflicted([`the two edits of the ${title} do not work together. ${fault}`], LINKED_KEYS);
  const warnings = overlapWarnings(versions, entityOf(value));
  const content = write(value);
  if (content) return { content, conflicts: [], warnings };
  const byLine = mergeLines(files);
  if (byLine.conflicts.length > 0) return byLine;
  const isRight = tryYaml(Buffer.from(byLine.content)) && exactly(readExactly(`${byLine.content}`)) === exactly(value);
  return isRight
    ? { ...byLine, warnings }
    : conflicted([`the ${title} cannot be merged with its comments and layout.`]);
}

function mergeLines({ base, ours, theirs }: MergeFileOptions): Merged {
  const { content, isClean } = mergeAsText(base, ours, theirs);
  return { content, conflicts: isClean ? [] : ["both sides changed the same lines."], warnings: [] };
}

async function merged(files: MergeFileOptions): Promise<Merged> {
  const bytes = [files.base, files.ours, files.theirs].map((file) => readFileSync(file)) as Three<Buffer>;
  const clean = (content: Buffer): Merged => ({ content, conflicts: [], warnings: [] });
  if (bytes[0].equals(bytes[2]) || bytes[1].equals(bytes[2])) return clean(bytes[1]);
  if (bytes[0].equals(bytes[1])) return clean(bytes[2]);
  const [old, own, other] = bytes.map((content) => toEntity(PATH, tryYaml(content)));
  const texts = bytes.map(String) as Three<string>;
  // Git takes a deleted file and a similar new one for a rename.
  const entities = [own, other, old].filter((entity) => entity !== undefined);
  const [first] = entities;
  const second = entities.find(({ identity }) => identity !== first?.identity);
  if (first && second) {
    const conflicts = [
      `git has paired the ${titleOf(first)} with the ${titleOf(second)}, but their ids differ. Keep each edit with its own entity.`,
    ];
    return { content: withMarkers(texts[1], texts[2]), conflicts, warnings: [] };
  }
  const isReadable = own && other && (old || bytes[0].length === 0) && bytes.every((content) => isUtf8(content));
  return isReadable ? mergeEntity(own, texts, files) : mergeLines(files);
}

/** Git's merge driver: merges two edits of an entity by meaning, and any other file as text. */
export async function mergeFile(options: MergeFileOptions): Promise<MergeFileResult> {
  const { content, ...result } = await merged(options);
  await replaceFile(options.ours, async (temporary) => writeFileSync(temporary, content));
  return result;
}
