import { count, someOf } from "../../base/text.js";
import type { Summary } from "../../content/outline.js";
import type { Selection } from "../../content/selection.js";
import { applySelection, survey } from "../../content/survey.js";
import type { Source } from "../../files/source.js";
import type { Connection } from "../connection.js";
import type { ExportRequest } from "../download-export.js";
import { FIRST_LEAN } from "./documents.js";
import { ContentFetcher } from "./fetch-content.js";
import { fetchDataModel, fetchUsers } from "./fetch-data-model.js";
import { Reader } from "./reader.js";
import { Rows } from "./rows.js";
import { API_MODELS, type FormerQuery, TreeWriter } from "./write-tree.js";

export const API_LIMITS =
  "The ordinary API gives no settings, cached values, connection details, display-value mappings, transforms or glossary, and no tile whose card is archived.";

export interface ServerContent {
  tree: Source;
  /** What was asked for, by entity id. */
  selection: Selection;
  /** Why the absence of an entity proves nothing, if it does not. */
  doubt: string | undefined;
  warnings: string[];
}

/** Whether the API would have given this entity, if the server had it. */
export function isGivenByApi({ model, archived }: Summary): boolean {
  const isInNoList = archived && ["action", "definition", "document"].includes(model.schema);
  return API_MODELS.includes(model.name) && !isInNoList;
}

/** A Metabase of any edition as a source: the files that a paid server of its version would export. */
export async function readServer(
  connection: Connection,
  version: number | undefined,
  request: ExportRequest,
  formerQuery: FormerQuery,
): Promise<ServerContent> {
  const reader = new Reader(connection, Boolean(request.continueOnError));
  const rows = new Rows(version ?? FIRST_LEAN);
  const isAdmin = (await reader.probe("user/current"))?.is_superuser;
  const content = new ContentFetcher(reader, rows, request);
  await content.fetch();
  await fetchDataModel(reader, rows, request.dataModel !== false);
  await fetchUsers(reader, rows);
  const writer = new TreeWriter(rows, formerQuery);
  const whole = await writer.write(connection);

  const collection = content.named.map((id) => `${rows.portable("Collection", id)}`);
  const selection = { collection, collections: request.collections, dataModel: request.dataModel, fieldValues: false };
  const isPart = collection.length > 0 || request.collections === false || request.dataModel === false;
  const tree = isPart ? applySelection(whole, await survey(whole, connection), selection).tree : whole;
  const { failures } = reader;
  const warnings = [
    version === undefined && `The server does not say its version, so the files are those of Metabase ${FIRST_LEAN}.`,
    isAdmin === false && "This key is not an administrator's, so the export holds only what it may see.",
    failures.length > 0 && `Left out ${count(failures.length, "thing")} that did not load: ${someOf(failures.sort())}.`,
  ].filter((warning) => warning !== false);
  const doubts = [
    failures.length > 0 && "not everything loaded",
    isAdmin !== true && "this key may not see everything",
  ];
  return {
    tree,
    selection,
    doubt: doubts.find(Boolean) || undefined,
    warnings: [...content.notes, ...warnings, ...writer.warnings],
  };
}
