import { readFileSync, writeFileSync } from "node:fs";
import { asMap, pathText } from "../base/data.js";
import { MbtreeError } from "../base/errors.js";
import { type Entity, nounOf, toEntity } from "../content/entity.js";
import { describe } from "../content/outline.js";
import { replaceFile } from "../files/temporary.js";
import { examine } from "../findings/examine.js";
import { resultOf } from "../findings/result.js";
import { onlyRules } from "../findings/rules/index.js";
import { YamlError } from "../yaml/error.js";
import { tryYaml } from "../yaml/read.js";
import { hasComments } from "../yaml/syntax.js";
import { overlapsIn } from "./overlaps.js";
import { QUERY_KEYS } from "./queries.js";
import { mergeAsText, readExactly, withMarkers, writtenLike } from "./text.js";
import { Merger, type Three } from "./values.js";

export interface MergeFileOptions {
  base: string;
  /** This file is replaced by the result. */
  ours: string;
  theirs: string;
}

export interface MergeFileResult {
  /** In words. The file has markers if there are any. */
  conflicts: string[];
  warnings: string[];
}

type Merged = MergeFileResult & { content: Buffer | string };

const PATH = "collections/merged.yaml";
const WIRING_KEYS = ["tabs", "dashcards", "ordered_tabs", "ordered_cards", "parameters"];
/** The faults that two sound edits of one file can make together. */
const SOUNDNESS = [
  ...["invalid-query", "refused-query", "undefined-name", "unknown-column", "undefined-tag", "template-syntax"],
  ...["missing-tab", "missing-parameter", "parameter-slug", "stray-mapping"],
];

async function faultsOf(text: string): Promise<string[]> {
  const source = { name: "the file", paths: [PATH], links: [], read: () => Buffer.from(text) };
  const { findings } = resultOf(
    await examine({ tree: { kind: "content", source } }, undefined, {
      rules: onlyRules(({ id }) => SOUNDNESS.includes(id)),
    }),
  );
  return findings.map(({ message }) => message.replace(/(?<=\.) [A-Z].*/, ""));
}

async function mergeEntity(entity: Entity, texts: Three<string>): Promise<Merged> {
  const sides = texts.map(readExactly) as Three;
  const noun = nounOf(entity);
  const title = describe({ noun, name: entity.name });
  const cached = entity.model.name === "Card" ? [noun === "model" ? "" : "result_metadata"] : [];
  const merge = (winner: 1 | 2, whole: string[] = []): { text: string; places: string[] } => {
    const merger = new Merger(winner, entity.model.defaults, { cached, whole });
    const text = writtenLike(texts[1], merger.merge(sides));
    return { text, places: [...new Set(merger.conflicts.map(pathText))] };
  };
  const { text, places } = merge(1);
  if (places.length > 0) {
    const conflicts = places.map((place) => `both sides changed ${place} of the ${title}.`);
    return { content: withMarkers(text, merge(2).text), conflicts, warnings: [] };
  }
  const known = new Set([...(await faultsOf(texts[1])), ...(await faultsOf(texts[2]))]);
  const fault = (await faultsOf(text)).find((message) => !known.has(message));
  if (fault) {
    const whole = [...QUERY_KEYS, ...WIRING_KEYS];
    const conflicts = [`the two edits of the ${title} do not work together. ${fault}`];
    return { content: withMarkers(merge(1, whole).text, merge(2, whole).text), conflicts, warnings: [] };
  }
  const overlaps = (data: unknown): Map<string, string> => overlapsIn({ ...entity, data: asMap(data) });
  const before = new Set([...overlaps(sides[1]).keys(), ...overlaps(sides[2]).keys()]);
  const added = [...overlaps(readExactly(text))].filter(([pair]) => !before.has(pair));
  return {
    content: text,
    conflicts: [],
    warnings: added.map(([, tiles]) => `In the ${title}, the tiles ${tiles} now overlap. Move one of them.`),
  };
}

async function merged({ base, ours, theirs }: MergeFileOptions): Promise<Merged> {
  const bytes = [base, ours, theirs].map((file) => readFileSync(file)) as Three<Buffer>;
  const clean = (content: Buffer): Merged => ({ content, conflicts: [], warnings: [] });
  if (bytes[0].equals(bytes[2]) || bytes[1].equals(bytes[2])) return clean(bytes[1]);
  if (bytes[0].equals(bytes[1])) return clean(bytes[2]);
  const [old, own, other] = bytes.map((content) => toEntity(PATH, tryYaml(content)));
  const texts = bytes.map(String) as Three<string>;
  const isOneEntity =
    own && own.identity === other?.identity && (old?.identity === own.identity || bytes[0].length === 0);
  // Only a text merge carries their comments over.
  const comments = (text: string): string => (hasComments(text) ? `${text.match(/#.*/g)}` : "");
  try {
    if (isOneEntity && comments(texts[0]) === comments(texts[2])) return await mergeEntity(own, texts);
  } catch (error) {
    if (!(error instanceof MbtreeError || error instanceof YamlError)) throw error;
  }
  const { content, isClean } = mergeAsText(base, ours, theirs);
  return { ...clean(content), conflicts: isClean ? [] : ["both sides changed the same lines."] };
}

/** Git's merge driver: merges two edits of an entity by meaning, and any other file as text. */
export async function mergeFile(options: MergeFileOptions): Promise<MergeFileResult> {
  const { content, ...result } = await merged(options);
  await replaceFile(options.ours, async (temporary) => writeFileSync(temporary, content));
  return result;
}
