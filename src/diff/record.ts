import { type Data, groupBy } from "../base/data.js";
import { compare, type Difference } from "../compare/compare.js";
import { Speaker } from "../query/mbql/speak.js";
import { attentionFor } from "./attention.js";
import type { Change, Detail } from "./changes.js";
import { labelOf, toDetail, type Voice } from "./details.js";
import type { Sides } from "./pair.js";

export type Subject = Pick<Change, "model" | "id" | "name" | "noun" | "file"> &
  Partial<Pick<Change, "collection" | "summary">>;

const PLAIN_VOICE = { speaker: new Speaker(() => undefined), place: String, setting: "" };

/** What matters about a new entity beyond its being there. */
function exposure({ public_uuid, enable_embedding }: Data): Data {
  return { public_uuid, enable_embedding };
}

/** Where the short wording would show something as both removed and added, the two are spelled out. */
function toDetails(differences: Difference[], voice: Voice, versions: Sides<Data | undefined>): Detail[] {
  const { speaker } = voice;
  const present = ({ before, after }: Difference): unknown => before ?? after;
  const lone = differences.filter(({ before, after }) => before === undefined || after === undefined);
  const alike = groupBy(lone, (one) => labelOf(one.steps, speaker) + speaker.inFull(present(one)));
  const unclear = [...alike.values()].filter(
    (group) => new Set(group.map(({ before }) => before === undefined)).size > 1,
  );
  const spelledOut = new Set(unclear.flat());
  const exact = { ...voice, speaker: speaker.exact };
  return differences.map((difference) => toDetail(difference, spelledOut.has(difference) ? exact : voice, versions));
}

function kindOf(before: Data | undefined, after: Data | undefined): Change["kind"] {
  if (!before) return "added";
  return after ? "changed" : "removed";
}

/** The change between two normalized versions of one thing: a list of one, or of none. `known` details come first. */
export function changeBetween(
  subject: Subject,
  before: Data | undefined,
  after: Data | undefined,
  given: Partial<Voice> = {},
  known: Detail[] = [],
): Change[] {
  const voice = { ...PLAIN_VOICE, isInWarehouse: typeof subject.id !== "string", ...given };
  const kind = kindOf(before, after);
  const differences = kind === "changed" || voice.setting ? compare(before, after) : compare({}, exposure(after ?? {}));
  const details = toDetails([...differences], voice, [before, after]);
  details.unshift(...known);
  if (kind === "changed" && details.length === 0) return [];
  const { model, id, name, noun, collection = [], file, summary } = subject;
  const change = { kind, model, id, name, noun, collection, file, details, summary } as const;
  // The copy lets go of the files' text.
  return [JSON.parse(JSON.stringify({ ...change, attention: attentionFor(change), breaks: [] }))];
}
