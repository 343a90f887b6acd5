import { type Data, groupBy } from "../base/data.js";
import { compare, type Difference } from "../compare/compare.js";
import { Speaker } from "../query/mbql/speak.js";
import { attentionFor } from "./attention.js";
import type { Change, Detail } from "./changes.js";
import { type DetailContext, labelOf, toDetail } from "./details.js";
import type { Sides } from "./pair.js";

export type Subject = Pick<Change, "model" | "id" | "name" | "noun" | "file"> &
  Partial<Pick<Change, "collection" | "summary">>;

const PLAIN_CONTEXT = { speaker: new Speaker(() => undefined), place: String, setting: "" };

/** The keys that are shown for a new entity, because they make it public. */
function sharingKeys({ public_uuid, enable_embedding }: Data): Data {
  return { public_uuid, enable_embedding };
}

/** If a removed and an added value would read the same in the short wording, both get the exact wording. */
function toDetails(differences: Difference[], context: DetailContext, versions: Sides<Data | undefined>): Detail[] {
  const { speaker } = context;
  const present = ({ before, after }: Difference): unknown => before ?? after;
  const addedOrRemoved = differences.filter(({ before, after }) => before === undefined || after === undefined);
  const alike = groupBy(addedOrRemoved, (one) => labelOf(one.steps, speaker) + speaker.inFull(present(one)));
  const unclear = [...alike.values()].filter(
    (group) => new Set(group.map(({ before }) => before === undefined)).size > 1,
  );
  const spelledOut = new Set(unclear.flat());
  const exact = { ...context, speaker: speaker.exact };
  return differences.map((difference) => toDetail(difference, spelledOut.has(difference) ? exact : context, versions));
}

function kindOf(before: Data | undefined, after: Data | undefined): Change["kind"] {
  if (!before) return "added";
  return after ? "changed" : "removed";
}

/** Returns the change between two normalized versions of an item, or an empty list. `known` details come first. */
export function changeBetween(
  subject: Subject,
  before: Data | undefined,
  after: Data | undefined,
  given: Partial<DetailContext> = {},
  known: Detail[] = [],
): Change[] {
  const context = { ...PLAIN_CONTEXT, isInWarehouse: typeof subject.id !== "string", ...given };
  const kind = kindOf(before, after);
  const differences =
    kind === "changed" || context.setting ? compare(before, after) : compare({}, sharingKeys(after ?? {}));
  const details = toDetails([...differences], context, [before, after]);
  details.unshift(...known);
  if (kind === "changed" && details.length === 0) return [];
  const { model, id, name, noun, collection = [], file, summary } = subject;
  const change = { kind, model, id, name, noun, collection, file, details, summary } as const;
  // Parsed strings keep their file's text in memory. Copying them releases it.
  return [JSON.parse(JSON.stringify({ ...change, attention: attentionFor(change), breaks: [] }))];
}
