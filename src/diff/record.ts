import type { Data } from "../base/data.js";
import { attentionFor } from "./attention.js";
import type { Change } from "./changes.js";
import { compare } from "./compare.js";
import { toDetail, type Voice } from "./details.js";
import { Speaker } from "./speak.js";

export type Subject = Pick<Change, "model" | "id" | "name" | "noun" | "file"> & Partial<Pick<Change, "collection">>;

const PLAIN_VOICE: Voice = { speaker: new Speaker(() => undefined), place: String, setting: "" };

/** What matters about a new entity beyond its being there. */
function exposure({ public_uuid, enable_embedding }: Data): Data {
  return { public_uuid, enable_embedding };
}

/** The change between two normalized versions of one thing: a list of one, or of none. */
export function changeBetween(
  subject: Subject,
  before: Data | undefined,
  after: Data | undefined,
  given: Partial<Voice> = {},
): Change[] {
  const voice = { ...PLAIN_VOICE, ...given };
  const kind = !before ? "added" : !after ? "removed" : "changed";
  const differences = kind === "changed" || voice.setting ? compare(before, after) : compare({}, exposure(after ?? {}));
  const details = Array.from(differences, (difference) => toDetail(difference, voice));
  if (kind === "changed" && details.length === 0) return [];
  const { model, id, name, noun, collection = [], file } = subject;
  const change = { kind, model, id, name, noun, collection, file, details } as const;
  // The copy lets go of the files' text.
  return [JSON.parse(JSON.stringify({ ...change, attention: attentionFor(change), breaks: [] }))];
}
