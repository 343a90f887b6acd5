import { type Data, groupBy } from "../base/data.js";
import { Speaker } from "../query/mbql/speak.js";
import { attentionFor } from "./attention.js";
import type { Change, Detail } from "./changes.js";
import { compare, type Difference } from "./compare.js";
import { toDetail, type Voice } from "./details.js";

export type Subject = Pick<Change, "model" | "id" | "name" | "noun" | "file"> & Partial<Pick<Change, "collection">>;

const PLAIN_VOICE: Voice = { speaker: new Speaker(() => undefined), place: String, setting: "" };

/** What matters about a new entity beyond its being there. */
function exposure({ public_uuid, enable_embedding }: Data): Data {
  return { public_uuid, enable_embedding };
}

/** Where the short wording would show something as both removed and added, the two are spelled out. */
function toDetails(differences: Difference[], voice: Voice): Detail[] {
  const details = differences.map((difference) => toDetail(difference, voice));
  const gist = ({ text }: Detail): string => text.replace(/ (?:added|removed|set):/, ":");
  const alike = groupBy(details, gist);
  const isUnclear = (detail: Detail): boolean => new Set(alike.get(gist(detail))?.map(({ text }) => text)).size > 1;
  const exact = { ...voice, speaker: voice.speaker.exact };
  return details.map((detail, index) =>
    isUnclear(detail) ? toDetail(differences[index] as Difference, exact) : detail,
  );
}

function kindOf(before: Data | undefined, after: Data | undefined): Change["kind"] {
  if (!before) return "added";
  return after ? "changed" : "removed";
}

/** The change between two normalized versions of one thing: a list of one, or of none. */
export function changeBetween(
  subject: Subject,
  before: Data | undefined,
  after: Data | undefined,
  given: Partial<Voice> = {},
): Change[] {
  const voice = { ...PLAIN_VOICE, ...given };
  const kind = kindOf(before, after);
  const differences = kind === "changed" || voice.setting ? compare(before, after) : compare({}, exposure(after ?? {}));
  const details = toDetails([...differences], voice);
  if (kind === "changed" && details.length === 0) return [];
  const { model, id, name, noun, collection = [], file } = subject;
  const change = { kind, model, id, name, noun, collection, file, details } as const;
  // The copy lets go of the files' text.
  return [JSON.parse(JSON.stringify({ ...change, attention: attentionFor(change), breaks: [] }))];
}
