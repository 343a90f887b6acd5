import { groupBy } from "../base/data.js";
import { type Identity, identityOf } from "../content/identity.js";
import type { ModelName } from "../content/model-name.js";
import { Breaks, isBreak } from "../findings/breaks.js";
import type { Examination, Fault } from "../findings/examine.js";
import type { Change } from "./changes.js";

/** The keys of an entity that others depend on. A new title, description or position breaks nothing. */
const DEPENDED_ON =
  /^(?:dataset_query|joins|source|target|content|template_tags|definition|type|archived|result_metadata|parameters|tabs|collection_id|parent_id|public_uuid)\b/;

function canAffectOthers({ kind, id, model, details }: Change): boolean {
  const isUsedByName = typeof id !== "string" || model === "NativeQuerySnippet";
  return kind !== "changed" || isUsedByName || details.some(({ path }) => DEPENDED_ON.test(path));
}

/**
 * Attaches each new fault to the change that caused it: breaks as `breaks`, and leaks as `attention`. A file can have a
 * new fault without any change of meaning, for example if it is a copy. It is then added to `changes` without details.
 */
export function addFaults(changes: Change[], examination: Examination): void {
  const { faults, project, since } = examination;
  const breaks = new Breaks(examination);
  const byIdentity = groupBy(changes, ({ model, id }) => identityOf(model as ModelName, id));
  const byFile = groupBy(changes, ({ file }) => file);
  const firstOf = (identities: Iterable<Identity>): Change | undefined =>
    [...identities].flatMap((identity) => byIdentity.get(identity) ?? []).find(canAffectOthers);
  const upstreamOf = (identity: Identity | undefined): Change | undefined =>
    [project, since?.earlier].reduce<Change | undefined>(
      (found, state) =>
        found ?? (identity && firstOf(state?.graph().reach(identity, "upstream", ["uses"], ["uses"]) ?? [])),
      undefined,
    );
  const addEmptyChange = (fault: Fault): Change => {
    const file = fault.subject.path;
    const kind = since?.earlier.source.paths.includes(file) ? "changed" : "added";
    const change: Change = {
      kind,
      ...breaks.subjectOf(fault),
      collection: [],
      file,
      details: [],
      attention: [],
      breaks: [],
    };
    changes.push(change);
    byFile.set(file, [change]);
    return change;
  };
  const causeOf = (fault: Fault): Change => {
    const { subject, suspects = [], target, partners = [] } = fault;
    const identity = breaks.identityOf(fault);
    const subjectChange = (identity && byIdentity.get(identity)?.[0]) ?? byFile.get(subject.path)?.at(-1);
    return (
      firstOf(suspects) ??
      // If a transform no longer writes a table, the change is the transform's, which is upstream of the table.
      upstreamOf(suspects[0]) ??
      subjectChange ??
      upstreamOf(target) ??
      partners.flatMap(({ path }) => byFile.get(path) ?? [])[0] ??
      upstreamOf(identity) ??
      addEmptyChange(fault)
    );
  };
  const shown = faults.flat().filter((fault) => isBreak(fault) || fault.category === "exposed");
  for (const [change, caused] of groupBy(shown, causeOf)) {
    change.breaks = breaks.of(caused);
    change.attention.push(...new Set(caused.filter((fault) => !isBreak(fault)).map(({ message }) => message)));
  }
}
