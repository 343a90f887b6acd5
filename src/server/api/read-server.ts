import { count, someOf } from "../../base/text.js";
import type { ModelName } from "../../content/model-name.js";
import type { Selection } from "../../content/selection.js";
import { applySelection, survey } from "../../content/survey.js";
import type { Source } from "../../files/source.js";
import type { Connection } from "../connection.js";
import type { ExportRequest } from "../download-export.js";
import { FIRST_LEAN } from "./documents.js";
import { ContentFetcher } from "./fetch-content.js";
import { fetchDataModel, fetchUsers } from "./fetch-data-model.js";
import type { Gaps } from "./keep-values.js";
import { Reader } from "./reader.js";
import { Rows } from "./rows.js";
import { TreeWriter } from "./write-tree.js";

const NOT_SHOWN =
  "The ordinary API does not show settings, cached values, connection details, which field settings people chose, transforms, the glossary, channels, themes, archived actions, the saved parameters of basic actions, tiles whose card is in the trash, or inactive fields that nothing uses. A new export lacks them; a tree that has them keeps them.";
const INFERRED =
  "It shows has_field_values as the server infers it: list for auto-list, and search or none for no value. A new export has the inferred value; an existing file keeps its value if that would be inferred the same way.";

export interface ServerContent {
  tree: Source;
  /** The selection that the user asked for, with collections as entity ids. */
  selection: Selection;
  /** Set when an entity that is missing from `tree` may still exist on the server. */
  reasonNotToPrune: string | undefined;
  /** What the API did not show, and an existing tree therefore keeps. */
  gaps: Gaps;
  /** The models that could not be listed at all. */
  unfetched: Set<ModelName>;
  /** What a new export lacks. */
  notes: string[];
  warnings: string[];
}

function gapsOf({ hidesTiles, incomplete }: Rows, { unseen }: TreeWriter, seesEverything: boolean): Gaps {
  const mayLackCards = !seesEverything || incomplete.has("Card");
  return { unseen, incomplete, mayHideTile: (card) => hidesTiles.get(card) ?? mayLackCards };
}

/** Reads a Metabase of any edition through its ordinary API, into the files that serialization would export. */
export async function readServer(
  connection: Connection,
  version: number | undefined,
  request: ExportRequest,
): Promise<ServerContent> {
  const reader = new Reader(connection, Boolean(request.continueOnError));
  const rows = new Rows(version ?? FIRST_LEAN);
  const isAdmin = (await reader.probe("user/current"))?.is_superuser;
  const content = new ContentFetcher(reader, rows, request);
  await content.fetch();
  const modelWarnings = await fetchDataModel(reader, rows, request.dataModel !== false);
  await fetchUsers(reader, rows);
  const { failures } = reader;
  const seesEverything = isAdmin === true && failures.length === 0;
  const writer = new TreeWriter(rows, seesEverything);
  const unfiltered = await writer.write(connection);

  const collection = content.named.map((id) => `${rows.portable("Collection", id)}`);
  const selection = { collection, collections: request.collections, dataModel: request.dataModel, fieldValues: false };
  const isPart = collection.length > 0 || request.collections === false || request.dataModel === false;
  const tree = isPart ? applySelection(unfiltered, await survey(unfiltered, connection), selection).tree : unfiltered;
  const warnings = [
    version === undefined && `The server does not say its version, so the files are those of Metabase ${FIRST_LEAN}.`,
    isAdmin === false && "This key is not an administrator's, so the export holds only what it may see.",
    failures.length > 0 && `Left out ${count(failures.length, "thing")} that did not load: ${someOf(failures.sort())}.`,
  ].filter((warning) => warning !== false);
  const reasonsNotToPrune = [
    failures.length > 0 && "not everything loaded",
    isAdmin !== true && "this key may not see everything",
  ];
  return {
    tree,
    selection,
    reasonNotToPrune: reasonsNotToPrune.find(Boolean) || undefined,
    gaps: gapsOf(rows, writer, seesEverything),
    unfetched: content.unfetched,
    notes: rows.keptOf("Field").length > 0 ? [NOT_SHOWN, INFERRED] : [NOT_SHOWN],
    warnings: [...content.notes, ...warnings, ...modelWarnings, ...writer.warnings],
  };
}
